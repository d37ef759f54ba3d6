"""The base classes of every container: iteration, range queries, copying, pickling and saving.

Each container holds its data in a `Core`, the extension module's wrapper of one C container. A
snapshot, or a view of a frozen file, is an instance of its container's class whose core is
read-only, and so refuses writes.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, Self, TypeAlias, TypeVar

from ._native import Core
from ._numbers import parse_dtype
from ._refusals import data_error, file_error, read_unless_foreign

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray

    FloatArray: TypeAlias = NDArray[numpy.floating[Any]]
    FloatDtype: TypeAlias = Literal["float64", "float"] | type[float] | numpy.dtype[numpy.float64]
    Integer: TypeAlias = int | numpy.integer[Any]
    NumpyScalar: TypeAlias = numpy.integer[Any] | numpy.floating[Any]
    Number: TypeAlias = float | NumpyScalar

FilePath: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Key = TypeVar("Key", bound=float)


class SortedContainer(Generic[Key]):
    """The base class of all five containers.

    Iteration yields `Key`s in ascending order. A `Leaderboard` yields its members instead, in the
    order of their scores.
    """

    # An empty core of the kind that the class uses, from which new cores are made.
    _PROTOTYPE: ClassVar[Core]
    # What an error calls the container that the class saves and loads.
    _SAVED_KIND: ClassVar[str] = "set"
    # Another thread or a callback may replace the core by calling `__init__` again, so a method
    # that needs it twice keeps it in a local variable.
    _core: Core

    @property
    def dtype(self) -> str:
        """The type of the keys, or of a leaderboard's scores: "uint64", "int64" or "float64"."""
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
        """Iterates over the positions from `start` up to but not including `stop`.

        Negative positions count from the end, and None sets no limit. With `reverse`, the same
        positions come in descending order.
        """
        return self._core.islice(slice(start, stop), reverse)

    def irange(
        self,
        minimum: Number | None = None,
        maximum: Number | None = None,
        inclusive: tuple[bool, bool] = (True, True),
        reverse: bool = False,
    ) -> Iterator[Key]:
        """Iterates over the keys from `minimum` to `maximum`, in descending order if `reverse`.

        None sets no limit, and `inclusive` says whether each end is included. A leaderboard yields
        the members whose scores are in the range.
        """
        return self._core.irange(minimum, maximum, inclusive[0], inclusive[1], reverse)

    def bisect_left(self, value: Number) -> int:
        """Returns how many keys, or scores in a leaderboard, are less than `value`."""
        return self._core.rank(value)

    def bisect_right(self, value: Number) -> int:
        """Returns how many keys, or scores in a leaderboard, are less than or equal to `value`."""
        return self._core.rank_inclusive(value)

    bisect = bisect_right

    def remove_range(self, lo: Number | None, hi: Number | None) -> int:
        """Removes the keys from `lo` to `hi`, BOTH INCLUDED, and returns how many it removed.

        None sets no limit. A leaderboard removes the members whose scores are in the range.
        """
        return self._core.remove_range(lo, hi)

    def clear(self) -> None:
        """Removes everything."""
        self._core.clear()

    def copy(self) -> Self:
        """Returns a shallow copy, with the same dtype. The copy is never read-only."""
        return self._copy_with_core(self._core.copy())

    __copy__ = copy

    def check(self) -> bool:
        """Returns whether every internal invariant holds. It takes linear time.

        On a view of a frozen file it checks every byte, and False means that the file is damaged.
        """
        return self._core.check()

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self._core.memory_usage

    def __getstate__(self) -> tuple[Any, ...]:
        core = self._core
        attributes, slots = self._get_attributes()
        state = self._dump_core(core), core.dtype, attributes
        if self._was_given_dtype(core):
            return *state, slots, True
        return (*state, slots) if slots else state

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._restore(*state)

    def _restore(
        self,
        data: Any,
        dtype: str,
        attributes: dict[str, Any],
        slots: dict[str, Any] | None = None,
        was_given_dtype: bool = False,
    ) -> None:
        """Takes the items of a pickled state, which may only grow by optional ones at the end."""
        prototype = self._empty_core(dtype if was_given_dtype else None)
        self._set_core(self._load_core(prototype, data, dtype))
        self._set_attributes(attributes, slots)

    @classmethod
    def _empty_core(cls, dtype: object) -> Core:
        """Returns an empty core for this class, whose dtype is fixed unless `dtype` is None."""
        return cls._PROTOTYPE.empty_like(parse_optional_dtype(dtype))

    def _was_given_dtype(self, core: Core) -> bool:
        """Returns whether `dtype=` fixed the dtype, in a class that would otherwise widen it."""
        return self._PROTOTYPE.widens and not core.widens

    def _dump_core(self, core: Core) -> Any:
        """Returns the contents of `core` in a form that can be pickled."""
        return core.serialize()

    @classmethod
    def _load_core(cls, prototype: Core, data: Any, dtype: object) -> Core:
        """Builds a core like `prototype` from the result of `_dump_core`.

        With no `dtype`, it uses the saved one.
        """
        core = prototype.deserialize(data, parse_optional_dtype(dtype))
        if isinstance(core, int):
            raise data_error(core, data, cls._SAVED_KIND)
        return cls._require_same_kind(core)

    @classmethod
    def _require_same_kind(cls, core: Core) -> Core:
        """Returns `core`, or raises if only one of it and the class is a multiset."""
        if core.multi != cls._PROTOTYPE.multi:
            saved = "SortedMultiset" if core.multi else "SortedSet"
            state, read = ("frozen", "opened") if core.is_view else ("saved", "loaded")
            raise ValueError(f"a {state} {saved} cannot be {read} as a {cls.__name__}")
        return core

    def _format_repr(self, arguments: str, method: str = "") -> str:
        """Returns the `repr` of the container, given the arguments that would create it.

        They are those of the constructor, or of a class `method` such as ".from_counts".
        """
        core = self._core
        dtype = f", dtype={core.dtype!r}" if self._was_given_dtype(core) else ""
        call = f"{type(self).__name__}{method}({arguments}{dtype})"
        return f"<read-only {call}>" if core.read_only else call

    def _find_index(self, key: object, start: int | None, stop: int | None) -> int | None:
        """Returns the first position of `key` from `start` up to `stop`, or None."""
        core = self._core
        if key not in core:
            return None
        first, end, _ = slice(start, stop).indices(len(core))
        number = key.real if isinstance(key, complex) else key
        first = max(first, core.rank(number))
        return first if first < min(end, core.rank_inclusive(number)) else None

    @classmethod
    def _from_core(cls, core: Core) -> Self:
        """Returns a new instance that holds `core`, without calling `__init__`."""
        result = object.__new__(cls)
        result._core = core
        return result

    def _copy_with_core(self, core: Core) -> Self:
        """Returns a new instance that holds `core`, and any attributes that a subclass added."""
        result = self._from_core(core)
        result._set_attributes(*self._get_attributes())
        return result

    def _get_attributes(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Returns the attributes that a subclass added: those in `__dict__`, and those in slots."""
        state: Any = object.__getstate__(self)
        attributes, slots = state if isinstance(state, tuple) else (state, {})
        return {name: value for name, value in attributes.items() if name != "_core"}, slots

    def _set_attributes(self, attributes: dict[str, Any], slots: dict[str, Any] | None) -> None:
        vars(self).update(attributes)
        for name, value in (slots or {}).items():
            object.__setattr__(self, name, value)

    def _set_core(self, core: Core) -> None:
        """Installs `core`. If it replaces another, the iterators over that one are invalidated."""
        old: Core | None = vars(self).get("_core")
        if old is not None:
            old.require_writable()
        self._core = core
        if old is not None:
            old.invalidate_iterators()


class SerializableContainer(SortedContainer[Key]):
    """A container that holds only numbers, so that the C library can save it and snapshot it."""

    def snapshot(self) -> Self:
        """Returns a read-only container with the present contents, in constant time.

        Later changes to this container do not affect the snapshot, which may outlive it. Every
        method that would change the snapshot raises TypeError, and its long calls release the GIL.
        A snapshot or a view returns itself. A set with `worst_case=True` raises ValueError.

        While a snapshot exists, any change to this container but `clear` may raise MemoryError.
        """
        core = self._core
        return self if core.read_only else self._copy_with_core(core.snapshot())

    def save(self, path: FilePath) -> None:
        """Writes the container to a file in the C library's format, labelled with its dtype.

        An existing file is replaced atomically.
        """
        self._labelled_core().save(os.fspath(path))

    @classmethod
    def load(cls, path: FilePath, dtype: object = None) -> Self:
        """Reads a container from a file that `save` or the C library wrote.

        A labelled file is read with the dtype that was saved. Asking for another `dtype` raises
        ValueError, except that uint64 gives the C library's raw keys. An unlabelled file is read as
        `dtype`, by default uint64. A damaged file, or one that holds another kind of container,
        raises ValueError. A regular file is read a piece at a time, and a pipe as a whole.
        """
        # The C library cannot read a file descriptor, and ignores Ctrl-C while it waits for a pipe.
        if isinstance(path, int) or not os.path.isfile(name := os.fspath(path)):
            return cls.from_bytes(read_unless_foreign(path), dtype)
        core = cls._PROTOTYPE.load(name, parse_optional_dtype(dtype))
        if isinstance(core, int):
            raise file_error(core, name, "saved", cls._SAVED_KIND)
        return cls._from_loaded_core(cls._require_same_kind(core))

    def to_bytes(self) -> bytes:
        """Returns the container in the C library's format, labelled with its dtype."""
        return self._labelled_core().serialize()

    @classmethod
    def from_bytes(cls, data: bytes | bytearray | memoryview, dtype: object = None) -> Self:
        """Reads a container from the bytes that `to_bytes`, `save` or the C library wrote.

        Labelled data is read with the dtype that was saved. Asking for another `dtype` raises
        ValueError, except that uint64 gives the C library's raw keys. Unlabelled data is read as
        `dtype`, by default uint64. Damaged data, or another kind of container, raises ValueError.
        """
        return cls._from_loaded_core(cls._load_core(cls._PROTOTYPE, as_bytes(data), dtype))

    @classmethod
    def _from_loaded_core(cls, core: Core) -> Self:
        """Returns a new instance that holds `core`. Unlike `_from_core`, it calls `__new__`."""
        result = cls.__new__(cls)
        result._set_core(core)
        return result

    def _labelled_core(self) -> Core:
        """Returns a core with the same contents, whose label is the container's dtype.

        A view keeps the label of its file, so one that was opened as another dtype is copied.
        Saving a snapshot of the copy releases the GIL, as saving the view would.
        """
        core = self._core
        return core if core.is_labelled else core.copy().snapshot()


def parse_optional_dtype(dtype: object) -> str | None:
    return None if dtype is None else parse_dtype(dtype)


def as_bytes(data: bytes | bytearray | memoryview) -> bytes:
    return data if type(data) is bytes else memoryview(data).tobytes()


def reject_key_function(key: object) -> None:
    if key is not None:
        raise TypeError("there is no custom order, so key must be None")
