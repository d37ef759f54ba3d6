"""SortedDict, which has the interface of the class in sortedcontainers, and Leaderboard."""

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
    """The base class of SortedDict and Leaderboard, with the methods of `dict`."""

    def __init__(self, entries: Entries[Key, Value] = (), /, *, dtype: object = None) -> None:
        self._set_core(_core_from_entries(self._empty_core(dtype), entries))

    @classmethod
    def fromkeys(cls, iterable: Iterable[Key], value: Any = None) -> Self:
        """Returns a new mapping in which every key of `iterable` has `value`."""
        return cls((key, value) for key in iterable)

    def __getitem__(self, key: Key | NumpyScalar) -> Value:
        value: Value = self._core.get(key, _MISSING)
        return self.__missing__(key) if value is _MISSING else value

    def __missing__(self, key: Any) -> Value:
        """Is called by `self[key]` for an absent key, and raises KeyError unless overridden."""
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
        """Returns the value of `key`, or `default` if the key is absent."""
        return self._core.get(key, default)

    @overload
    def pop(self, key: object, /) -> Value: ...
    @overload
    def pop(self, key: object, /, default: Value | Default) -> Value | Default: ...
    def pop(self, key: object, default: Any = _MISSING) -> Any:
        """Removes `key` and returns its value.

        If the key is absent, it returns `default`, or raises KeyError if none was given.
        """
        value = self._core.pop_key(key, default)
        if value is _MISSING:
            raise KeyError(key)
        return value

    def setdefault(self, key: Key | NumpyScalar, default: Any = None) -> Value:
        """Returns the value of `key`, after setting it to `default` if the key is absent."""
        return self._core.setdefault(key, default)  # type: ignore[no-any-return]

    def update(self, entries: Entries[Key, Value] = (), /) -> None:  # type: ignore[override]
        """Sets every entry. If a number in one cannot be stored, it raises and sets none."""
        _put_all(self._core, entries)

    def peekitem(self, index: SupportsIndex = -1) -> tuple[Key, Value]:
        """Returns the (key, value) pair at `index`, by default the last, or raises IndexError."""
        return self._core.get_index(index, ITEM)  # type: ignore[no-any-return]

    def popitem(self, index: SupportsIndex = -1) -> tuple[Key, Value]:
        """Removes and returns the (key, value) pair at `index`, by default the last.

        Raises KeyError if the mapping is empty, and otherwise IndexError for an index out of range.
        """
        try:
            return self._core.pop_index(index)  # type: ignore[no-any-return]
        except IndexError:
            if self:
                raise
            raise KeyError("popitem(): dictionary is empty") from None

    def keys(self) -> SortedKeysView[Key]:
        """Returns a view of the keys in the mapping's order, which can be indexed and sliced."""
        return SortedKeysView(self)

    def values(self) -> SortedValuesView[Value]:
        """Returns a view of the values in the mapping's order, which can be indexed and sliced."""
        return SortedValuesView(self)

    def items(self) -> SortedItemsView[Key, Value]:
        """Returns a view of the pairs in the mapping's order, which can be indexed and sliced."""
        return SortedItemsView(self)

    def count_range(self, lo: Number | None, hi: Number | None) -> int:
        """Returns how many keys, or scores in a leaderboard, lie from `lo` to `hi`.

        Both ends are included, and None sets no limit.
        """
        return self._core.count_range(lo, hi)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Mapping) and len(self) != len(other):
            return False
        return super().__eq__(other)

    def __ior__(self, other: Entries[Key, Value]) -> Self:
        self.update(other)
        return self

    def __or__(self, other: Mapping[Key, Value]) -> Self:
        return self.copy().__ior__(other) if isinstance(other, Mapping) else NotImplemented

    def __ror__(self, other: Mapping[Key, Value]) -> Self:
        if not isinstance(other, Mapping):
            return NotImplemented
        return self._copy_with_core(_core_from_entries(self._core, other)).__ior__(self)

    @recursive_repr()
    def __repr__(self) -> str:
        entries = ", ".join(f"{key!r}: {value!r}" for key, value in self.items()[:])
        return self._format_repr(f"{{{entries}}}")


class SortedDict(SortedMapping[Key, Value]):
    """A mapping from numbers to any objects, in ascending order of the keys.

    The keys are stored as uint64, int64 or float64. When a new one does not fit, the mapping moves
    to another of those types that holds them all exactly. If there is none, or `dtype` has fixed
    the type, it raises and stays unchanged.
    """

    __module__ = "fusionset"
    _PROTOTYPE = Core("map", None)

    @overload
    def __init__(self, entries: Entries[Key, Value] = ..., /, *, dtype: object = ...) -> None: ...
    @overload
    def __init__(
        self, key: None, entries: Entries[Key, Value] = ..., /, *, dtype: object = ...
    ) -> None: ...
    def __init__(self, *args: Any, dtype: object = None) -> None:
        if args and (args[0] is None or callable(args[0])):
            reject_key_function(args[0])
            args = args[1:]
        super().__init__(*args, dtype=dtype)

    @property
    def key(self) -> None:
        """Always None, since key functions are not supported."""

    def get_many(self, keys: Iterable[Number], default: Any = None) -> list[Any]:
        """Returns a list with the value of each key, or `default` where the key is absent.

        The lookups run together, so that their cache misses overlap.
        """
        return self._core.get_many(pack(keys, lenient=True), default)

    def index(self, value: object, start: int | None = None, stop: int | None = None) -> int:
        """Returns the position of the key `value`.

        Raises ValueError if the key is absent, or its position is not from `start` up to `stop`.
        """
        position = self._find_index(value, start, stop)
        if position is None:
            raise ValueError(f"{value!r} is not in list")
        return position

    def rank(self, key: Number) -> int:
        """Returns how many keys are less than `key`, which need not be present."""
        return self._core.rank(key)

    def pred(self, key: Number) -> tuple[Key, Value] | None:
        """Returns the (key, value) pair with the largest key less than `key`, or None."""
        return self._core.pred(key)

    def floor(self, key: Number) -> tuple[Key, Value] | None:
        """Returns the (key, value) pair with the largest key at most `key`, or None."""
        return self._core.floor(key)

    def succ(self, key: Number) -> tuple[Key, Value] | None:
        """Returns the (key, value) pair with the smallest key above OR EQUAL TO `key`, or None."""
        return self._core.succ(key)

    def higher(self, key: Number) -> tuple[Key, Value] | None:
        """Returns the (key, value) pair with the smallest key greater than `key`, or None."""
        return self._core.higher(key)

    def next_absent(self, key: Integer = 0) -> int:
        """Returns the smallest integer from `key` up that is not a key of the mapping.

        The answer may lie outside the dtype. Raises TypeError if that is float64.
        """
        return self._core.next_absent_key(operator.index(key))

    def _dump_core(self, core: Core) -> Any:
        return core.get_index(slice(None), ITEM)

    @classmethod
    def _load_core(cls, prototype: Core, data: Any, dtype: object) -> Core:
        return _core_from_entries(prototype, data)


class Leaderboard(SortedMapping[int, Score], SerializableContainer[int]):
    """A mapping from members to scores, in ascending order of score and then of member.

    THE HIGHEST SCORE COMES LAST. A member is an integer from 0 to 2**64 - 1. Ranges and the
    `bisect` methods take scores. A slice takes ranks, and gives (member, score) pairs.

    The scores are stored as uint64, int64 or float64. When a new one does not fit, the board moves
    to another of those types that holds them all exactly. If there is none, or `dtype` has fixed
    the type, it raises and stays unchanged. ONE FLOAT MAKES EVERY SCORE A FLOAT, even after it is
    removed, and sums of floats round. To keep the scores integers, pass `dtype="int64"`.
    """

    __module__ = "fusionset"
    _PROTOTYPE = Core("board", None)
    _SAVED_KIND = "board"

    @classmethod
    def from_arrays(
        cls, members: Iterable[Integer], scores: Iterable[Number], *, dtype: object = None
    ) -> Self:
        """Returns a board that gives each of `members` the score at the same position of `scores`.

        Each may be a NumPy array or any other iterable. If a member repeats, its last score wins.
        `dtype` fixes the type of the scores, as it does in the constructor.
        """
        if any(getattr(column, "ndim", 1) != 1 for column in (members, scores)):
            raise ValueError("an array of members or scores must have one dimension")
        board = cls() if dtype is None else cls(dtype=dtype)
        board._core.put_many(pack(members), pack(scores))
        return board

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

    def add(self, member: Integer, delta: Number) -> Score:
        """Adds `delta` to the score of `member` in one atomic step, and returns the sum.

        A new member starts from 0. The sum widens the dtype, or raises, as assigning it would. A
        sum of floats is rounded as usual.
        """
        while (total := self._core.add_to_score(member, delta)) is None:
            pass
        return total  # type: ignore[no-any-return]

    def put(
        self,
        member: Integer,
        score: Number,
        *,
        if_new: bool = False,
        if_present: bool = False,
        if_greater: bool = False,
        if_less: bool = False,
    ) -> bool:
        """Sets the score of `member` if the conditions allow. Returns whether the board changed.

        `if_greater` and `if_less` compare `score` with the old one, and do not stop a new member.
        It raises ValueError for both together, or for `if_new` with any other.
        """
        if (if_greater and if_less) or (if_new and (if_present or if_greater or if_less)):
            raise ValueError(
                "if_new excludes every other condition, and if_greater excludes if_less"
            )
        # The bits are the C library's FUSIONSET_IF_* constants.
        conditions = (
            bool(if_new) | bool(if_present) << 1 | bool(if_greater) << 2 | bool(if_less) << 3
        )
        return self._core.put_if(member, score, conditions)

    def rank(self, member: Integer, *, reverse: bool = False) -> int:
        """Returns how many members come before `member`, or raises KeyError if it is absent.

        The lowest score has rank 0. With `reverse`, the highest has.
        """
        rank = self._core.member_rank(member, reverse)
        if rank is None:
            raise KeyError(member)
        return rank

    def position(self, member: Integer, score: Number) -> int:
        """Returns the rank that `member` would have with `score`.

        The member need not be on the board. Use this to resume a listing after changes.
        """
        return self._core.position(member, score)

    def top(self, n: Integer) -> list[tuple[int, Score]]:
        """Returns the (member, score) pairs of the `n` highest scores, highest first."""
        count = operator.index(n)
        if count < 0:
            raise ValueError(f"a count cannot be negative: {n}")
        return self[: -count - 1 : -1]


def _core_from_entries(like: Core, entries: Entries[Any, Any]) -> Core:
    core = like.empty_like()
    _put_all(core, entries)
    return core


def _put_all(core: Core, entries: Entries[Any, Any]) -> None:
    pairs = dict(entries.items()[:] if isinstance(entries, SortedMapping) else entries)
    core.put_many(list(pairs), list(pairs.values()))
