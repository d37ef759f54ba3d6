"""Adds a `range` to a core without making a list of its values.

A plain set of integers takes consecutive values as one range, and values with a small step as a
Roaring bitmap. The C library reads both 64 values at a time. Floats and multisets are never stored
as bitmaps, so they take the values in chunks.
"""

import struct
from collections.abc import Iterator
from functools import cache
from itertools import accumulate

from ._native import Core
from ._numbers import INTEGER_RANGES

# A list is faster for a range of up to this many values.
MAX_SHORT_LENGTH = 256
_MAX_LENGTH = 2**36  # The limit of fs_insert_range in the C library.
_CHUNK_SIZE = 2**14
# With a larger step, a Roaring container has too few values to repay the cost of making it.
_MAX_BITMAP_STEP = 512
# These two are part of the Roaring format.
_COOKIE_WITHOUT_RUNS = 12346
_MAX_ARRAY_LENGTH = 4096


def add_range(core: Core, values: range, lenient: bool) -> bool:
    """Adds all `values` to `core`. If one cannot be stored, it raises and adds none.

    If `lenient`, it skips such values instead. Returns whether every value was stored.
    """
    core.require_writable()
    if values[_MAX_LENGTH:]:
        raise OverflowError(f"{values} has more than 2**36 values")
    values = _ascending(values)
    if core.multi or core.dtype == "float64" or values.step > _MAX_BITMAP_STEP:
        return _add_in_chunks(core, values, lenient)
    integers = INTEGER_RANGES[core.dtype]
    fitting = _clip(values, integers[0], integers[-1])
    if fitting != values and not lenient:
        first_unfit = values[len(fitting)] if values[0] in integers else values[0]
        return core.add_many([first_unfit])  # This raises the error that names the value.
    if fitting and fitting.step == 1:
        core.add_range(fitting[0], fitting[-1])
    elif fitting:
        # The C library's key for an integer is its distance from the dtype's smallest one.
        keys = range(fitting.start - integers[0], fitting.stop - integers[0], fitting.step)
        bitmap = core.from_roaring(_to_roaring(keys), 64, len(keys))
        assert isinstance(bitmap, Core)
        core.add_many(bitmap)
    return fitting == values


def intersect_with_range(core: Core, values: range) -> Core:
    """Returns a plain set of the keys of `core` that are in `values`.

    The time depends on the size of `core`, and not on the length of `values`.
    """
    keys, values = Core("set", core.dtype), _ascending(values)
    if not values:
        return keys
    keys.add_many(core)
    keys.remove_range(None, values[0] - 1)
    keys.remove_range(values[-1] + 1, None)
    if values.step == 1 and core.dtype != "float64":
        return keys
    candidates = keys.empty_like()
    _add_values_near_keys(candidates, values, keys, slice(0, len(keys)))
    return keys.combine("&", candidates)


def is_in_range(key: float, values: range) -> bool:
    """Returns `key in values`, without the linear search that Python makes for a float."""
    return key % 1 == 0 and int(key) in values


def _add_values_near_keys(target: Core, values: range, keys: Core, ranks: slice) -> None:
    """Adds a part of `values` to `target`: at least those that are among `keys[ranks]`.

    Where the keys are dense it adds all the values between them, and elsewhere it tests each key.
    """
    count = ranks.stop - ranks.start
    if count <= MAX_SHORT_LENGTH:
        target.add_many([key for key in keys[ranks] if is_in_range(key, values)])
        return
    values = _clip(values, int(keys[ranks.start]), int(keys[ranks.stop - 1]))
    values_per_word = 1 if keys.dtype == "float64" else max(64 // values.step, 1)
    if not values[count * values_per_word :]:
        add_range(target, values, lenient=True)
        return
    middle = ranks.start + count // 2
    _add_values_near_keys(target, values, keys, slice(ranks.start, middle))
    _add_values_near_keys(target, values, keys, slice(middle, ranks.stop))


def _ascending(values: range) -> range:
    return values if values.step > 0 else values[::-1]


def _clip(values: range, lo: int, hi: int) -> range:
    """Returns the part of an ascending range from `lo` to `hi`, both included."""
    below = -((values.start - lo) // values.step)
    up_to_hi = (hi - values.start) // values.step + 1
    return values[max(below, 0) : max(up_to_hi, 0)]


def _add_in_chunks(core: Core, values: range, lenient: bool) -> bool:
    if len(values) <= _CHUNK_SIZE:
        return core.add_many(list(values), lenient)
    # The values are collected separately, so that a bad one leaves the core unchanged.
    staging, all_fit = core.empty_like(), True
    for start in range(0, len(values), _CHUNK_SIZE):
        all_fit &= staging.add_many(list(values[start : start + _CHUNK_SIZE]), lenient)
    core.add_many(staging)
    return all_fit


def _to_roaring(keys: range) -> bytes:
    """Returns an ascending range of keys in the portable 64-bit Roaring format."""
    buckets = list(_split(keys, 2**32))
    pieces = [struct.pack("<Q", len(buckets))]
    for bucket in buckets:
        parts = list(_split(bucket, 2**16))
        containers = [_to_container(part) for part in parts]
        offsets = accumulate(map(len, containers[:-1]), initial=8 + 8 * len(parts))
        pieces.append(struct.pack("<III", bucket[0] >> 32, _COOKIE_WITHOUT_RUNS, len(parts)))
        pieces += (struct.pack("<HH", part[0] >> 16 & 0xFFFF, len(part) - 1) for part in parts)
        pieces.append(struct.pack(f"<{len(parts)}I", *offsets))
        pieces += containers
    return b"".join(pieces)


def _split(keys: range, span: int) -> Iterator[range]:
    """Splits an ascending range at each multiple of `span`, which is a power of two."""
    while keys:
        part = _clip(keys, keys[0], keys[0] | (span - 1))
        yield part
        keys = keys[len(part) :]


def _to_container(keys: range) -> bytes:
    """Returns the Roaring array or bitset of keys that differ only in their low 16 bits."""
    first, length = keys[0] & 0xFFFF, len(keys) * keys.step
    if len(keys) <= _MAX_ARRAY_LENGTH:
        return _full_array()[first : first + length : keys.step].tobytes()
    # This sum of a geometric series has a 1 at each multiple of the step.
    bits = ((1 << length) - 1) // ((1 << keys.step) - 1)
    return (bits << first).to_bytes(2**16 // 8, "little")


@cache
def _full_array() -> memoryview:
    """Returns every 16-bit value in ascending order, each stored as little-endian."""
    return memoryview(struct.pack(f"<{2**16}H", *range(2**16))).cast("H")
