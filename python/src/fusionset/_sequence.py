"""A sorted sequence of numbers: what the sets and the list share."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, SupportsIndex, overload

from ._base import Key, SerializableContainer
from ._batches import broadcast, is_batch, pack, pack_ranks, unpack
from ._native import Core
from ._quantile import quantiles

if TYPE_CHECKING:
    import numpy
    from numpy.ma import MaskedArray
    from numpy.typing import NDArray

    from ._base import Integer, Number, NumpyScalar

# Asked first, because `is_batch` costs more than a search.
_BUILTIN_NUMBERS = frozenset({int, float})


class SortedSequence(SerializableContainer[Key], Sequence[Key]):
    # How `index` ends its complaint.
    _NOT_FOUND_MESSAGE: ClassVar[str] = "is not in the set"

    def add(self, value: Key | NumpyScalar) -> None:
        """Adds a value. A list or a multiset adds another copy of one that it has."""
        self._core.add(value)

    def update(self, *iterables: Iterable[Key | NumpyScalar]) -> None:
        """Adds every value or, if one of them cannot be a key, none."""
        core = self._core
        if len(iterables) == 1:
            add_all(core, iterables[0])
        else:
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
        """Repacks the keys into full nodes, which saves the last quarter or so of the memory."""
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
        """The first position of `value` from `start` up to `stop`, or ValueError."""
        position = self._find_index(value, start, stop)
        if position is None:
            raise ValueError(f"{value!r} {self._NOT_FOUND_MESSAGE}")
        return position

    def count(self, value: object) -> int:
        """How many copies of `value` there are."""
        return self._core.count(value)

    def min(self, **options: Any) -> Key:
        """The least key, or ValueError. The `options` are those that `numpy.min` passes on."""
        return self.__array__().min(**options) if options else self._first_or_last(0)  # type: ignore[no-any-return]

    def max(self, **options: Any) -> Key:
        """The greatest key, or ValueError. The `options` are those that `numpy.max` passes on."""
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
        """How many keys are less than `key`, which need not be in the set."""
        if type(key) in _BUILTIN_NUMBERS or not is_batch(key):
            return self._core.rank(key)
        return unpack(self._core.rank_many(pack(key)), like=key)

    @overload
    def select(self, rank: Integer) -> Key: ...
    @overload
    def select(self, rank: NDArray[Any]) -> NDArray[Any]: ...
    @overload
    def select(self, rank: Sequence[Integer]) -> list[Key]: ...
    def select(self, rank: Any) -> Any:
        """The key at position `rank`. IndexError unless `0 <= rank < len(self)`."""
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
        """The largest key less than `key`, or None."""
        if type(key) in _BUILTIN_NUMBERS or not is_batch(key):
            return self._core.pred(key)
        return self._neighbours(key, above=False, inclusive=False)

    @overload
    def floor(self, key: Number) -> Key | None: ...
    @overload
    def floor(self, key: NDArray[Any]) -> MaskedArray[Any, Any]: ...
    @overload
    def floor(self, key: Sequence[Number]) -> list[Key | None]: ...
    def floor(self, key: Any) -> Any:
        """The largest key less than or equal to `key`, or None."""
        if type(key) in _BUILTIN_NUMBERS or not is_batch(key):
            return self._core.floor(key)
        return self._neighbours(key, above=False, inclusive=True)

    @overload
    def succ(self, key: Number) -> Key | None: ...
    @overload
    def succ(self, key: NDArray[Any]) -> MaskedArray[Any, Any]: ...
    @overload
    def succ(self, key: Sequence[Number]) -> list[Key | None]: ...
    def succ(self, key: Any) -> Any:
        """The smallest key greater than OR EQUAL TO `key`, or None."""
        if type(key) in _BUILTIN_NUMBERS or not is_batch(key):
            return self._core.succ(key)
        return self._neighbours(key, above=True, inclusive=True)

    @overload
    def higher(self, key: Number) -> Key | None: ...
    @overload
    def higher(self, key: NDArray[Any]) -> MaskedArray[Any, Any]: ...
    @overload
    def higher(self, key: Sequence[Number]) -> list[Key | None]: ...
    def higher(self, key: Any) -> Any:
        """The smallest key greater than `key`, or None."""
        if type(key) in _BUILTIN_NUMBERS or not is_batch(key):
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
        """`key in self`, for one key or a batch."""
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
        """How many keys lie from `lo` to `hi`, both included. Batches are broadcast."""
        if (type(lo) in _BUILTIN_NUMBERS and type(hi) in _BUILTIN_NUMBERS) or not (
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
        """`numpy.quantile(keys, q, method=method)`, in logarithmic time for each `q`."""
        result = self._core.quantile(q, method) if isinstance(q, float) else None
        return quantiles(self._core, q, method) if result is None else result


def add_all(core: Core, values: Iterable[Any], *, lenient: bool = False) -> bool:
    """Adds all `values` or none. If `lenient`, adds those that fit, and says if that was all."""
    if isinstance(values, SortedSequence):
        return core.add_many(values._core, lenient)
    if type(values) is range and values[_CHUNK_SIZE:]:
        return _add_range(core, values, lenient)
    return core.add_many(pack(values, lenient=lenient), lenient)


_CHUNK_SIZE = 2**14
_MAX_RANGE_LENGTH = 2**36  # As in the C library.


def _add_range(core: Core, values: range, lenient: bool) -> bool:
    """Never lists the whole range."""
    if values[_MAX_RANGE_LENGTH:]:
        raise OverflowError(f"{values} has more than 2**36 values")
    ascending = values if values.step > 0 else values[::-1]
    if ascending.step == 1 and not (lenient or core.multi or core.dtype == "float64"):
        core.add_range(ascending[0], ascending[-1])
        return True
    staging, all_fit = core.empty_like(), True
    for start in range(0, len(ascending), _CHUNK_SIZE):
        all_fit &= staging.add_many(list(ascending[start : start + _CHUNK_SIZE]), lenient)
    core.add_many(staging)
    return all_fit
