"""Checks that numbers never wrap or round, whatever type or array layout they are passed in."""

import bisect
import contextlib
import decimal
import math
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from fusionset import SortedList, SortedMultiset, SortedSet

# Each row has a set's dtype, a value that it cannot hold, a NumPy dtype that can, and the error.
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
    """Yields the same values in the same order, in several memory layouts.

    These include read-only, strided, masked, column-major, byte-swapped and unaligned arrays.
    """
    read_only = array.copy()
    read_only.flags.writeable = False
    yield from (array, read_only, np.repeat(array, 2)[::2], array[::-1].copy()[::-1])
    yield from (np.ma.array(array), np.asfortranarray(array.reshape(2, -1)))
    if array.dtype != object:
        yield array.astype(array.dtype.newbyteorder())
        yield np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1)


@pytest.mark.parametrize(
    ("dtype", "bad", "array_dtype", "error"), REFUSED, ids=lambda x: str(x)[:22]
)
def test_a_bad_value_is_named_in_the_error_and_changes_nothing(cls, dtype, bad, array_dtype, error):
    ours = cls([0, 1, 2], dtype)
    scalars = [bad, np.array(bad, array_dtype), np.array(bad, array_dtype)[()]]
    batches = [[7, bad, 8, 9], [7.0, bad], *layouts(np.array([7, bad, 8, 9], array_dtype))]
    queries = [getattr(ours, name) for name in QUERIES] + [lambda x: ours.count_range(0, x)]
    changes = [lambda x: cls(x, dtype), lambda x: ours.update([5], x), ours.__ior__]
    changes += [lambda x: ours.__init__(x, dtype)]

    # A query on a real number has an answer, which test_queries_take_the_exact_value checks.
    raising_queries = [] if error is not TypeError and bad == bad else queries
    scalar_calls = [ours.add, *([ours.irange, *raising_queries] if raising_queries else [])]
    for values, calls in (scalars, scalar_calls), (batches, changes + raising_queries):
        for value in values:
            for call in calls:
                with pytest.raises(error, match=re.escape(str(bad))):
                    call(value)

    assert bad not in ours
    assert ours.count(bad) == 0
    assert ours.contains([1, bad, 5]) == [True, False, False]
    assert ours.contains(np.array([1, bad, 5], array_dtype)).tolist() == [True, False, False]
    assert ours != {0, 1, bad}
    assert not ours.issuperset([bad])
    assert list(ours & {1, bad}) == [1]
    ours.discard(bad)
    ours -= {bad}
    with pytest.raises(KeyError):
        ours.remove(bad)
    assert list(ours) == [0, 1, 2]


@pytest.mark.parametrize("array_dtype", ["u1", "i2", "u8", "i8", "f2", "f4", "f8", "g", "O"])
def test_every_array_layout_gives_the_same_results(cls, dtype, array_dtype):
    values = [9, 0, 100, 3, 9, 41]
    ours = cls(values, dtype)
    for array in layouts(np.array(values, array_dtype)):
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


def test_an_inexact_value_in_the_middle_of_an_array_is_refused():
    with pytest.raises(ValueError, match=str(2**53 + 1)):
        SortedSet(np.array([0, 2**53 + 1, 2**60]), "float64")


def test_a_huge_int_is_shown_in_hex_in_the_error():
    with pytest.raises(OverflowError, match="0x1000"):
        SortedSet([2**100_000])


def test_masked_values_are_refused(dtype):
    ours, masked = SortedSet([0, 2], dtype), np.ma.array([1, 2], mask=[False, True])
    for call in ours.update, ours.rank, ours.select, lambda x: ours.count_range(x, 5):
        with pytest.raises(ValueError, match="masked"):
            call(masked)
    with pytest.raises(ValueError, match="masked"):
        ours.add(np.ma.masked)
    assert ours.contains(masked).tolist() == [False, False]
    assert list(ours) == [0, 2]


@pytest.mark.parametrize("array_dtype", ["M8[ns]", "m8[ns]", "complex", "U1"])
def test_arrays_that_are_not_of_real_numbers_are_refused(array_dtype):
    with pytest.raises(TypeError, match="not a real number"):
        SortedSet(np.array([1]).astype(array_dtype))


def test_integers_that_round_to_one_float_are_distinct_keys():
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


def test_a_dtype_may_have_any_numpy_spelling():
    for dtype, spellings in {
        "uint64": [np.ulonglong, "u8", "<u8", "Q", np.dtype(">u8")],
        "int64": [np.longlong, "i8", "longlong", np.dtype("q")],
        "float64": [np.double, "f8", "d", "double"],
    }.items():
        assert {SortedSet(dtype=spelling).dtype for spelling in spellings} == {dtype}
    for spelling in "u4", "M8[s]", "no such name", "u8,,", str, abs, np.uint64(1):
        with pytest.raises(ValueError, match="dtype must be"):
            SortedSet(dtype=spelling)


@pytest.mark.parametrize("cls", [SortedSet, SortedMultiset, SortedList])
def test_count_takes_an_array_or_a_list(cls, dtype):
    ours, fives = cls([0, 5, 5, 7], dtype=dtype), 1 if cls is SortedSet else 2
    counts = ours.count(np.array([[5, 9], [-1, 7]]))
    assert (counts.dtype, counts.tolist()) == ("int64", [[fives, 0], [0, 1]])
    assert ours.count([5.0, 5.5, math.nan, "5", None]) == [fives, 0, 0, 0, 0]
    assert ours.count(np.ma.array([5, 7], mask=[True, False])).tolist() == [0, 1]
    assert (ours.count(np.array(5)), ours.count((5, 7)), ours.count([])) == (fives, 0, [])


def around(*numbers):
    """Yields each number, and the integers, floats and a fraction next to it."""
    for number in numbers:
        yield from (number - 1, number, number + 1, number + Fraction(1, 3))
        yield from (
            math.nextafter(number, direction) for direction in (-math.inf, number, math.inf)
        )


EDGE_VALUES = [
    *around(0, 2**53, -(2**53), 2**63, -(2**63), 2**64),
    2**64 - 1025,
    1.5,
    -1.5,
    math.inf,
]
EDGE_VALUES += [
    -math.inf,
    10**400,
    -(10**400),
    Decimal("0.1"),
    Decimal("-1e-400"),
    Decimal(2**53 + 1),
]


def test_queries_take_the_exact_value(dtype):
    ours = SortedSet(dtype=dtype)
    for value in EDGE_VALUES:
        with contextlib.suppress(OverflowError, ValueError):
            ours.add(value)
    keys = list(ours)
    assert len(keys) > 10
    forms = [EDGE_VALUES, np.array([x for x in EDGE_VALUES if type(x) is float])]
    forms += [np.array([x for x in EDGE_VALUES if type(x) is int and -(2**63) <= x < 2**63])]
    for values in forms:
        plain = values if values is EDGE_VALUES else values.tolist()
        left, right = (
            [search(keys, x) for x in plain] for search in (bisect.bisect_left, bisect.bisect)
        )
        padded = [*keys, None]
        expected = {
            "rank": left,
            "contains": [a < b for a, b in zip(left, right, strict=True)],
            "pred": [padded[i - 1] for i in left],
            "floor": [padded[i - 1] for i in right],
            "succ": [padded[i] for i in left],
            "higher": [padded[i] for i in right],
        }
        for name, answers in expected.items():
            batch = getattr(ours, name)(values)
            assert (batch if values is EDGE_VALUES else batch.tolist()) == answers
            assert [getattr(ours, name)(x) for x in values] == answers
        assert list(ours.count_range(-math.inf, values)) == right
        assert [list(ours.irange(x, math.inf)) for x in values] == [keys[i:] for i in left]


def test_a_strict_decimal_context_is_respected():
    with decimal.localcontext(traps=[decimal.FloatOperation]):
        assert SortedSet([Decimal(2**53 + 1)]).rank(Decimal("1e30")) == 1


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([], "uint64"),
        ([2.0], "uint64"),
        ([-1], "int64"),
        ([1.5], "float64"),
        ([-1, 2**63], "float64"),
    ],
)
def test_the_default_dtype_is_the_first_that_holds_the_values(cls, values, expected):
    for form in values, iter(values), np.array(values), SortedMultiset(values, "float64"):
        ours = cls(form)
        assert (ours.dtype, list(ours)) == (expected, values)
    assert cls(range(-40_000, 5)).dtype == "int64"


def test_values_that_no_one_dtype_holds_are_refused():
    with pytest.raises(OverflowError, match="-1 is out of range") as refusal:
        SortedSet([-1, 2**64 - 1])
    assert "has no exact float64 value" in refusal.value.__notes__[0]


class Column:
    """Stands in for a pandas Series, which must not be read one value at a time."""

    def __init__(self, array, values=None):
        self.array, self.values = array, values

    def __array__(self, dtype=None, copy=None):
        return self.array

    def __iter__(self):
        return iter(self.values)


def test_columns_are_read_as_arrays_unless_that_rounds():
    ours = SortedSet(Column(np.array([5, 2**53])))
    assert ours.rank(Column(np.array([-1, 6]))) == [0, 1]
    with_missing = Column(np.array([2.0**53, math.nan]), [2**53 + 1, None])
    assert ours.contains(with_missing) == [False, False]
    assert ours.contains(Column(np.array([2.0**53]), [2**53 + 1])) == [False]
    assert ours.contains(np.array(["5"])).tolist() == [False]


def test_dates_and_data_frames_are_refused_with_a_clear_error():
    class Frame(Column):
        columns = (0, 1)

    ours, dates = SortedSet([1]), np.array([1], "M8[s]")
    for call in ours.contains, ours.isdisjoint, ours.issuperset, ours.intersection, SortedSet:
        for values, cause in (dates, "datetime64"), (Column(dates), "datetime64"):
            with pytest.raises(TypeError, match=cause):
                call(values)
        with pytest.raises(TypeError, match="Frame is a table"):
            call(Frame(np.eye(2), [0, 1]))
