"""Unions, intersections, differences and comparisons.

Operands meet by value, whatever their dtypes. A value that cannot be a key is an error only if it
would have to be in the result.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from typing import Any, Self, TypeAlias

from ._base import Key
from ._native import Core
from ._sequence import SortedSequence, add_all

AnySet: TypeAlias = "Set[Any] | SetAlgebra[Any]"


class SetAlgebra(SortedSequence[Key]):
    __hash__ = None  # type: ignore[assignment]

    def union(self, *others: Iterable[Any]) -> Self:
        """The keys in any operand. A multiset gets the greatest number of copies."""
        return self._apply("|", *others)

    def intersection(self, *others: Iterable[Any]) -> Self:
        """The keys in every operand. A multiset gets the least number of copies."""
        return self._apply("&", *others)

    def difference(self, *others: Iterable[Any]) -> Self:
        """The keys in none of `others`. A multiset gets the copies that are left over."""
        return self._apply("-", *others)

    def symmetric_difference(self, other: Iterable[Any]) -> Self:
        """The keys in just one operand. A multiset gets the difference in copies."""
        return self._apply("^", other)

    def intersection_update(self, *others: Iterable[Any]) -> None:
        """`intersection`, in place."""
        self._apply_in_place("&", *others)

    def difference_update(self, *others: Iterable[Any]) -> None:
        """`difference`, in place."""
        self._apply_in_place("-", *others)

    def symmetric_difference_update(self, other: Iterable[Any]) -> None:
        """`symmetric_difference`, in place."""
        self._apply_in_place("^", other)

    def isdisjoint(self, other: Iterable[Any]) -> bool:
        """Whether no key is also in `other`."""
        core = self._core
        if (result := _compare_natively(core, "!", other)) is not None:
            return result
        if _is_larger_set(other, core.distinct, core):
            return not any(key in other for key in _distinct_keys(core))
        if _has_fast_contains(other, core) or not hasattr(other, "__array__"):
            return not any(value in core for value in _values_to_test(other))
        return bool(core.compare("!", _to_operand(core, "&", other)))

    def issubset(self, other: Iterable[Any]) -> bool:
        """Whether `other` has every key, at least as many times."""
        core = self._core
        if (result := _compare_natively(core, "<", other)) is not None:
            return result
        if _has_fast_contains(other, core) and core.distinct == len(core):
            return all(key in other for key in _distinct_keys(core))
        return bool(core.compare("<", _to_operand(core, "-", other)))

    def issuperset(self, other: Iterable[Any]) -> bool:
        """Whether this has every value of `other`; for a multiset, at least as many times."""
        core = self._core
        if isinstance(other, SetAlgebra) and _is_compatible(core, other_core := other._core):
            return bool(other_core.compare("<", core))
        if isinstance(other, Set | range) or not (core.multi or hasattr(other, "__array__")):
            return all(value in core for value in _values_to_test(other))
        other_core = core.empty_like()
        return add_all(other_core, other, lenient=True) and bool(other_core.compare("<", core))

    def __eq__(self, other: Any) -> bool:
        if not _is_set(other):
            return NotImplemented
        if (result := _compare_natively(self._core, "=", other)) is not None:
            return result
        return len(self) == len(other) and self.issubset(other)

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
            return other <= self  # Its copies count, even if this is a set.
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
        core = self._core
        for other in others:
            core = core.combine(symbol, _to_operand(core, symbol, other))
        return self._copy_with_core(core) if others else self.copy()

    def _apply_reflected(self, symbol: str, other: Iterable[Any]) -> Self:
        if symbol != "-":
            return self._apply(symbol, other)
        core = self._core
        other_core = core.empty_like()
        add_all(other_core, other)
        return self._copy_with_core(other_core.combine("-", core))

    def _apply_in_place(self, symbol: str, *others: Iterable[Any]) -> Self:
        core = self._core
        for operand in [_to_operand(core, symbol, other) for other in others]:
            core.combine(symbol, operand, True)
        return self


def _is_set(other: object) -> bool:
    return isinstance(other, SetAlgebra | Set)


def _is_compatible(a: Core, b: Core) -> bool:
    return a.dtype == b.dtype and a.multi == b.multi


def _compare_natively(core: Core, symbol: str, other: object) -> bool | None:
    return core.compare(symbol, other._core) if isinstance(other, SortedSequence) else None


def _has_fast_contains(other: object, core: Core) -> bool:
    """Whether `in` on `other` is quick for the keys of `core`, and says all that they need."""
    if isinstance(other, SortedSequence):
        return not (core.multi and other._core.multi)
    return isinstance(other, Set) or (isinstance(other, range) and core.dtype != "float64")


def _is_larger_set(other: Any, count: int, core: Core) -> bool:
    """Whether `other` is searchable, and has more than `count` values."""
    if not _has_fast_contains(other, core):
        return False
    return bool(other[count:]) if isinstance(other, range) else len(other) > count


def _distinct_keys(core: Core) -> Iterator[Any]:
    """The different keys. Unlike an iterator, it carries on if a thread changes the set."""
    last, size = None, 4
    while block := core.counts(last, None, False, size):
        yield from block
        last, size = next(reversed(block)), min(4 * size, 1024)


def _values_to_test(other: Iterable[Any]) -> Iterable[Any]:
    return _distinct_keys(other._core) if isinstance(other, SortedSequence) else other


def _to_operand(core: Core, symbol: str, other: Iterable[Any]) -> Core:
    """`other` as a core that can stand on the right of `core` and `symbol`."""
    if isinstance(other, SetAlgebra) and _is_compatible(core, other_core := other._core):
        return other_core
    # Only what the two have in common counts here, so it is enough to read the smaller.
    lenient = symbol in "&-"
    if lenient and _is_larger_set(other, 4 * core.distinct, core):
        other = [key for key in _distinct_keys(core) if key in other]
    operand = core.empty_like()
    add_all(operand, other, lenient=lenient)
    return operand
