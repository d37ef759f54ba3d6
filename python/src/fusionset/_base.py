"""What every container has: searching by position, copying, pickling and saving."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeAlias, TypeVar

from ._native import Core
from ._numbers import parse_dtype

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray

    FloatArray: TypeAlias = NDArray[numpy.floating[Any]]
    Integer: TypeAlias = int | numpy.integer[Any]
    NumpyScalar: TypeAlias = numpy.integer[Any] | numpy.floating[Any]
    Number: TypeAlias = float | NumpyScalar

FilePath: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Key = TypeVar("Key", bound=float)


class SortedContainer(Generic[Key]):
    """Iterates over `Key`s. A leaderboard's are its members, but its order is of their scores."""

    # An empty core of the class's kind.
    _PROTOTYPE: ClassVar[Core]
    # `__init__` may replace the core at any moment, so each method reads this once.
    _core: Core

    @property
    def dtype(self) -> str:
        """The type of the keys or scores: "uint64", "int64" or "float64"."""
        return self._core.dtype

    def __len__(self) -> int:
        return len(self._core)

    def __contains__(self, key: object) -> bool:
        return key in self._core

    def __iter__(self) -> Iterator[Key]:
        return self.islice()

    def __reversed__(self) -> Iterator[Key]:
        return self.islice(reverse=True)

    def islice(
        self, start: int | None = None, stop: int | None = None, reverse: bool = False
    ) -> Iterator[Key]:
        """Iterates over the positions from `start` up to `stop`, read as in a slice."""
        return self._core.islice(slice(start, stop), reverse)

    def irange(
        self,
        minimum: Number | None = None,
        maximum: Number | None = None,
        inclusive: tuple[bool, bool] = (True, True),
        reverse: bool = False,
    ) -> Iterator[Key]:
        """Iterates from `minimum` to `maximum`. None leaves that end open."""
        return self._core.irange(minimum, maximum, inclusive[0], inclusive[1], reverse)

    def bisect_left(self, value: Number) -> int:
        """How many are less than `value`."""
        return self._core.rank(value)

    def bisect_right(self, value: Number) -> int:
        """How many are less than or equal to `value`."""
        return self._core.rank_inclusive(value)

    bisect = bisect_right

    def remove_range(self, lo: Number | None, hi: Number | None) -> int:
        """Removes all from `lo` to `hi`, BOTH INCLUDED, and says how many. None is an open end."""
        return self._core.remove_range(lo, hi)

    def clear(self) -> None:
        """Removes everything."""
        self._core.clear()

    def copy(self) -> Self:
        """A shallow copy, with the same dtype."""
        return self._copy_with_core(self._core.copy())

    __copy__ = copy

    def check(self) -> bool:
        """Whether every internal invariant holds, in linear time."""
        return self._core.check()

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self._core.memory_usage

    def __getstate__(self) -> tuple[Any, ...]:
        core = self._core
        attributes, slots = self._get_attributes()
        state = self._dump_core(core), core.dtype, attributes
        return (*state, slots) if slots else state

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        data, dtype, *attributes = state
        self._set_core(self._load_core(data, dtype))
        self._set_attributes(*attributes)

    def _dump_core(self, core: Core) -> Any:
        return core.serialize()

    @classmethod
    def _load_core(cls, data: Any, dtype: object) -> Core:
        core = cls._PROTOTYPE.deserialize(data, None if dtype is None else parse_dtype(dtype))
        if core.multi != cls._PROTOTYPE.multi:
            saved = "SortedMultiset" if core.multi else "SortedSet"
            raise ValueError(f"a saved {saved} cannot be loaded as a {cls.__name__}")
        return core

    def _find_index(self, key: object, start: int | None, stop: int | None) -> int | None:
        """The first position of `key` from `start` up to `stop`."""
        core = self._core
        if key not in core:
            return None
        first, end, _ = slice(start, stop).indices(len(core))
        number = key.real if isinstance(key, complex) else key
        first = max(first, core.rank(number))
        return first if first < min(end, core.rank_inclusive(number)) else None

    @classmethod
    def _from_core(cls, core: Core) -> Self:
        result = object.__new__(cls)
        result._core = core
        return result

    def _copy_with_core(self, core: Core) -> Self:
        """An object of this class around `core`, with any attributes that a subclass added."""
        result = self._from_core(core)
        result._set_attributes(*self._get_attributes())
        return result

    def _get_attributes(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """What a subclass keeps in the instance's dict, and in slots."""
        state: Any = object.__getstate__(self)
        attributes, slots = state if isinstance(state, tuple) else (state, {})
        return {name: value for name, value in attributes.items() if name != "_core"}, slots

    def _set_attributes(
        self, attributes: dict[str, Any], slots: dict[str, Any] | None = None
    ) -> None:
        vars(self).update(attributes)
        for name, value in (slots or {}).items():
            object.__setattr__(self, name, value)

    def _set_core(self, core: Core) -> None:
        old: Core | None = vars(self).get("_core")
        self._core = core
        if old is not None:
            old.invalidate_iterators()


class SerializableContainer(SortedContainer[Key]):
    """A container of numbers alone, which the C library's format can hold."""

    def save(self, path: FilePath) -> None:
        """Writes the C library's format, dtype included, replacing any old file in one step."""
        self._core.save(os.fspath(path))

    @classmethod
    def load(cls, path: FilePath, dtype: object = None) -> Self:
        """Reads a saved container, with the dtype that it had.

        Asking for another is a ValueError, except that uint64 gives the C library's raw keys. An
        unlabelled file has no dtype of its own: it is read as `dtype`, by default uint64.
        """
        with open(path, "rb") as file:
            return cls.from_bytes(file.read(), dtype)

    def to_bytes(self) -> bytes:
        """What `save` writes."""
        return self._core.serialize()

    @classmethod
    def from_bytes(cls, data: bytes | bytearray | memoryview, dtype: object = None) -> Self:
        """`load`, from memory."""
        result = cls.__new__(cls)
        result._set_core(cls._load_core(as_bytes(data), dtype))
        return result


def as_bytes(data: bytes | bytearray | memoryview) -> bytes:
    return data if type(data) is bytes else memoryview(data).tobytes()


def reject_key_function(key: object) -> None:
    if key is not None:
        raise TypeError("there is no custom order, so key must be None")
