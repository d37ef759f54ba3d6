"""Unions, intersections, differences and comparisons, for SortedSet and SortedMultiset.

Operands are matched by numeric value, whatever their dtypes. A new set has the dtype of the set
that made it if that holds its keys, and otherwise the first one that does. An operation in place
cannot change the dtype, so it raises if a value that does not fit would be in the result.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from itertools import islice
from typing import Any, Self, TypeAlias

from ._base import Key
from ._batches import rereadable
from ._native import Core
from ._numbers import DTYPES, in_first_dtype
from ._ranges import intersect_with_range, is_in_range
from ._sequence import SortedSequence, add_all

AnySet: TypeAlias = "Set[Any] | SetAlgebra[Any]"


class SetAlgebra(SortedSequence[Key]):
    """Adds the operators and methods of `set` to a sorted sequence."""

    __hash__ = None  # type: ignore[assignment]

    def union(self, *others: Iterable[Any]) -> Self:
        """Returns a new set with the keys that are in this set or any of `others`.

        In a multiset, each key gets its greatest number of copies in any operand.
        """
        return self._apply("|", *others)

    def intersection(self, *others: Iterable[Any]) -> Self:
        """Returns a new set with the keys that are in this set and all of `others`.

        In a multiset, each key gets its least number of copies in any operand.
        """
        return self._apply("&", *others)

    def difference(self, *others: Iterable[Any]) -> Self:
        """Returns a new set with the keys that are in this set but in none of `others`.

        In a multiset, each key loses as many copies as `others` have.
        """
        return self._apply("-", *others)

    def symmetric_difference(self, other: Iterable[Any]) -> Self:
        """Returns a new set with the keys that are in this set or in `other`, but not in both.

        In a multiset, each key gets the difference between its two numbers of copies.
        """
        return self._apply("^", other)

    def intersection_update(self, *others: Iterable[Any]) -> None:
        """Keeps only the keys that are also in all of `others`.

        In a multiset, each key keeps its least number of copies in any operand.
        """
        self._apply_in_place("&", *others)

    def difference_update(self, *others: Iterable[Any]) -> None:
        """Removes the keys that are in any of `others`.

        In a multiset, each key loses as many copies as `others` have.
        """
        self._apply_in_place("-", *others)

    def symmetric_difference_update(self, other: Iterable[Any]) -> None:
        """Removes the keys that are also in `other`, and adds those that are only in `other`.

        In a multiset, each key gets the difference between its two numbers of copies.
        """
        self._apply_in_place("^", other)

    def isdisjoint(self, other: Iterable[Any]) -> bool:
        """Returns whether this set and `other` have no key in common."""
        core = self._core
        if (result := _compare_natively(core, "!", other)) is not None:
            return result
        if _converts_in_bulk(other):
            if any(_test_first_few(_distinct_keys(core), other)) or any(
                _test_first_few(_values_to_test(other), core)
            ):
                return False
        elif _has_fast_contains(other, core) and _has_more_than(other, core.distinct):
            return not any(key in other for key in _distinct_keys(core))
        elif _has_fast_contains(other, core) or not hasattr(other, "__array__"):
            return not any(value in core for value in _values_to_test(other))
        return bool(core.compare("!", _to_operand(core, "&", other)))

    def issubset(self, other: Iterable[Any]) -> bool:
        """Returns whether every key is in `other`; for a multiset, at least as many times."""
        core = self._core
        if (result := _compare_natively(core, "<", other)) is not None:
            return result
        if _converts_in_bulk(other):
            if not all(_test_first_few(_distinct_keys(core), other)):
                return False
        elif _has_fast_contains(other, core) and core.distinct == len(core):
            return all(key in other for key in _distinct_keys(core))
        return bool(core.compare("<", _to_operand(core, "-", other)))

    def issuperset(self, other: Iterable[Any]) -> bool:
        """Returns whether this set has every value of `other`.

        A multiset must have at least as many copies of each.
        """
        core = self._core
        if isinstance(other, SetAlgebra) and _is_compatible(core, other_core := other._core):
            return bool(other_core.compare("<", core))
        if _converts_in_bulk(other):
            if _has_more_than(other, core.distinct):
                return False
            if not all(_test_first_few(_values_to_test(other), core)):
                return False
        elif isinstance(other, Set) or not (core.multi or hasattr(other, "__array__")):
            return all(value in core for value in other)
        other_core = _empty_operand(core)
        return add_all(other_core, other, lenient=True) and bool(other_core.compare("<", core))

    def __eq__(self, other: Any) -> bool:
        if not _is_set(other):
            return NotImplemented
        if len(self) != len(other):
            return False
        result = _compare_natively(self._core, "=", other)
        return self.issubset(other) if result is None else result

    def __le__(self, other: AnySet) -> bool:
        if not _is_set(other):
            return NotImplemented
        return len(self) <= len(other) and self.issubset(other)

    def __lt__(self, other: AnySet) -> bool:
        if not _is_set(other):
            return NotImplemented
        return len(self) < len(other) and self.issubset(other)

    def __ge__(self, other: AnySet) -> bool:
        if not _is_set(other):
            return NotImplemented
        if isinstance(other, SetAlgebra) and other._core.multi:
            return other <= self  # The multiset's copies count, even if `self` is a plain set.
        return len(self) >= len(other) and self.issuperset(other)

    def __gt__(self, other: AnySet) -> bool:
        if not _is_set(other):
            return NotImplemented
        return len(self) > len(other) and self >= other

    def __or__(self, other: Iterable[Any]) -> Self:
        return self._apply("|", other) if isinstance(other, Iterable) else NotImplemented

    def __and__(self, other: Iterable[Any]) -> Self:
        return self._apply("&", other) if isinstance(other, Iterable) else NotImplemented

    def __sub__(self, other: Iterable[Any]) -> Self:
        return self._apply("-", other) if isinstance(other, Iterable) else NotImplemented

    def __xor__(self, other: Iterable[Any]) -> Self:
        return self._apply("^", other) if isinstance(other, Iterable) else NotImplemented

    def __ror__(self, other: Iterable[Any]) -> Self:
        return self._apply_reflected("|", other) if isinstance(other, Iterable) else NotImplemented

    def __rand__(self, other: Iterable[Any]) -> Self:
        return self._apply_reflected("&", other) if isinstance(other, Iterable) else NotImplemented

    def __rsub__(self, other: Iterable[Any]) -> Self:
        return self._apply_reflected("-", other) if isinstance(other, Iterable) else NotImplemented

    def __rxor__(self, other: Iterable[Any]) -> Self:
        return self._apply_reflected("^", other) if isinstance(other, Iterable) else NotImplemented

    def __ior__(self, other: Iterable[Any]) -> Self:
        return self._apply_in_place("|", other) if isinstance(other, Iterable) else NotImplemented

    def __iand__(self, other: Iterable[Any]) -> Self:
        return self._apply_in_place("&", other) if isinstance(other, Iterable) else NotImplemented

    def __isub__(self, other: Iterable[Any]) -> Self:
        return self._apply_in_place("-", other) if isinstance(other, Iterable) else NotImplemented

    def __ixor__(self, other: Iterable[Any]) -> Self:
        return self._apply_in_place("^", other) if isinstance(other, Iterable) else NotImplemented

    def _apply(self, symbol: str, *others: Iterable[Any]) -> Self:
        """Returns a new set, by applying the operator `symbol` with each of `others` in turn."""
        core = self._core
        for other in others:
            core = _combine(core, symbol, other)
        return self._copy_with_core(core) if others else self.copy()

    def _apply_reflected(self, symbol: str, other: Iterable[Any]) -> Self:
        """Applies the operator `symbol` with `other` on the left. Only for `-` does that matter."""
        if symbol != "-":
            return self._apply(symbol, other)
        core = self._core
        return self._copy_with_core(_subtract(build_core(core, other, _dtypes_from(core)), core))

    def _apply_in_place(self, symbol: str, *others: Iterable[Any]) -> Self:
        """Converts every operand before it changes the set, so that a bad value changes nothing."""
        core = self._core
        core.require_writable()
        for operand in [_to_operand(core, symbol, other) for other in others]:
            core.combine(symbol, operand, True)
        return self


def build_core(like: Core, values: Iterable[Any], dtypes: Iterable[str]) -> Core:
    """Returns a core with the flags of `like`, and `values` in the first dtype that holds them."""
    values = rereadable(values)

    def build(dtype: str) -> Core:
        core = like.empty_like(dtype)
        add_all(core, values)
        return core

    return in_first_dtype(dtypes, build)


def _combine(core: Core, symbol: str, other: Iterable[Any]) -> Core:
    """Returns `core <symbol> other` as a new core."""
    if symbol in "&-" or (isinstance(other, SetAlgebra) and _is_compatible(core, other._core)):
        return core.combine(symbol, _to_operand(core, symbol, other))
    operand = build_core(_empty_operand(core), other, _dtypes_from(core))
    if symbol == "^" and operand.dtype != core.dtype:
        # The keys that cancel out need not fit the result's dtype.
        core, operand = _subtract(core, operand), _subtract(operand, core)
    return in_first_dtype(
        _dtypes_from(core), lambda dtype: _cast(core, dtype).combine(symbol, _cast(operand, dtype))
    )


def _subtract(a: Core, b: Core) -> Core:
    """Returns `a - b` in the dtype of `a`."""
    return a.combine("-", _cast(b, a.dtype, lenient=True))


def _cast(core: Core, dtype: str, *, lenient: bool = False) -> Core:
    """Returns `core`, or a copy of it in `dtype`. If `lenient`, it skips keys that do not fit."""
    if core.dtype == dtype:
        return core
    result = core.empty_like(dtype)
    result.add_many(core, lenient)
    return result


def _dtypes_from(core: Core) -> list[str]:
    """Returns every dtype, starting with that of `core`."""
    return [core.dtype, *(dtype for dtype in DTYPES if dtype != core.dtype)]


def _is_set(other: object) -> bool:
    return isinstance(other, SetAlgebra | Set)


def _is_compatible(a: Core, b: Core) -> bool:
    return a.dtype == b.dtype and a.multi == b.multi


def _empty_operand(core: Core) -> Core:
    """Returns an empty core that is compatible with `core`, and has the default kind of node."""
    return Core("multiset" if core.multi else "set", core.dtype)


def _compare_natively(core: Core, symbol: str, other: object) -> bool | None:
    """Returns the result of `Core.compare`, or None unless `other` has a core of the same dtype."""
    return core.compare(symbol, other._core) if isinstance(other, SortedSequence) else None


def _converts_in_bulk(other: object) -> bool:
    """Returns whether converting `other` to a core is faster than testing each of its values."""
    return isinstance(other, range | SetAlgebra)


def _test_first_few(values: Iterable[Any], other: Any) -> Iterator[bool]:
    """Yields whether each of the first few `values` is in `other`.

    Most comparisons that fail do so on an early value, so this often saves converting an operand.
    """
    for value in islice(values, 16):
        yield is_in_range(value, other) if isinstance(other, range) else value in other


def _has_fast_contains(other: object, core: Core) -> bool:
    """Returns whether `key in other` can replace reading all of `other`, for the keys of `core`.

    It can for a set or one of our sequences, except between two multisets, whose counts matter.
    """
    if isinstance(other, SortedSequence):
        return not (core.multi and other._core.multi)
    return isinstance(other, Set)


def _has_more_than(other: Any, count: int) -> bool:
    """Returns whether a range, a set or one of our sequences has over `count` distinct values."""
    if isinstance(other, range):
        return bool(other[count:])  # `len` overflows for a range of 2**63 values or more.
    return (other._core.distinct if isinstance(other, SortedSequence) else len(other)) > count


def _distinct_keys(core: Core) -> Iterator[Any]:
    """Yields each distinct key. Unlike an iterator, it continues if a thread changes the set."""
    core.require_intact()  # The keys of a damaged view need not ascend, so the loop might not end.
    last, size = None, 4
    while block := core.counts(last, None, False, size):
        yield from block
        last, size = next(reversed(block)), min(4 * size, 1024)


def _values_to_test(other: Iterable[Any]) -> Iterable[Any]:
    """Returns the values of `other`, without the duplicates if it is one of our sequences."""
    return _distinct_keys(other._core) if isinstance(other, SortedSequence) else other


def _to_operand(core: Core, symbol: str, other: Iterable[Any]) -> Core:
    """Converts `other` to a core, to be the right operand in `core <symbol> other`."""
    if isinstance(other, SetAlgebra) and _is_compatible(core, other_core := other._core):
        return other_core
    if isinstance(other, SortedSequence):
        other._core.require_intact()
    # For & and -, only the values that both sides have matter. So values that cannot be keys are
    # skipped, and if `other` is over 4 times as large, it is searched instead of read.
    lenient, operand = symbol in "&-", _empty_operand(core)
    can_search = _converts_in_bulk(other) or _has_fast_contains(other, core)
    if lenient and can_search and _has_more_than(other, 4 * core.distinct):
        operand.add_many(_common_keys(core, other))
    else:
        add_all(operand, other, lenient=lenient)
    return operand


def _common_keys(core: Core, other: Any) -> Core | list[Any]:
    """Returns the keys of `core` that are in `other`, in a time that follows the size of `core`."""
    if isinstance(other, range):
        return intersect_with_range(core, other)
    if not isinstance(other, SetAlgebra):
        return [key for key in _distinct_keys(core) if key in other]
    converted = _empty_operand(other_core := other._core)
    converted.add_many(core, True)
    return converted.combine("&", other_core)
