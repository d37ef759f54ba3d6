"""Unions, intersections, differences and comparisons.

Operands meet by value, whatever their dtypes. A value that cannot be a key is an error only if it
would have to be in the result.
"""

from __future__ import annotations

from collections.abc import Iterable, Set
from typing import Any, Self, TypeAlias

from ._batches import pack, pack_possible
from ._native import Core
from ._queries import Queries
from ._sequence import Key

AnySet: TypeAlias = "Set[Any] | Algebra[Any]"


class Algebra(Queries[Key]):
    __hash__ = None  # type: ignore[assignment]

    def copy(self) -> Self:
        """A copy, with the same dtype and kind of node."""
        return self._like(self._core.copy())

    __copy__ = copy

    def union(self, *others: Iterable[Any]) -> Self:
        """The keys in any operand. A multiset gets the greatest number of copies."""
        return self._combined("|", *others)

    def intersection(self, *others: Iterable[Any]) -> Self:
        """The keys in every operand. A multiset gets the least number of copies."""
        return self._combined("&", *others)

    def difference(self, *others: Iterable[Any]) -> Self:
        """The keys in none of `others`. A multiset gets the copies that are left over."""
        return self._combined("-", *others)

    def symmetric_difference(self, other: Iterable[Any]) -> Self:
        """The keys in just one operand. A multiset gets the difference in copies."""
        return self._combined("^", other)

    def intersection_update(self, *others: Iterable[Any]) -> None:
        """`intersection`, in place."""
        self._combine("&", *others)

    def difference_update(self, *others: Iterable[Any]) -> None:
        """`difference`, in place."""
        self._combine("-", *others)

    def symmetric_difference_update(self, other: Iterable[Any]) -> None:
        """`symmetric_difference`, in place."""
        self._combine("^", other)

    def isdisjoint(self, other: Iterable[Any]) -> bool:
        """Whether no key is also in `other`."""
        core = self._core
        return not core.combine("&", _operand(core, "&", other))

    def issubset(self, other: Iterable[Any]) -> bool:
        """Whether `other` has every key, at least as many times."""
        core = self._core
        return not core.combine("-", _operand(core, "-", other))

    def issuperset(self, other: Iterable[Any]) -> bool:
        """Whether this has every value of `other`; for a multiset, at least as many times."""
        core = self._core
        if isinstance(other, Algebra) and _compatible(core, theirs := other._core):
            return not theirs.combine("-", core)
        keys, possible = pack_possible(_snapshot(other), core.dtype)
        return possible is None and not _filled(core, keys).combine("-", core)

    def __eq__(self, other: Any) -> bool:
        core = self._core
        if isinstance(other, Algebra) and (theirs := other._core).dtype is core.dtype:
            return core.equals(theirs)
        if not _is_set(other):
            return NotImplemented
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
        if isinstance(other, Algebra) and other._core.multi:
            return other <= self  # Its copies count, even if this is a set.
        return len(self) >= len(other) and self.issuperset(other)

    def __gt__(self, other: AnySet) -> bool:
        if not _is_set(other):
            return NotImplemented
        return len(self) > len(other) and self >= other

    def __or__(self, other: Iterable[Any]) -> Self:
        return self._combined("|", other) if isinstance(other, Iterable) else NotImplemented

    def __and__(self, other: Iterable[Any]) -> Self:
        return self._combined("&", other) if isinstance(other, Iterable) else NotImplemented

    def __sub__(self, other: Iterable[Any]) -> Self:
        return self._combined("-", other) if isinstance(other, Iterable) else NotImplemented

    def __xor__(self, other: Iterable[Any]) -> Self:
        return self._combined("^", other) if isinstance(other, Iterable) else NotImplemented

    def __ror__(self, other: Iterable[Any]) -> Self:
        return self._reflected("|", other) if isinstance(other, Iterable) else NotImplemented

    def __rand__(self, other: Iterable[Any]) -> Self:
        return self._reflected("&", other) if isinstance(other, Iterable) else NotImplemented

    def __rsub__(self, other: Iterable[Any]) -> Self:
        return self._reflected("-", other) if isinstance(other, Iterable) else NotImplemented

    def __rxor__(self, other: Iterable[Any]) -> Self:
        return self._reflected("^", other) if isinstance(other, Iterable) else NotImplemented

    def __ior__(self, other: Iterable[Any]) -> Self:
        return self._combine("|", other) if isinstance(other, Iterable) else NotImplemented

    def __iand__(self, other: Iterable[Any]) -> Self:
        return self._combine("&", other) if isinstance(other, Iterable) else NotImplemented

    def __isub__(self, other: Iterable[Any]) -> Self:
        return self._combine("-", other) if isinstance(other, Iterable) else NotImplemented

    def __ixor__(self, other: Iterable[Any]) -> Self:
        return self._combine("^", other) if isinstance(other, Iterable) else NotImplemented

    def _like(self, core: Core) -> Self:
        """An object of this class around `core`, with any attributes that a subclass added."""
        result = object.__new__(type(self))
        vars(result).update(vars(self), _core=core)
        return result

    def _combined(self, symbol: str, *others: Iterable[Any]) -> Self:
        core = self._core
        for other in others:
            core = core.combine(symbol, _operand(core, symbol, other))
        return self._like(core) if others else self.copy()

    def _reflected(self, symbol: str, other: Iterable[Any]) -> Self:
        if symbol != "-":
            return self._combined(symbol, other)
        core = self._core
        return self._like(_filled(core, keys_of(other, core)).combine("-", core))

    def _combine(self, symbol: str, *others: Iterable[Any]) -> Self:
        core = self._core
        for operand in [_operand(core, symbol, other) for other in others]:
            # Where a batch gives the same result, its cost follows the operand and not the set.
            if symbol == "-" and len(operand) < len(core):
                core.discard_many(operand.slice(slice(None)))
            elif symbol == "|" and len(operand) < len(core) and not core.multi:
                core.add_many(operand.slice(slice(None)))
            else:
                core.combine(symbol, operand, True)
        return self


def keys_of(values: Iterable[Any], core: Core) -> bytearray | memoryview:
    """All of `values`, as a batch for `core`."""
    if isinstance(values, Algebra) and (theirs := values._core).dtype is core.dtype:
        return theirs.slice(slice(None))
    return pack(_snapshot(values), core.dtype)


def _snapshot(values: Iterable[Any]) -> Iterable[Any]:
    """Reads one of our sets in one step, where an iterator would fail if a thread changed it."""
    return values[:] if isinstance(values, Algebra) else values


def _is_set(other: object) -> bool:
    return isinstance(other, Algebra | Set)


def _compatible(a: Core, b: Core) -> bool:
    return a.dtype is b.dtype and a.multi == b.multi


def _operand(core: Core, symbol: str, other: Iterable[Any]) -> Core:
    """`other` as a core that can stand on the right of `core` and `symbol`."""
    if isinstance(other, Algebra) and _compatible(core, theirs := other._core):
        return theirs
    if symbol in "|^":
        return _filled(core, keys_of(other, core))
    keys, _ = pack_possible(_snapshot(other), core.dtype)
    return _filled(core, keys)


def _filled(like: Core, keys: bytearray | memoryview) -> Core:
    core = Core(like.dtype, like.dtype.code, like.multi, like.fusion)
    core.add_many(keys)
    return core
