"""The interface of the extension module, whose source is in native/."""

from collections.abc import Iterator
from typing import Any, Literal, final

from ._batches import Batch, TypedBuffer

VERSION: str

@final
class Core:
    """One set, multiset, map or board of the C library. Each method is atomic.

    The keys of a board are its scores. A query takes any real number at its exact value, and a
    bound may be None for no limit. An `index` is an int or a slice, except in `pop_index`. A `part`
    is KEY, VALUE or ITEM from _views.py. Methods without a docstring do what the public method of
    that name does, and those ending in `_many` do it for each value of a batch.

    On a read-only core, every method that can change a core raises TypeError. A method that reads
    bytes or a file returns a negative status of the C library if it refuses them. _refusals.py
    turns that into an error.
    """

    def __new__(
        cls,
        kind: Literal["set", "multiset", "map", "board"],
        dtype: str | None,
        fusion: bool = False,
        worst_case: bool = False,
        /,
    ) -> Core:
        """Creates an empty core. If `dtype` is None, the core widens its dtype as needed."""

    @property
    def dtype(self) -> str: ...
    @property
    def widens(self) -> bool: ...
    @property
    def multi(self) -> bool: ...
    @property
    def fusion(self) -> bool: ...
    @property
    def worst_case(self) -> bool: ...
    @property
    def read_only(self) -> bool: ...
    @property
    def is_view(self) -> bool:
        """Whether the core answers from a frozen file."""
    @property
    def is_labelled(self) -> bool:
        """Whether saving records the dtype. Only a view can have another label: its file's."""
    @property
    def distinct(self) -> int: ...
    @property
    def memory_usage(self) -> int: ...

    # For every kind of core.
    def __len__(self) -> int: ...
    def __contains__(self, key: object, /) -> bool: ...
    def __getitem__(self, index: object, /) -> Any: ...
    def get_index(self, index: object, part: int, /) -> Any:
        """Returns one part of the entry at `index`, or a list of them for a slice."""
    def pop_index(self, index: object, /) -> Any:
        """Removes and returns the key at `index` or, in a map or a board, the pair."""
    def delete_index(self, index: object, /) -> object:
        """Removes the entries at `index`."""
    def rank(self, key: object, /) -> int:
        """Returns how many keys are less than `key`."""
    def rank_inclusive(self, key: object, /) -> int:
        """Returns how many keys are less than or equal to `key`."""

    def count_range(self, lo: object, hi: object, /) -> int: ...
    def remove_range(self, lo: object, hi: object, /) -> int: ...
    def islice(self, indices: slice, reverse: bool, part: int = 0, /) -> Iterator[Any]: ...
    def irange(
        self, lo: object, hi: object, includes_lo: bool, includes_hi: bool, reverse: bool, /
    ) -> Iterator[Any]: ...
    def empty_like(self, dtype: str | None = None, /) -> Core:
        """Returns an empty, writable core with the same kind and flags.

        Its dtype is fixed to `dtype`, or by default is this core's, and widens if that does.
        """

    def copy(self) -> Core: ...
    def clear(self) -> None: ...
    def check(self) -> bool: ...
    def invalidate_iterators(self) -> None:
        """Makes every unfinished iterator over this core raise RuntimeError."""
    def require_writable(self) -> None:
        """Raises TypeError if the core is read-only, for a write that may not reach the core."""
    def require_intact(self) -> None:
        """Raises ValueError for a damaged lazy view. Once a view has passed, it is not reread."""

    # For a set, a multiset or a map.
    def pred(self, key: object, /) -> Any | None: ...
    def floor(self, key: object, /) -> Any | None: ...
    def succ(self, key: object, /) -> Any | None: ...
    def higher(self, key: object, /) -> Any | None: ...

    # For a set, a multiset or a board.
    def serialize(self) -> bytes:
        """Returns the container in the C library's format."""
    def deserialize(self, data: bytes, dtype: str | None, /) -> Core | int:
        """Loads a new core from `data`: a board if this is one, or else a set or multiset."""

    def snapshot(self) -> Core:
        """Returns a read-only core with the present contents of this writable one."""

    def save(self, path: str | bytes, /) -> None: ...
    def load(self, path: str | bytes, dtype: str | None, /) -> Core | int: ...

    # For a set or a multiset.
    def add(self, key: object, /) -> None: ...
    def add_copies(self, key: object, count: object, /) -> None:
        """Adds `count` copies of `key` to a multiset."""
    def add_many(self, keys: Batch | Core, lenient: bool = False, times: int = 1, /) -> bool:
        """Adds every key `times` times, and returns whether they could all be stored.

        A value that cannot be stored is skipped if `lenient`. Otherwise it raises, and none is
        added.
        """

    def add_range(self, lo: int, hi: int, /) -> int: ...
    def discard(self, key: object, /) -> int:
        """Removes one copy of `key`, and returns how many it removed."""
    def discard_copies(self, key: object, count: object, /) -> int:
        """Removes up to `count` copies of `key`, and returns how many it removed."""
    def count(self, key: object, /) -> int: ...
    def counts(
        self, lo: object, hi: object, includes_lo: bool, limit: int, reverse: bool = False, /
    ) -> dict[Any, int]: ...
    def next_absent(self, key: object, /) -> int | None: ...
    def select_absent(self, rank: int, /) -> int | None:
        """Returns the absent integer at position `rank`, or None if there is no such position."""
    def quantile(self, q: float | list[float], method: str, /) -> Any:
        """Returns a number for a float `q`, or a TypedBuffer for a list.

        Returns None if the set is empty, `method` is unknown, or a `q` is not from 0 to 1.
        """

    def to_buffer(self) -> TypedBuffer:
        """Returns all the keys, in ascending order."""
    def contains_many(self, keys: Batch, /) -> TypedBuffer: ...
    def count_many(self, keys: Batch, /) -> TypedBuffer: ...
    def rank_many(self, keys: Batch, /) -> TypedBuffer: ...
    def count_range_many(self, lo: Batch, hi: Batch, /) -> TypedBuffer: ...
    def select_many(self, ranks: Batch, /) -> TypedBuffer: ...
    def neighbour_many(
        self, keys: Batch, above: bool, inclusive: bool, /
    ) -> tuple[TypedBuffer, bytearray]:
        """Returns the nearest key above or below each query, and a byte that is 1 if it exists."""

    def shrink(self) -> None: ...
    def combine(self, symbol: str, other: Core, in_place: bool = False, /) -> Core:
        """Applies one of `| & - ^` to two cores of the same kind and dtype."""

    def compare(self, symbol: str, other: Core, /) -> bool | None:
        """Tests whether this core equals `other` (=), is a subset (<) or is disjoint from it (!).

        Returns None if the dtypes differ.
        """

    def save_frozen(self, path: str | bytes, /) -> None: ...
    def open(self, path: str | bytes, dtype: str | None, lazy: bool, /) -> Core | int: ...
    def to_roaring(self, bits: int, /) -> bytes: ...
    def from_roaring(self, data: bytes, bits: int, max_keys: int, /) -> Core | int:
        """Reads a bitmap of the C library's raw keys into a plain set with this core's dtype."""

    def roaring_length(self, data: bytes | memoryview, bits: int, /) -> int: ...

    # For a map or a board. Here a board's `key` is a member, and its `value` a score.
    def get(self, key: object, default: object, /) -> Any: ...
    def pop_key(self, key: object, default: object, /) -> Any:
        """Removes `key` and returns its value, or returns `default` if it is absent."""
    def put(self, key: object, value: object, /) -> object:
        """Sets the value of a map's key, or the score of a board's member."""
    def setdefault(self, key: object, value: object, /) -> Any: ...
    def put_many(self, keys: Batch, values: Batch, /) -> None:
        """Sets every entry. A map's `values` must be a list."""
    def get_many(self, keys: Batch, default: object, /) -> list[Any]:
        """Returns the value of each key, or `default` where it is absent. Only for a map."""

    def next_absent_key(self, key: int, /) -> int:
        """Returns the smallest integer from `key` up that is not a key. Only for a map."""

    # For a board.
    def put_if(self, member: object, score: object, conditions: int, /) -> bool:
        """Sets a score under C's `conditions`, and returns whether the board changed."""

    def add_to_score(self, member: object, delta: object, /) -> Any | None:
        """Returns the sum, or None if another thread got in the way and it must be called again."""

    def position(self, member: object, score: object, /) -> int: ...
    def member_rank(self, member: object, reverse: bool, /) -> int | None:
        """Returns the rank of `member`, or None if it is absent."""
