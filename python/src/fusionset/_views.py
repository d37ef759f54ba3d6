"""The results of a sorted mapping's `keys`, `values` and `items`, which are also sequences.

A pickle of a view names this module and the view's class, so neither may be renamed.
"""

from __future__ import annotations

from collections.abc import ItemsView, Iterable, Iterator, KeysView, Sequence, ValuesView
from typing import Any, ClassVar, SupportsIndex, TypeVar, overload

from ._base import Key, SortedContainer
from ._sets import SortedSet

Item = TypeVar("Item")
Value = TypeVar("Value")

# The parts of an entry, numbered as `Part` is in native/core.h.
KEY, VALUE, ITEM = range(3)


class SequenceView(Sequence[Item]):
    """The base class of the views. `_PART` says which part of each entry the view shows."""

    __slots__ = ()
    _PART: ClassVar[int]
    _mapping: SortedContainer[Any]

    def __len__(self) -> int:
        return len(self._mapping)

    def __iter__(self) -> Iterator[Item]:
        return self._mapping._core.islice(slice(None), False, self._PART)

    def __reversed__(self) -> Iterator[Item]:
        return self._mapping._core.islice(slice(None), True, self._PART)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> list[Item]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        return self._mapping._core.get_index(index, self._PART)

    def __delitem__(self, index: SupportsIndex | slice) -> None:
        self._mapping._core.delete_index(index)


class SortedKeysView(SequenceView[Key], KeysView[Key]):
    __slots__ = ()
    _PART = KEY
    __contains__ = KeysView.__contains__

    @classmethod
    def _from_iterable(cls, values: Iterable[Any]) -> Any:
        """Builds the result of a set operator, such as `d.keys() & other`."""
        keys = list(values)
        are_floats = keys and all(isinstance(key, float) for key in keys)
        return SortedSet(keys, "float64" if are_floats else None)


class SortedValuesView(SequenceView[Value], ValuesView[Value]):
    __slots__ = ()
    _PART = VALUE


class SortedItemsView(SequenceView[tuple[Key, Value]], ItemsView[Key, Value]):
    __slots__ = ()
    _PART = ITEM
    __contains__ = ItemsView.__contains__  # type: ignore[assignment]
