"""SortedSet and SortedMultiset, the two containers whose dtype is fixed when they are created."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, MutableSet
from typing import TYPE_CHECKING, Any, Self, SupportsFloat, SupportsIndex, overload

from ._algebra import SetAlgebra, build_core
from ._base import Key, as_bytes
from ._native import Core
from ._numbers import DTYPES, parse_dtype
from ._refusals import roaring_error
from ._repr import format_counts, format_keys

if TYPE_CHECKING:
    from ._base import FloatArray, FloatDtype, Integer, Number, NumpyScalar


class SetBase(SetAlgebra[Key]):
    """The base class of SortedSet and SortedMultiset."""

    def __init__(
        self,
        iterable: Iterable[Any] | None = None,
        dtype: object = None,
        *,
        fusion: bool = False,
        worst_case: bool = False,
    ) -> None:
        """Creates a container with the values of an iterable or a NumPy array.

        `dtype` is uint64, int64 or float64, by name or as a NumPy type. By default it is the first
        of those that holds every value. It does not change afterwards. With `fusion`, searches use
        the dynamic fusion nodes of Patrascu and Thorup, which give the same answers more slowly.
        With `worst_case`, a SortedSet puts those nodes in their weight-balanced tree, where no call
        on one key rebuilds a node. Combining it with `fusion` or a multiset raises ValueError.
        """
        if worst_case and (fusion or self._PROTOTYPE.multi):
            other = "fusion=True" if fusion else "a SortedMultiset"
            raise ValueError(f"worst_case=True cannot be combined with {other}")
        values = () if iterable is None else iterable
        like = Core("multiset" if self._PROTOTYPE.multi else "set", "uint64", fusion, worst_case)
        self._set_core(build_core(like, values, DTYPES if dtype is None else [parse_dtype(dtype)]))

    @property
    def fusion(self) -> bool:
        """Whether the set was made with `fusion=True`, to search with dynamic fusion nodes."""
        return self._core.fusion

    def remove(self, value: object) -> None:
        """Removes one copy of `value`, or raises KeyError."""
        if not self._core.discard(value):
            raise KeyError(value)

    def bisect_left(self, key: Number) -> int:
        """Returns how many keys are less than `key`."""
        return self._core.rank(key)

    def bisect_right(self, key: Number) -> int:
        """Returns how many keys are less than or equal to `key`."""
        return self._core.rank_inclusive(key)

    bisect = bisect_right  # type: ignore[assignment]

    def __repr__(self) -> str:
        core = self._core
        dtype = "" if core.dtype == "uint64" else f", dtype={core.dtype!r}"
        nodes = ", fusion=True" if core.fusion else ", worst_case=True" if core.worst_case else ""
        if counts := format_counts(core):
            return self._format_repr(f"{counts}{dtype}{nodes}", ".from_counts")
        return self._format_repr(f"{format_keys(core)}{dtype}{nodes}")


class SortedSet(SetBase[Key], MutableSet[Key]):
    """A set of 64-bit numbers in ascending order, with rank, select and predecessor search."""

    __module__ = "fusionset"  # Pickles name the class by its public path.
    _PROTOTYPE = Core("set", "uint64")

    if TYPE_CHECKING:

        @overload
        def __init__(
            self: SortedSet[float],
            iterable: Iterable[SupportsFloat] | None = ...,
            *,
            dtype: FloatDtype,
            fusion: bool = ...,
            worst_case: bool = ...,
        ) -> None: ...
        @overload
        def __init__(
            self: SortedSet[float],
            iterable: Iterable[SupportsFloat] | None,
            dtype: FloatDtype,
            *,
            fusion: bool = ...,
            worst_case: bool = ...,
        ) -> None: ...
        @overload
        def __init__(
            self,
            iterable: Iterable[Key] | None = ...,
            dtype: object = ...,
            *,
            fusion: bool = ...,
            worst_case: bool = ...,
        ) -> None: ...
        @overload
        def __init__(
            self: SortedSet[float],
            iterable: FloatArray,
            dtype: object = ...,
            *,
            fusion: bool = ...,
            worst_case: bool = ...,
        ) -> None: ...
        @overload
        def __init__(
            self: SortedSet[int],
            iterable: Iterable[SupportsIndex],
            dtype: object = ...,
            *,
            fusion: bool = ...,
            worst_case: bool = ...,
        ) -> None: ...
        @overload
        def __init__(
            self: SortedSet[float],
            iterable: Iterable[SupportsFloat],
            dtype: object = ...,
            *,
            fusion: bool = ...,
            worst_case: bool = ...,
        ) -> None: ...
        def __init__(self, *args: Any, **options: Any) -> None: ...

    @property
    def worst_case(self) -> bool:
        """Whether the set is in the worst-case tree, as `worst_case=True` asks when it is made."""
        return self._core.worst_case

    def add_range(self, lo: Integer, hi: Integer) -> int:
        """Adds every integer from `lo` to `hi`, BOTH INCLUDED, and returns how many were new.

        Raises OverflowError for more than 2**36 integers, and TypeError if the dtype is float64.
        """
        lo, hi = operator.index(lo), operator.index(hi)
        if lo > hi:
            self._core.require_writable()
            return 0
        return self._core.add_range(lo, hi)

    def next_absent(self, key: Number = 0) -> int | None:
        """Returns the smallest integer that is at least `key` and is NOT in the set.

        Returns None if the dtype has no such integer. Raises TypeError if the dtype is float64.
        """
        return self._core.next_absent(key)

    def select_absent(self, rank: Integer) -> int:
        """Returns the integer at position `rank` among those of the dtype that are NOT in the set.

        Raises IndexError if there is no such position, and TypeError if the dtype is float64.
        """
        value = self._core.select_absent(operator.index(rank))
        if value is None:
            raise IndexError(f"rank {rank} is out of range")
        return value

    def to_roaring(self, *, bits: int = 32) -> bytes:
        """Returns the keys as a Roaring bitmap, in the portable format of 32 or 64 `bits`.

        Every key must be an integer from 0 to 2**bits - 1.
        """
        core = self._core
        if core.dtype != "uint64":
            core = SortedSet(self, "uint64")._core
        return core.to_roaring(_check_bits(bits))

    @classmethod
    def from_roaring(
        cls, data: bytes | bytearray | memoryview, *, bits: int = 32, max_keys: int = 10**8
    ) -> Self:
        """Reads a uint64 set from a Roaring bitmap in the portable format.

        `bits` must be 32 or 64 to match the data, which does not record it. A few bytes can stand
        for billions of keys, so more than `max_keys` keys raise OverflowError. Data that is not
        exactly one bitmap raises a ValueError that names the cause.
        """
        data = as_bytes(data)
        core = cls._PROTOTYPE.from_roaring(data, _check_bits(bits), max_keys)
        if isinstance(core, int):
            raise roaring_error(cls._PROTOTYPE, data, bits)
        return cls._from_core(core)

    @staticmethod
    def roaring_length(data: bytes | bytearray | memoryview, *, bits: int = 32) -> int:
        """Returns how many bytes the Roaring bitmap at the start of `data` takes.

        Anything may follow the bitmap, such as another one. `from_roaring` accepts exactly that
        many bytes. Raises ValueError unless `data` starts with a valid bitmap of `bits` bits.
        """
        core = SortedSet._PROTOTYPE
        # The data is not copied, so that a loop over many bitmaps in one buffer takes linear time.
        with memoryview(data) as view:
            length = core.roaring_length(
                view if view.c_contiguous else view.tobytes(), _check_bits(bits)
            )
            if length < 0:
                raise roaring_error(core, view.tobytes(), bits)
        return length


class SortedMultiset(SetBase[Key]):
    """A multiset of 64-bit numbers in ascending order, with rank, select and predecessor search.

    Lengths, ranks and ranges count every copy of a key, so the number of copies can serve as the
    key's weight. The operators `|`, `&` and `-` combine copies as `collections.Counter` does.
    """

    __module__ = "fusionset"
    _PROTOTYPE = Core("multiset", "uint64")

    if TYPE_CHECKING:

        @overload
        def __init__(
            self: SortedMultiset[float],
            iterable: Iterable[SupportsFloat] | None = ...,
            *,
            dtype: FloatDtype,
            fusion: bool = ...,
        ) -> None: ...
        @overload
        def __init__(
            self: SortedMultiset[float],
            iterable: Iterable[SupportsFloat] | None,
            dtype: FloatDtype,
            *,
            fusion: bool = ...,
        ) -> None: ...
        @overload
        def __init__(
            self, iterable: Iterable[Key] | None = ..., dtype: object = ..., *, fusion: bool = ...
        ) -> None: ...
        @overload
        def __init__(
            self: SortedMultiset[float],
            iterable: FloatArray,
            dtype: object = ...,
            *,
            fusion: bool = ...,
        ) -> None: ...
        @overload
        def __init__(
            self: SortedMultiset[int],
            iterable: Iterable[SupportsIndex],
            dtype: object = ...,
            *,
            fusion: bool = ...,
        ) -> None: ...
        @overload
        def __init__(
            self: SortedMultiset[float],
            iterable: Iterable[SupportsFloat],
            dtype: object = ...,
            *,
            fusion: bool = ...,
        ) -> None: ...
        def __init__(self, *args: Any, **options: Any) -> None: ...

    @classmethod
    def from_counts(
        cls, counts: Mapping[Key, int], dtype: object = None, *, fusion: bool = False
    ) -> Self:
        """Creates a multiset from a mapping of keys to their numbers of copies, such as a Counter.

        By default, `dtype` is the first of uint64, int64 and float64 that holds every key.
        """
        core = Core("multiset", SortedSet(counts, dtype).dtype, fusion)
        for value, count in counts.items():
            core.add_copies(value, count)
        return cls._from_core(core)

    def add(self, value: Key | NumpyScalar, count: Integer = 1) -> None:
        """Adds `count` copies of `value`. The time does not depend on `count`."""
        self._core.add_copies(value, count)

    def discard(self, value: object, count: Integer = 1) -> None:
        """Removes `count` copies of `value`, or all if there are fewer."""
        self._core.discard_copies(value, count)

    def distinct(self) -> int:
        """Returns the number of distinct keys."""
        return self._core.distinct

    def counts(
        self,
        lo: Number | None = None,
        hi: Number | None = None,
        *,
        limit: int | None = None,
        reverse: bool = False,
    ) -> dict[Key, int]:
        """Returns a dict from each distinct key to its number of copies, in ascending order.

        It has the first `limit` keys from `lo` to `hi`, both included. Each of the three may be
        None for no limit. With `reverse`, it has the last `limit` keys, in descending order.
        """
        return self._core.counts(lo, hi, True, 2**63 if limit is None else limit, reverse)


def _check_bits(bits: int) -> int:
    if bits not in (32, 64):
        raise ValueError(f"bits must be 32 or 64, not {bits!r}")
    return bits
