"""A sorted collection read as a sequence: length, membership, indices and iteration."""

from collections.abc import Iterator, Sequence
from typing import Any, SupportsIndex, TypeVar, overload

from ._native import Core

Key = TypeVar("Key", bound=float)

# Iterators fetch keys in blocks that double, so that a short scan stays cheap.
_FIRST_BLOCK = 16
_LARGEST_BLOCK = 4096


class SortedSequence(Sequence[Key]):
    # `__init__` may replace the core at any moment, so each method reads this once.
    _core: Core

    def __len__(self) -> int:
        return len(self._core)

    def __contains__(self, key: object) -> bool:
        core = self._core
        try:
            return core.contains(key)
        except (OverflowError, TypeError, ValueError):
            key = core.dtype.find(key)
            return key is not None and core.contains(key)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Key: ...
    @overload
    def __getitem__(self, index: slice) -> list[Key]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        core = self._core
        return core.dtype.unpack(core.slice(index)) if type(index) is slice else core.at(index)

    def __iter__(self) -> Iterator[Key]:
        return self.islice()

    def __reversed__(self) -> Iterator[Key]:
        return self.islice(reverse=True)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        if copy is False:
            raise ValueError("a set cannot be viewed as an array without a copy")
        core = self._core
        return numpy.asarray(numpy.frombuffer(core.slice(slice(None)), core.dtype.name), dtype)

    def bisect_left(self, key: float) -> int:
        """How many keys are less than `key`."""
        return self._core.rank(key)

    def bisect_right(self, key: float) -> int:
        """How many keys are less than or equal to `key`."""
        return self._core.rank_after(key)

    def index(self, value: object, start: int | None = 0, stop: int | None = None) -> int:
        """The first position of `value` from `start` up to `stop`, or ValueError."""
        core = self._core
        key = core.dtype.find(value)
        if key is not None:
            first, end, _ = slice(start, stop).indices(len(core))
            first = max(first, core.rank(key))
            if first < end and core.dtype.unpack(core.slice(slice(first, first + 1))) == [key]:
                return first
        raise ValueError(f"{value!r} is not in the set")

    def islice(
        self, start: int | None = None, stop: int | None = None, reverse: bool = False
    ) -> Iterator[Key]:
        """Iterates over the keys of `self[start:stop]`."""
        core = self._core
        version = core.version
        return _scan(core, version, range(len(core))[start:stop], reverse)

    def irange(
        self,
        minimum: float | None = None,
        maximum: float | None = None,
        inclusive: tuple[bool, bool] = (True, True),
        reverse: bool = False,
    ) -> Iterator[Key]:
        """Iterates over the keys from `minimum` to `maximum`. None leaves that end open."""
        core = self._core
        version = core.version
        start, stop = 0, len(core)
        if minimum is not None:
            start = core.rank(minimum) if inclusive[0] else core.rank_after(minimum)
        if maximum is not None:
            stop = core.rank_after(maximum) if inclusive[1] else core.rank(maximum)
        return _scan(core, version, range(start, stop), reverse)


def _scan(core: Core, version: int, ranks: range, reverse: bool) -> Iterator[Any]:
    """Yields the keys at `ranks`, for as long as the core stays at `version`."""
    size = _FIRST_BLOCK
    while ranks and core.version == version:
        block, ranks = (ranks[-size:], ranks[:-size]) if reverse else (ranks[:size], ranks[size:])
        keys = core.dtype.unpack(core.slice(slice(block.start, block.stop)))
        for key in reversed(keys) if reverse else keys:
            if core.version != version:
                break
            yield key
        size = min(2 * size, _LARGEST_BLOCK)
    if core.version != version:
        raise RuntimeError("the set changed during iteration")
