"""Packs iterables and NumPy arrays into buffers for the library, and unpacks its answers."""

import operator
from array import array
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from ._dtypes import UINT64, Dtype, is_array


def is_batch(value: Any) -> bool:
    """Whether a query's argument is many values rather than one."""
    if is_array(value):
        return bool(value.ndim > 0)
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def pack(values: Any, dtype: Dtype) -> memoryview:
    """Every value as `dtype`, or an error that names one that does not fit."""
    if is_array(values):
        return _pack_array(values, dtype)
    values = list(values)
    if set(map(type, values)) == {float if dtype.integers is None else int}:
        with suppress(OverflowError):  # The slow way names the culprit. The core refuses NaN.
            return memoryview(array(dtype.code, values))
    return memoryview(array(dtype.code, map(dtype.exact, values)))


def pack_possible(values: Any, dtype: Dtype) -> tuple[memoryview, list[bool] | None]:
    """The values that could be keys and, unless that is all of them, which those are."""
    if not is_array(values):
        values = list(values)
    with suppress(OverflowError, TypeError, ValueError):
        packed = pack(values, dtype)
        if dtype.integers is not None or packed == packed:  # Only NaN differs from itself.
            return packed, None
    found = [dtype.find(value) for value in (values.flat if is_array(values) else values)]
    packed = pack((key for key in found if key is not None), dtype)
    return packed, [key is not None for key in found]


def pack_ranks(ranks: Any) -> memoryview:
    """Ranks as uint64. Like indices, they must be integers."""
    if not is_array(ranks):
        ranks = list(map(operator.index, ranks))
    elif ranks.dtype.kind not in "iuO" and ranks.size > 0:
        raise TypeError(f"ranks must be integers, not {ranks.dtype}")
    try:
        return pack(ranks, UINT64)
    except OverflowError as error:
        raise IndexError(f"rank {error}") from None


def _pack_array(values: Any, dtype: Dtype) -> memoryview:
    import numpy

    if type(values) is not numpy.ndarray and numpy.ma.is_masked(values):
        raise ValueError("a masked value cannot be a key")
    source = numpy.asarray(values).ravel()
    if source.dtype == dtype.name:
        return source.data
    if source.dtype.kind not in "biuf" or source.size == 0:
        return pack(iter(source), dtype)

    # Once both extremes fit nothing can wrap, and a round trip shows what was rounded.
    with numpy.errstate(all="ignore"):
        dtype.exact(source.min())
        dtype.exact(source.max())
        converted = source.astype(dtype.name)
        for rounded in source[converted.astype(source.dtype) != source]:
            dtype.exact(rounded)
    return converted.data


def unpack(batch: bytearray, code: str, like: Any, found: bytearray | None = None) -> Any:
    """Answers in the form of the queries `like`: an array of the same shape, or else a list.

    Where `found` is 0, an array is masked and a list has None.
    """
    if not is_array(like):
        answers = memoryview(batch).cast(code).tolist()  # type: ignore[call-overload]
        if found is None:
            return answers
        return [answer if ok else None for answer, ok in zip(answers, found, strict=True)]

    import numpy

    # By kind and size: "q" would be numpy.longlong, which is not always numpy.int64.
    kind = numpy.dtype(code).str
    answers = numpy.frombuffer(batch, kind).reshape(like.shape)
    if found is None:
        return answers
    return numpy.ma.MaskedArray(answers, ~numpy.frombuffer(found, bool).reshape(like.shape))


def broadcast(lo: Any, hi: Any) -> tuple[Any, Any]:
    """Two batches of one shape, from two arguments of which at least one is a batch."""
    lo, hi = (list(x) if is_batch(x) and not is_array(x) else x for x in (lo, hi))
    if is_array(lo) or is_array(hi):
        import numpy

        # As objects, since NumPy would round a list that mixes large ints with other numbers.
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
