"""The public classes, with the methods that make, change and save them."""

import os
from collections.abc import Iterable, MutableSet
from typing import Any, ClassVar, Self, SupportsIndex, TypeAlias

from . import _dtypes
from ._algebra import Algebra, keys_of
from ._native import Core
from ._sequence import Key

Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]


class Collection(Algebra[Key]):
    _MULTI: ClassVar[bool]

    def __init__(
        self,
        iterable: Iterable[Key] | None = None,
        dtype: object = "uint64",
        *,
        fusion: bool = False,
    ) -> None:
        """Holds the values of an iterable or a NumPy array.

        `dtype` is uint64, int64 or float64, by name or as a NumPy type. With `fusion`, searches
        use the paper's dynamic fusion nodes, which give the same answers more slowly.
        """
        kind = _dtypes.parse(dtype)
        core = Core(kind, kind.code, self._MULTI, fusion)
        if iterable is not None:
            core.add_many(keys_of(iterable, core))
        self._adopt(core)

    @property
    def dtype(self) -> str:
        """The type of the keys: "uint64", "int64" or "float64"."""
        return self._core.dtype.name

    @property
    def fusion(self) -> bool:
        """Whether searches use the paper's dynamic fusion nodes."""
        return self._core.fusion

    def add(self, value: Key) -> None:
        """Adds a key. A multiset adds another copy of one that it has."""
        self._core.add(value)

    def update(self, *iterables: Iterable[Key]) -> None:
        """Adds every value or, if one of them cannot be a key, none."""
        core = self._core
        core.add_many(b"".join([keys_of(iterable, core) for iterable in iterables]))

    def discard(self, value: object) -> None:
        """Removes one copy of `value`, if there is one."""
        self._discard(value)

    def remove(self, value: object) -> None:
        """Removes one copy of `value`, or raises KeyError."""
        if not self._discard(value):
            raise KeyError(value)

    def pop(self, index: SupportsIndex = -1) -> Key:
        """Removes and returns the key at `index`, by default the largest, or raises IndexError."""
        key: Key = self._core.pop(index)
        return key

    def __delitem__(self, index: SupportsIndex | slice) -> None:
        if isinstance(index, slice):
            self._core.slice(index, True)
        else:
            self._core.pop(index)

    def clear(self) -> None:
        """Removes every key."""
        self._core.clear()

    def save(self, path: Path) -> None:
        """Writes the C library's format, dtype included, replacing any old file in one step."""
        self._core.save(os.fspath(path))

    @classmethod
    def load(cls, path: Path, dtype: object = None) -> Self:
        """Reads a saved set, with the dtype that it had.

        Asking for another is a ValueError, except that uint64 gives the C library's raw keys. An
        unlabelled file has no dtype of its own: it is read as `dtype`, by default uint64.
        """
        result = cls.__new__(cls)
        with open(path, "rb") as file:
            result._restore(file.read(), dtype)
        return result

    def __getstate__(self) -> tuple[bytes, str, dict[str, Any]]:
        attributes = dict(vars(self))
        core = attributes.pop("_core")
        return core.serialize(), core.dtype.name, attributes

    def __setstate__(self, state: tuple[bytes, str, dict[str, Any]]) -> None:
        data, dtype, attributes = state
        self._restore(data, dtype)
        vars(self).update(attributes)

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self._core.memory_usage

    def __repr__(self) -> str:
        core = self._core
        keys = core.dtype.unpack(core.slice(slice(None)))
        dtype = "" if core.dtype is _dtypes.UINT64 else f", dtype={core.dtype.name!r}"
        fusion = ", fusion=True" if core.fusion else ""
        return f"{type(self).__name__}({keys}{dtype}{fusion})"

    def _discard(self, value: object) -> bool:
        core = self._core
        try:
            return core.discard(value)
        except (OverflowError, TypeError, ValueError):
            key = core.dtype.find(value)
            return key is not None and core.discard(key)

    def _restore(self, data: bytes, dtype: object) -> None:
        wanted = None if dtype is None else _dtypes.parse(dtype)

        def choose(label: int) -> tuple[_dtypes.Dtype, str]:
            kind = _dtypes.of_saved(label, wanted)
            return kind, kind.code

        core = Core.deserialize(data, choose)
        if core.multi != self._MULTI:
            saved = "SortedMultiset" if core.multi else "SortedSet"
            raise ValueError(f"a saved {saved} cannot be loaded as a {type(self).__name__}")
        self._adopt(core)

    def _adopt(self, core: Core) -> None:
        old: Core | None = getattr(self, "_core", None)
        self._core = core
        if old is not None:
            old.retire()


class SortedSet(Collection[Key], MutableSet[Key]):
    """A set of 64-bit numbers in ascending order, with rank, select and predecessor search."""

    __module__ = "fusionset"  # Pickles name the class by its public path.
    _MULTI = False


class SortedMultiset(Collection[Key]):
    """Like `SortedSet`, but keeps duplicates. Lengths, ranks and ranges count every copy."""

    __module__ = "fusionset"
    _MULTI = True
