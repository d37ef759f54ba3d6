"""Converts iterables and arrays to batches for the extension module, and its results back.

A batch is the many values of one call: a list, or a buffer of uint64, int64 or float64.
"""

import operator
import sys
from collections.abc import Iterable, Set
from contextlib import suppress
from typing import Any, TypeAlias

Batch: TypeAlias = list[Any] | memoryview
# The results of a batch query: their bytes, and the name of their dtype.
TypedBuffer: TypeAlias = tuple[bytearray, str]

_FORMAT_CODES: dict[str, Any] = {"uint64": "Q", "int64": "q", "float64": "d", "bool": "?"}
# For each NumPy `dtype.kind`, our dtype that holds all its values of up to 64 bits.
_DTYPE_OF_KIND = {"b": "uint64", "u": "uint64", "i": "int64", "f": "float64"}


def is_array(value: object) -> bool:
    """Returns whether `value` is a NumPy array, without importing NumPy, which is optional."""
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, numpy.ndarray)


def is_batch(value: Any) -> bool:
    """Returns whether a query's argument is many values rather than one."""
    if is_array(value):
        return bool(value.ndim > 0)
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def rereadable(values: Iterable[Any]) -> Iterable[Any]:
    """Returns `values`, or a list of them if it might not be possible to read them twice."""
    is_reusable = isinstance(values, list | range | Set) or hasattr(values, "__array__")
    return values if is_reusable else list(values)


def pack(values: Any, *, lenient: bool = False) -> Batch:
    """Converts an iterable or an array to a batch, without rounding any value.

    A masked value raises ValueError or, if `lenient`, becomes None.
    """
    if hasattr(type(values), "columns") and hasattr(values, "__array__"):
        name = type(values).__name__
        raise TypeError(f"a {name} is a table, not a collection of numbers: pass one column")
    array = _as_array(values)
    if array is None:
        return list(values)

    import numpy

    if array.dtype.kind in "mM" and array.size > 0:
        raise TypeError(f"a value of an array of {array.dtype} is not a real number")
    if type(array) is not numpy.ndarray and numpy.ma.is_masked(array):
        if not lenient:
            raise ValueError("a masked value cannot be a key")
        return list(array.ravel().tolist())
    flat = numpy.asarray(array).ravel()
    dtype = _DTYPE_OF_KIND.get(flat.dtype.kind)
    if dtype is None or flat.itemsize > 8 or flat.size == 0:
        return list(flat)
    batch: memoryview = flat.astype(dtype, copy=False).data.cast("B").cast(_FORMAT_CODES[dtype])
    return batch


def _as_array(values: Any) -> Any:
    """Returns `values` as a NumPy array if it is one, or is a column such as a pandas Series.

    Returns None for anything else, and for a column whose values the conversion might round.
    """
    if is_array(values):
        return values
    numpy = sys.modules.get("numpy")
    if numpy is None or not hasattr(values, "__array__") or not isinstance(values, Iterable):
        return None
    if getattr(getattr(values, "dtype", None), "kind", None) in ("m", "M"):
        raise TypeError(f"a value of a column of {values.dtype} is not a real number")  # type: ignore[attr-defined]
    with suppress(Exception):  # Each library raises its own errors when the conversion fails.
        array = numpy.asarray(values)
        # A column of integers with missing values may become floats, with NaN for the missing ones
        # and those from 2**53 up rounded. The comparison is false in both cases.
        if array.ndim == 1 and (array.dtype.kind != "f" or float(abs(array).max()) < 2**53):
            return array
    return None


def pack_ranks(ranks: Any) -> Batch:
    """Converts ranks to a batch. Raises TypeError unless they are all integers."""
    if is_array(ranks) and ranks.dtype.kind not in "iuO" and ranks.size > 0:
        raise TypeError(f"ranks must be integers, not {ranks.dtype}")
    batch = pack(ranks)
    is_integer_buffer = isinstance(batch, memoryview) and batch.format != "d"
    return batch if is_integer_buffer else list(map(operator.index, batch))


def unpack(results: TypedBuffer, like: Any, found: bytearray | None = None) -> Any:
    """Converts `results` to the form of the argument `like`: an array of its shape, or a list.

    Where `found` is 0, the array is masked and the list has None.
    """
    data, dtype = results
    if not is_array(like):
        values = memoryview(data).cast(_FORMAT_CODES[dtype]).tolist()
        if found is None:
            return values
        return [value if ok else None for value, ok in zip(values, found, strict=True)]

    import numpy

    array = numpy.frombuffer(data, dtype).reshape(like.shape)
    if found is None:
        return array
    return numpy.ma.MaskedArray(array, ~numpy.frombuffer(found, bool).reshape(like.shape))


def broadcast(lo: Any, hi: Any) -> tuple[Any, Any]:
    """Returns `lo` and `hi` as two lists or arrays of the same shape.

    At least one of the two must be many values.
    """
    lo, hi = (list(x) if is_batch(x) and not is_array(x) else x for x in (lo, hi))
    if is_array(lo) or is_array(hi):
        import numpy

        # Use object arrays, since NumPy would round a list that mixes large ints with floats.
        lo, hi = (x if is_array(x) else numpy.array(x, object) for x in (lo, hi))
        if numpy.ma.is_masked(lo) or numpy.ma.is_masked(hi):
            raise ValueError("a masked value cannot be a key")
        lo, hi = numpy.broadcast_arrays(lo, hi)
    elif not is_batch(lo):
        lo = [lo] * len(hi)
    elif not is_batch(hi):
        hi = [hi] * len(lo)
    elif len(lo) != len(hi):
        raise ValueError(f"there are {len(lo)} lower bounds but {len(hi)} upper bounds")
    return lo, hi
