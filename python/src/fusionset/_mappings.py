"""SortedDict, after the class of sortedcontainers, and Leaderboard."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, MutableMapping
from reprlib import recursive_repr
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, TypeAlias, TypeVar, overload

from ._base import Key, SerializableContainer, SortedContainer, reject_key_function
from ._batches import pack
from ._native import Core
from ._views import ITEM, SortedItemsView, SortedKeysView, SortedValuesView, Value

if TYPE_CHECKING:
    from ._base import Integer, Number, NumpyScalar

Default = TypeVar("Default")
Score = TypeVar("Score", bound=float)
Entries: TypeAlias = Mapping[Key, Value] | Iterable[tuple[Key, Value]]

_MISSING: Any = object()


class SortedMapping(SortedContainer[Key], MutableMapping[Key, Value]):
    def __init__(self, entries: Entries[Key, Value] = (), /) -> None:
        self._set_core(self._core_from_entries(entries))

    @classmethod
    def _core_from_entries(cls, entries: Entries[Any, Any]) -> Core:
        core = cls._PROTOTYPE.empty_like()
        _put_all(core, entries)
        return core

    @classmethod
    def fromkeys(cls, iterable: Iterable[Key], value: Any = None) -> Self:
        """Gives every key the same value."""
        return cls((key, value) for key in iterable)

    def __getitem__(self, key: Key | NumpyScalar) -> Value:
        value: Value = self._core.get(key, _MISSING)
        return self.__missing__(key) if value is _MISSING else value

    def __missing__(self, key: Any) -> Value:
        """Answers `self[key]` for an absent key. As with `dict`, a subclass may override it."""
        raise KeyError(key)

    def __setitem__(self, key: Key | NumpyScalar, value: Value) -> None:
        self._core.put(key, value)

    def __delitem__(self, key: Key | NumpyScalar) -> None:
        if self._core.pop_key(key, _MISSING) is _MISSING:
            raise KeyError(key)

    @overload
    def get(self, key: object, /) -> Value | None: ...
    @overload
    def get(self, key: object, /, default: Value | Default) -> Value | Default: ...
    def get(self, key: object, default: Any = None) -> Any:
        """The value of `key`, or else `default`."""
        return self._core.get(key, default)

    @overload
    def pop(self, key: object, /) -> Value: ...
    @overload
    def pop(self, key: object, /, default: Value | Default) -> Value | Default: ...
    def pop(self, key: object, default: Any = _MISSING) -> Any:
        """Removes `key` and returns its value, or else `default`, or else raises KeyError."""
        value = self._core.pop_key(key, default)
        if value is _MISSING:
            raise KeyError(key)
        return value

    def setdefault(self, key: Key | NumpyScalar, default: Any = None) -> Value:
        """The value of `key`, which is given `default` if it has none."""
        return self._core.setdefault(key, default)  # type: ignore[no-any-return]

    def update(self, entries: Entries[Key, Value] = (), /) -> None:  # type: ignore[override]
        """Puts every entry or, if a number in one of them cannot be held, none."""
        _put_all(self._core, entries)

    def peekitem(self, index: SupportsIndex = -1) -> tuple[Key, Value]:
        """The entry at `index`, by default the last, or IndexError."""
        return self._core.get_index(index, ITEM)  # type: ignore[no-any-return]

    def popitem(self, index: SupportsIndex = -1) -> tuple[Key, Value]:
        """Removes and returns `peekitem(index)`. If there are no entries, it raises KeyError."""
        try:
            return self._core.pop_index(index)  # type: ignore[no-any-return]
        except IndexError:
            if self:
                raise
            raise KeyError("popitem(): dictionary is empty") from None

    def keys(self) -> SortedKeysView[Key]:
        return SortedKeysView(self)

    def values(self) -> SortedValuesView[Value]:
        return SortedValuesView(self)

    def items(self) -> SortedItemsView[Key, Value]:
        return SortedItemsView(self)

    def count_range(self, lo: Number | None, hi: Number | None) -> int:
        """How many lie from `lo` to `hi`, both included. None is an open end."""
        return self._core.count_range(lo, hi)

    def __ior__(self, other: Entries[Key, Value]) -> Self:
        self.update(other)
        return self

    def __or__(self, other: Mapping[Key, Value]) -> Self:
        return self.copy().__ior__(other) if isinstance(other, Mapping) else NotImplemented

    def __ror__(self, other: Mapping[Key, Value]) -> Self:
        if not isinstance(other, Mapping):
            return NotImplemented
        return self._copy_with_core(self._core_from_entries(other)).__ior__(self)

    @recursive_repr()
    def __repr__(self) -> str:
        entries = ", ".join(f"{key!r}: {value!r}" for key, value in self.items()[:])
        return f"{type(self).__name__}({{{entries}}})"


class SortedDict(SortedMapping[Key, Value]):
    """A mapping from numbers to any objects, in ascending order of the keys.

    The keys widen as the values of a `SortedList` do.
    """

    __module__ = "fusionset"
    _PROTOTYPE = Core("map", None)

    @overload
    def __init__(self, entries: Entries[Key, Value] = ..., /) -> None: ...
    @overload
    def __init__(self, key: None, entries: Entries[Key, Value] = ..., /) -> None: ...
    def __init__(self, *args: Any) -> None:
        if args and (args[0] is None or callable(args[0])):
            reject_key_function(args[0])
            args = args[1:]
        super().__init__(*args)

    @property
    def key(self) -> None:
        """The key function, of which there is none."""

    def get_many(self, keys: Iterable[Number], default: Any = None) -> list[Any]:
        """`get` for each key, with their cache misses overlapped."""
        return self._core.get_many(pack(keys, lenient=True), default)

    def index(self, value: object, start: int | None = None, stop: int | None = None) -> int:
        """The position of the key `value`, if that is from `start` up to `stop`, or ValueError."""
        position = self._find_index(value, start, stop)
        if position is None:
            raise ValueError(f"{value!r} is not in list")
        return position

    def rank(self, key: Number) -> int:
        """How many keys are less than `key`."""
        return self._core.rank(key)

    def pred(self, key: Number) -> tuple[Key, Value] | None:
        """The entry with the largest key less than `key`, or None."""
        return self._core.pred(key)

    def floor(self, key: Number) -> tuple[Key, Value] | None:
        """The entry with the largest key less than or equal to `key`, or None."""
        return self._core.floor(key)

    def succ(self, key: Number) -> tuple[Key, Value] | None:
        """The entry with the smallest key greater than OR EQUAL TO `key`, or None."""
        return self._core.succ(key)

    def higher(self, key: Number) -> tuple[Key, Value] | None:
        """The entry with the smallest key greater than `key`, or None."""
        return self._core.higher(key)

    def _dump_core(self, core: Core) -> Any:
        return core.get_index(slice(None), ITEM)

    @classmethod
    def _load_core(cls, data: Any, dtype: object) -> Core:
        return cls._core_from_entries(data)


class Leaderboard(SortedMapping[int, Score], SerializableContainer[int]):
    """A mapping from members to scores, in ascending order of the scores and then of the members.

    THE BEST IS THE LAST. A member is an integer from 0 to 2**64 - 1, and the scores widen as the
    values of a `SortedList` do. Ranges and `bisect` go by score, and slices by rank.
    """

    __module__ = "fusionset"
    _PROTOTYPE = Core("board", None)

    @overload
    def __getitem__(self, member: int | NumpyScalar) -> Score: ...
    @overload
    def __getitem__(self, member: slice) -> list[tuple[int, Score]]: ...
    def __getitem__(self, member: Any) -> Any:
        if type(member) is slice:
            return self._core.get_index(member, ITEM)
        return super().__getitem__(member)

    def __delitem__(self, member: int | NumpyScalar | slice) -> None:
        if isinstance(member, slice):
            self._core.delete_index(member)
        else:
            super().__delitem__(member)

    def rank(self, member: Integer, *, reverse: bool = False) -> int:
        """How many members come before `member`, or KeyError. With `reverse`, the best has 0."""
        rank = self._core.member_rank(member, reverse)
        if rank is None:
            raise KeyError(member)
        return rank

    def top(self, n: Integer) -> list[tuple[int, Score]]:
        """The best `n` members and their scores, from the best down."""
        count = operator.index(n)
        if count < 0:
            raise ValueError(f"a count cannot be negative: {n}")
        return self[: -count - 1 : -1]


def _put_all(core: Core, entries: Entries[Any, Any]) -> None:
    pairs = dict(entries.items()[:] if isinstance(entries, SortedMapping) else entries)
    core.put_many(list(pairs), list(pairs.values()))
