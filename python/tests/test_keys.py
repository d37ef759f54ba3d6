"""Keys never wrap or round, however they arrive."""

import math
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from fusionset import SortedSet

REFUSED = [
    ("uint64", -1, "int8", OverflowError),
    ("uint64", -1.0, "float32", OverflowError),
    ("uint64", 2**64, "object", OverflowError),
    ("uint64", 2.0**64, "float64", OverflowError),
    ("uint64", math.inf, "float16", OverflowError),
    ("uint64", 1.5, "float64", ValueError),
    ("uint64", math.nan, "float64", ValueError),
    ("int64", 2**63, "uint64", OverflowError),
    ("int64", 2.0**63, "float64", OverflowError),
    ("int64", -(2**63) - 1, "object", OverflowError),
    ("int64", -0.5, "longdouble", ValueError),
    ("int64", Fraction(1, 3), "object", ValueError),
    ("float64", math.nan, "float64", ValueError),
    ("float64", math.nan, "float32", ValueError),
    ("float64", 2**53 + 1, "int64", ValueError),
    ("float64", 2**63 - 1, "int64", ValueError),
    ("float64", 2**64 - 1, "uint64", ValueError),
    ("float64", 2**1024, "object", OverflowError),
    ("float64", Decimal("0.1"), "object", ValueError),
    ("float64", "1", "object", TypeError),
    ("uint64", b"1", "object", TypeError),
    ("uint64", 1j, "object", TypeError),
]
QUERIES = ["rank", "pred", "floor", "succ", "higher"]


def layouts(array):
    """The same values in the same order, stored in every awkward way."""
    read_only = array.copy()
    read_only.flags.writeable = False
    yield from (array, read_only, np.repeat(array, 2)[::2], array[::-1].copy()[::-1])
    yield from (np.ma.array(array), np.asfortranarray(array.reshape(2, -1)))
    if array.dtype != object:
        yield array.astype(array.dtype.newbyteorder())
        yield np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1)


@pytest.mark.parametrize(("dtype", "bad", "stored", "error"), REFUSED, ids=lambda x: str(x)[:22])
def test_a_bad_value_is_named_and_changes_nothing(cls, dtype, bad, stored, error):
    ours = cls([0, 1, 2], dtype)
    scalars = [bad, np.array(bad, stored), np.array(bad, stored)[()]]
    batches = [[7, bad, 8, 9], [7.0, bad], *layouts(np.array([7, bad, 8, 9], stored))]
    queries = [getattr(ours, name) for name in QUERIES] + [lambda x: ours.count_range(0, x)]
    changes = [lambda x: cls(x, dtype), lambda x: ours.update([5], x), ours.__ior__]
    changes += [lambda x: ours.__init__(x, dtype)]

    for values, calls in (scalars, [ours.add, ours.irange, *queries]), (batches, changes + queries):
        for value in values:
            for call in calls:
                with pytest.raises(error, match=re.escape(str(bad))):
                    call(value)

    assert bad not in ours
    assert ours.count(bad) == 0
    assert ours.contains([1, bad, 5]) == [True, False, False]
    assert ours.contains(np.array([1, bad, 5], stored)).tolist() == [True, False, False]
    assert ours != {0, 1, bad}
    assert not ours.issuperset([bad])
    assert list(ours & {1, bad}) == [1]
    ours.discard(bad)
    ours -= {bad}
    with pytest.raises(KeyError):
        ours.remove(bad)
    assert list(ours) == [0, 1, 2]


@pytest.mark.parametrize("stored", ["u1", "i2", "u8", "i8", "f2", "f4", "f8", "g", "O"])
def test_awkward_arrays_match_clean_ones(cls, dtype, stored):
    values = [9, 0, 100, 3, 9, 41]
    ours = cls(values, dtype)
    for array in layouts(np.array(values, stored)):
        assert cls(array, dtype) == ours
        for name in [*QUERIES, "contains"]:
            answers = getattr(ours, name)(array)
            assert answers.shape == array.shape
            assert answers.ravel().tolist() == getattr(ours, name)(values)
        assert array.ravel().tolist() == values


def test_equal_numbers_are_one_key(dtype):
    ones = [1, 1.0, True, np.True_, np.uint8(1), np.float32(1), np.array(1), Fraction(1)]
    ours = SortedSet([*ones, Decimal(1)], dtype)
    assert list(ours) == [1]
    assert type(ours[0]) is (float if dtype == "float64" else int)
    assert all(one in ours and ours.floor(one) == 1 for one in ones)
    assert 1 + 0j in ours


def test_rounding_between_the_extremes_of_an_array():
    with pytest.raises(ValueError, match=str(2**53 + 1)):
        SortedSet(np.array([0, 2**53 + 1, 2**60]), "float64")


def test_a_huge_int_is_named():
    with pytest.raises(OverflowError, match="0x1000"):
        SortedSet([2**100_000])


def test_masked_values_are_refused(dtype):
    ours, holes = SortedSet([0, 2], dtype), np.ma.array([1, 2], mask=[False, True])
    for call in ours.update, ours.rank, ours.select, lambda x: ours.count_range(x, 5):
        with pytest.raises(ValueError, match="masked"):
            call(holes)
    with pytest.raises(ValueError, match="masked"):
        ours.add(np.ma.masked)
    assert ours.contains(holes).tolist() == [False, False]
    assert list(ours) == [0, 2]


@pytest.mark.parametrize("stored", ["M8[ns]", "m8[ns]", "complex", "U1"])
def test_arrays_of_other_things_are_refused(stored):
    with pytest.raises(TypeError, match="not a real number"):
        SortedSet(np.array([1]).astype(stored))


def test_integers_past_a_double_are_two_keys():
    pair = [2**53, 2**53 + 1]
    for values in pair, np.array(pair), [float(pair[0]), pair[1]]:
        assert list(SortedSet(values)) == pair
    assert SortedSet(pair).count_range([0.0, pair[1]], np.array(pair[1])).tolist() == [2, 1]


def test_nan_is_refused_and_negative_zero_is_zero():
    ours = SortedSet(dtype=float)
    with pytest.raises(ValueError, match="nan"):
        ours.add(math.nan)
    ours.update([1.0, -0.0, 0.0])
    assert repr(ours) == "SortedSet([0.0, 1.0], dtype='float64')"


def test_ways_to_name_a_dtype(dtype):
    for name in dtype, np.dtype(dtype), getattr(np, dtype):
        ours = SortedSet([1], name)
        assert ours.dtype == dtype
        assert np.asarray(ours).dtype.type is ours.select(np.array([0])).dtype.type
        assert np.asarray(ours).dtype == dtype
    with pytest.raises(ValueError, match="int32"):
        SortedSet(dtype=np.int32)
