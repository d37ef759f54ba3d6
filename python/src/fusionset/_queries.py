"""Queries that take one value, or a batch of them."""

from __future__ import annotations

import operator
from array import array
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, overload

from ._batches import broadcast, is_batch, pack, pack_possible, pack_ranks, unpack
from ._dtypes import FLOAT64, is_array
from ._quantile import PICKING, quantiles
from ._sequence import Key, SortedSequence

if TYPE_CHECKING:
    import numpy
    from numpy.ma import MaskedArray
    from numpy.typing import NDArray

    Integer: TypeAlias = int | numpy.integer[Any]
    Number: TypeAlias = float | numpy.integer[Any] | numpy.floating[Any]

# Asked first, because `is_batch` costs more than a search.
_PLAIN = frozenset({int, float})


class Queries(SortedSequence[Key]):
    @overload
    def rank(self, key: Number) -> int: ...
    @overload
    def rank(self, key: NDArray[Any]) -> NDArray[numpy.int64]: ...
    @overload
    def rank(self, key: Sequence[Number]) -> list[int]: ...
    def rank(self, key: Any) -> Any:
        """How many keys are less than `key`, which need not be in the set."""
        core = self._core
        if type(key) in _PLAIN or not is_batch(key):
            return core.rank(key)
        return unpack(core.rank_many(pack(key, core.dtype)), "q", like=key)

    @overload
    def select(self, rank: Integer) -> Key: ...
    @overload
    def select(self, rank: NDArray[Any]) -> NDArray[Any]: ...
    @overload
    def select(self, rank: Sequence[Integer]) -> list[Key]: ...
    def select(self, rank: Any) -> Any:
        """The key at position `rank`. IndexError unless `0 <= rank < len(self)`."""
        core = self._core
        if type(rank) is not int:
            if is_batch(rank):
                return unpack(core.select_many(pack_ranks(rank)), core.dtype.code, like=rank)
            rank = operator.index(rank)
        if rank < 0:
            raise IndexError(f"rank {rank} is out of range")
        return core.at(rank)

    @overload
    def pred(self, key: Number) -> Key | None: ...
    @overload
    def pred(self, key: NDArray[Any]) -> MaskedArray[Any, Any]: ...
    @overload
    def pred(self, key: Sequence[Number]) -> list[Key | None]: ...
    def pred(self, key: Any) -> Any:
        """The largest key less than `key`, or None."""
        if type(key) in _PLAIN or not is_batch(key):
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
        if type(key) in _PLAIN or not is_batch(key):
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
        if type(key) in _PLAIN or not is_batch(key):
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
        if type(key) in _PLAIN or not is_batch(key):
            return self._core.higher(key)
        return self._neighbours(key, above=True, inclusive=False)

    def _neighbours(self, keys: Any, *, above: bool, inclusive: bool) -> Any:
        core = self._core
        answers, found = core.neighbour_many(pack(keys, core.dtype), above, inclusive)
        return unpack(answers, core.dtype.code, like=keys, found=found)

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
        core = self._core
        keys, possible = pack_possible(key, core.dtype)
        found = core.contains_many(keys)
        if possible is not None:
            answers = iter(found)
            found = bytearray(ok and next(answers) for ok in possible)
        return unpack(found, "?", like=key)

    def count(self, value: object) -> int:
        """How many copies of `value` there are."""
        core = self._core
        key = core.dtype.find(value)
        return 0 if key is None else core.count_range(key, key)

    @overload
    def count_range(self, lo: Number, hi: Number) -> int: ...
    @overload
    def count_range(
        self,
        lo: Number | Sequence[Number] | NDArray[Any],
        hi: Number | Sequence[Number] | NDArray[Any],
    ) -> Any: ...
    def count_range(self, lo: Any, hi: Any) -> Any:
        """How many keys lie from `lo` to `hi`, both included. Batches are broadcast."""
        core = self._core
        if (type(lo) in _PLAIN and type(hi) in _PLAIN) or not (is_batch(lo) or is_batch(hi)):
            return core.count_range(lo, hi)
        lo, hi = broadcast(lo, hi)
        counts = core.count_range_many(pack(lo, core.dtype), pack(hi, core.dtype))
        return unpack(counts, "q", like=lo)

    @overload
    def quantile(self, q: Number, *, method: str = ...) -> float: ...
    @overload
    def quantile(self, q: NDArray[Any], *, method: str = ...) -> NDArray[Any]: ...
    @overload
    def quantile(self, q: Sequence[Number], *, method: str = ...) -> list[float]: ...
    def quantile(self, q: Any, *, method: str = "linear") -> Any:
        """`numpy.quantile(keys, q, method=method)`, in logarithmic time for each `q`."""
        core = self._core
        if not is_batch(q):
            return quantiles(core, [_fraction(q)], method)[0]
        answers = quantiles(core, [_fraction(x) for x in (q.flat if is_array(q) else q)], method)
        dtype = core.dtype if method in PICKING else FLOAT64
        return unpack(bytearray(array(dtype.code, answers)), dtype.code, like=q)


def _fraction(q: Any) -> float:
    if not hasattr(q, "__float__"):  # `float` alone would parse a string.
        raise TypeError(f"{q!r} is not a real number")
    return float(q)
