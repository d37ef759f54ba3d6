"""The base class of SortedSet, SortedMultiset and SortedList, with their queries."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, SupportsIndex, overload

from ._base import Key
from ._batches import broadcast, is_batch, pack, pack_ranks, unpack
from ._frozen import FreezableContainer
from ._native import Core
from ._quantile import quantiles
from ._ranges import MAX_SHORT_LENGTH, add_range

if TYPE_CHECKING:
    import numpy
    from numpy.ma import MaskedArray
    from numpy.typing import NDArray

    from ._base import Integer, Number, NumpyScalar

# Queries test for these types first, because calling `is_batch` takes longer than the search.
_INT_OR_FLOAT = frozenset({int, float})


class SortedSequence(FreezableContainer[Key], Sequence[Key]):
    """A sequence of numbers in ascending order, which are called its keys."""

    # The end of the message that `index` raises for a missing value.
    _NOT_FOUND_MESSAGE: ClassVar[str] = "is not in the set"

    def add(self, value: Key | NumpyScalar) -> None:
        """Adds `value`. If it is present, a list gains another copy and a set is unchanged."""
        self._core.add(value)

    def update(self, *iterables: Iterable[Key | NumpyScalar]) -> None:
        """Adds the values of every iterable. If one cannot be stored, it raises and adds none."""
        core = self._core
        if len(iterables) == 1:
            add_all(core, iterables[0])
        else:
            core.require_writable()
            # Collect the values separately, so that a bad one leaves the container unchanged.
            staging = core.empty_like()
            for iterable in iterables:
                add_all(staging, iterable)
            core.add_many(staging)

    def discard(self, value: object) -> None:
        """Removes one copy of `value`, if there is one."""
        self._core.discard(value)

    def pop(self, index: SupportsIndex = -1) -> Key:
        """Removes and returns the key at `index`, by default the largest, or raises IndexError."""
        return self._core.pop_index(index)  # type: ignore[no-any-return]

    def __delitem__(self, index: SupportsIndex | slice) -> None:
        self._core.delete_index(index)

    def shrink(self) -> None:
        """Repacks the keys into full nodes, which saves roughly a quarter of the memory."""
        self._core.shrink()

    @overload
    def __getitem__(self, index: SupportsIndex) -> Key: ...
    @overload
    def __getitem__(self, index: slice) -> list[Key]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        return self._core[index]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        if copy is False:
            raise ValueError("a set cannot be viewed as an array without a copy")
        return numpy.asarray(numpy.frombuffer(*self._core.to_buffer()), dtype)

    def index(self, value: object, start: int | None = 0, stop: int | None = None) -> int:
        """Returns the first position of `value` from `start` up to `stop`, or raises ValueError."""
        position = self._find_index(value, start, stop)
        if position is None:
            raise ValueError(f"{value!r} {self._NOT_FOUND_MESSAGE}")
        return position

    @overload
    def count(self, value: Hashable) -> int: ...
    @overload
    def count(self, value: NDArray[Any]) -> NDArray[numpy.int64]: ...
    @overload
    def count(self, value: list[Any]) -> list[int]: ...
    def count(self, value: Any) -> Any:
        """Returns the number of copies of `value`.

        `value` may also be a NumPy array, which gives an array of the same shape, or a list, which
        gives a list. As in `list.count`, a tuple or a range is one value, and so has no copies.
        """
        if type(value) in _INT_OR_FLOAT or isinstance(value, Hashable) or not is_batch(value):
            return self._core.count(value)
        return unpack(self._core.count_many(pack(value, lenient=True)), like=value)

    def min(self, **options: Any) -> Key:
        """Returns the smallest key, or raises ValueError if there are none.

        `options` exists so that `numpy.min` can call this method, and is passed to `ndarray.min`.
        """
        return self.__array__().min(**options) if options else self._first_or_last(0)  # type: ignore[no-any-return]

    def max(self, **options: Any) -> Key:
        """Returns the largest key, or raises ValueError if there are none.

        `options` exists so that `numpy.max` can call this method, and is passed to `ndarray.max`.
        """
        return self.__array__().max(**options) if options else self._first_or_last(-1)  # type: ignore[no-any-return]

    def _first_or_last(self, index: int) -> Any:
        try:
            return self._core[index]
        except IndexError:
            raise ValueError(f"the {type(self).__name__} is empty") from None

    @overload
    def rank(self, key: Number) -> int: ...
    @overload
    def rank(self, key: NDArray[Any]) -> NDArray[numpy.int64]: ...
    @overload
    def rank(self, key: Sequence[Number]) -> list[int]: ...
    def rank(self, key: Any) -> Any:
        """Returns how many keys are less than `key`, which need not be present.

        `key` may also be a NumPy array, which gives an array of the same shape, or any other
        iterable, which gives a list.
        """
        if type(key) in _INT_OR_FLOAT or not is_batch(key):
            return self._core.rank(key)
        return unpack(self._core.rank_many(pack(key)), like=key)

    @overload
    def select(self, rank: Integer) -> Key: ...
    @overload
    def select(self, rank: NDArray[Any]) -> NDArray[Any]: ...
    @overload
    def select(self, rank: Sequence[Integer]) -> list[Key]: ...
    def select(self, rank: Any) -> Any:
        """Returns the key at position `rank`. Raises IndexError unless `0 <= rank < len(self)`.

        `rank` may also be a NumPy array, which gives an array of the same shape, or any other
        iterable, which gives a list.
        """
        if type(rank) is not int:
            if is_batch(rank):
                return unpack(self._core.select_many(pack_ranks(rank)), like=rank)
            rank = operator.index(rank)
        if rank < 0:
            raise IndexError(f"rank {rank} is out of range")
        return self._core[rank]

    @overload
    def pred(self, key: Number) -> Key | None: ...
    @overload
    def pred(self, key: NDArray[Any]) -> MaskedArray[Any, Any]: ...
    @overload
    def pred(self, key: Sequence[Number]) -> list[Key | None]: ...
    def pred(self, key: Any) -> Any:
        """Returns the largest key less than `key`, or None.

        `key` may also be a NumPy array, which gives a masked array of the same shape, or any other
        iterable, which gives a list. Where there is no such key, the array is masked and the list
        has None.
        """
        if type(key) in _INT_OR_FLOAT or not is_batch(key):
            return self._core.pred(key)
        return self._neighbours(key, above=False, inclusive=False)

    @overload
    def floor(self, key: Number) -> Key | None: ...
    @overload
    def floor(self, key: NDArray[Any]) -> MaskedArray[Any, Any]: ...
    @overload
    def floor(self, key: Sequence[Number]) -> list[Key | None]: ...
    def floor(self, key: Any) -> Any:
        """Returns the largest key less than or equal to `key`, or None.

        `key` may also be a NumPy array, which gives a masked array of the same shape, or any other
        iterable, which gives a list. Where there is no such key, the array is masked and the list
        has None.
        """
        if type(key) in _INT_OR_FLOAT or not is_batch(key):
            return self._core.floor(key)
        return self._neighbours(key, above=False, inclusive=True)

    @overload
    def succ(self, key: Number) -> Key | None: ...
    @overload
    def succ(self, key: NDArray[Any]) -> MaskedArray[Any, Any]: ...
    @overload
    def succ(self, key: Sequence[Number]) -> list[Key | None]: ...
    def succ(self, key: Any) -> Any:
        """Returns the smallest key greater than OR EQUAL TO `key`, or None.

        `key` may also be a NumPy array, which gives a masked array of the same shape, or any other
        iterable, which gives a list. Where there is no such key, the array is masked and the list
        has None.
        """
        if type(key) in _INT_OR_FLOAT or not is_batch(key):
            return self._core.succ(key)
        return self._neighbours(key, above=True, inclusive=True)

    @overload
    def higher(self, key: Number) -> Key | None: ...
    @overload
    def higher(self, key: NDArray[Any]) -> MaskedArray[Any, Any]: ...
    @overload
    def higher(self, key: Sequence[Number]) -> list[Key | None]: ...
    def higher(self, key: Any) -> Any:
        """Returns the smallest key greater than `key`, or None.

        `key` may also be a NumPy array, which gives a masked array of the same shape, or any other
        iterable, which gives a list. Where there is no such key, the array is masked and the list
        has None.
        """
        if type(key) in _INT_OR_FLOAT or not is_batch(key):
            return self._core.higher(key)
        return self._neighbours(key, above=True, inclusive=False)

    def _neighbours(self, keys: Any, *, above: bool, inclusive: bool) -> Any:
        results, found = self._core.neighbour_many(pack(keys), above, inclusive)
        return unpack(results, like=keys, found=found)

    @overload
    def contains(self, key: Number) -> bool: ...
    @overload
    def contains(self, key: NDArray[Any]) -> NDArray[numpy.bool_]: ...
    @overload
    def contains(self, key: Sequence[Number]) -> list[bool]: ...
    def contains(self, key: Any) -> Any:
        """Returns whether `key` is present.

        `key` may also be a NumPy array, which gives an array of the same shape, or any other
        iterable, which gives a list.
        """
        if not is_batch(key):
            return key in self
        return unpack(self._core.contains_many(pack(key, lenient=True)), like=key)

    @overload
    def count_range(self, lo: Number | None, hi: Number | None) -> int: ...
    @overload
    def count_range(
        self,
        lo: Number | Sequence[Number] | NDArray[Any],
        hi: Number | Sequence[Number] | NDArray[Any],
    ) -> Any: ...
    def count_range(self, lo: Any, hi: Any) -> Any:
        """Returns how many keys lie from `lo` to `hi`, both included. None sets no limit.

        Either bound may also be a NumPy array or another iterable, and the two are then broadcast
        together. The result is an array if either is an array, and otherwise a list.
        """
        if (type(lo) in _INT_OR_FLOAT and type(hi) in _INT_OR_FLOAT) or not (
            is_batch(lo) or is_batch(hi)
        ):
            return self._core.count_range(lo, hi)
        lo, hi = broadcast(lo, hi)
        return unpack(self._core.count_range_many(pack(lo), pack(hi)), like=lo)

    @overload
    def quantile(self, q: Number, *, method: str = ...) -> float: ...
    @overload
    def quantile(self, q: NDArray[Any], *, method: str = ...) -> NDArray[Any]: ...
    @overload
    def quantile(self, q: Sequence[Number], *, method: str = ...) -> list[float]: ...
    def quantile(self, q: Any, *, method: str = "linear") -> Any:
        """Returns the `q`-th quantile of the keys, for `q` from 0 to 1, in logarithmic time.

        `method` is any method of `numpy.quantile`. One that picks a key returns it exactly, and one
        that interpolates returns a float. An empty container raises ValueError. `q` may also be a
        NumPy array, which gives an array of the same shape, or any other iterable, which gives a
        list.
        """
        # A float goes straight to the core. On None, `quantiles` raises the right error.
        result = self._core.quantile(q, method) if isinstance(q, float) else None
        return quantiles(self._core, q, method) if result is None else result


def add_all(core: Core, values: Iterable[Any], *, lenient: bool = False) -> bool:
    """Adds all `values` to `core`. If one cannot be stored, it raises and adds none.

    If `lenient`, it skips such values instead. Returns whether every value was stored.
    """
    if isinstance(values, SortedSequence):
        return core.add_many(values._core, lenient)
    if type(values) is range and values[MAX_SHORT_LENGTH:]:
        return add_range(core, values, lenient)
    return core.add_many(pack(values, lenient=lenient), lenient)
