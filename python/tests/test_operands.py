"""Tests operations and comparisons whose operand is a range or a set of another dtype."""

import operator
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import fusionset
from fusionset import SortedList, SortedMultiset, SortedSet

OPERATIONS = [
    (operator.or_, operator.ior, operator.or_),
    (operator.and_, operator.iand, operator.and_),
    (operator.sub, operator.isub, operator.sub),
    (operator.xor, operator.ixor, lambda a, b: (a - b) + (b - a)),
]
DTYPES = ["uint64", "int64", "float64"]
COMPARISONS = [operator.eq, operator.le, operator.lt, operator.ge, operator.gt]
# The limits of the dtypes, and a boundary between two buckets of a Roaring bitmap.
EDGES = [-(2**63), 0, 2**32, 2**53, 2**63, 2**64]


def fits(value, dtype):
    if dtype == "float64":
        return float(value) == value
    lowest = -(2**63) if dtype == "int64" else 0
    return value % 1 == 0 and lowest <= value < lowest + 2**64


def draw_range(rng, edge):
    step = rng.choice([1, 1, 1, 2, 3, 15, 16, 64, 512, 513, 2**40])
    length = rng.choice([0, 1, 256, 257, 1000, 6000])
    start = edge - step * rng.choice([0, length, length // 2]) + rng.randint(-2, 2)
    return range(start, start + step * length, step)[:: rng.choice([1, -1])]


def draw_set(rng, values, dtype):
    """Returns a set or multiset with those `values` that fit, and its model."""
    cls = rng.choice([SortedSet, SortedSet, SortedMultiset])
    keys = [value for value in values if fits(value, dtype)]
    model = Counter(keys if cls is SortedMultiset else set(keys))
    return cls(keys, dtype, fusion=rng.random() < 0.2), model


def draw_similar(rng, values, edge):
    """Returns values that often equal `values`, or are nearly a subset or a superset of them."""
    values = list(values)
    return rng.choice(
        [
            values,
            values[:-1],
            values[: len(values) // 5],
            values + values[-300:],
            [*values, *draw_range(rng, edge)],
            [*values[:300], *values[-1:], 0.5, *EDGES],
            [value + 1 for value in values] + values[-1:] * rng.randint(0, 1),
            list(draw_range(rng, edge)),
        ]
    )


def result_dtypes(ours, operand):
    """Returns the dtypes that a new set may take. For any but ours, one must hold the operand."""
    is_storable = any(all(fits(value, dtype) for value in operand) for dtype in DTYPES)
    return [ours.dtype, *DTYPES] if is_storable else [ours.dtype]


def assert_gives(expected, dtypes, operation, left, right):
    """Checks that the result is in the first of `dtypes` that holds it, or else is refused."""
    if dtype := next((d for d in dtypes if all(fits(key, d) for key in expected)), None):
        result = operation(left, right)
        assert (list(result), result.dtype) == (sorted(expected.elements()), dtype)
        assert result.check()
    else:
        before = list(left)
        with pytest.raises((OverflowError, ValueError)):
            operation(left, right)
        assert list(left) == before


def assert_matches(ours, model, other, other_model):
    if isinstance(ours, SortedSet):
        other_model = Counter(set(other_model))
    for operation, in_place, on_models in OPERATIONS:
        expected = on_models(model, other_model)
        assert_gives(expected, result_dtypes(ours, other_model), operation, ours, other)
        assert_gives(expected, [ours.dtype], in_place, ours.copy(), other)
    assert ours.isdisjoint(other) == model.keys().isdisjoint(other_model)
    assert ours.issubset(other) == (model <= other_model)
    assert ours.issuperset(other) == (model >= other_model)


@pytest.mark.parametrize("edge", EDGES)
def test_ranges_match_a_model(dtype, edge):
    rng = random.Random(f"{dtype} {edge}")
    for _ in range(20):
        values = draw_range(rng, edge)
        ours, model = draw_set(rng, draw_similar(rng, values, edge), dtype)
        assert_matches(ours, model, values, Counter(values))
        assert_gives(
            Counter(values) - model, result_dtypes(ours, values), operator.sub, values, ours
        )


@pytest.mark.parametrize("edge", EDGES)
@pytest.mark.parametrize("other_dtype", DTYPES)
def test_sets_of_any_dtype_match_a_model(dtype, other_dtype, edge):
    rng = random.Random(f"{dtype} {other_dtype} {edge}")
    for _ in range(8):
        values = draw_range(rng, edge)
        both = rng.sample([values, draw_similar(rng, values, edge)], 2)
        ours, model = draw_set(rng, both[0], dtype)
        other, other_model = draw_set(rng, both[1], other_dtype)
        assert_matches(ours, model, other, other_model)
        for compare in COMPARISONS:
            assert compare(ours, other) == compare(model, other_model)


@pytest.mark.parametrize("operation", [operator.or_, operator.xor])
@pytest.mark.parametrize(
    ("a", "b", "dtype"),
    [({1}, {-1}, "int64"), ({1}, {0.5}, "float64"), ({-1}, {2**63}, "float64")],
)
def test_a_new_set_takes_a_dtype_that_holds_both_operands(cls, operation, a, b, dtype):
    for left, right in (a, b), (b, a):
        ours = cls(left, fusion=True)
        results = [operation(ours, form(right)) for form in (cls, SortedList, set, list, iter)]
        for result in [*results, operation(right, ours), ours.union([], right)]:
            assert (type(result), result.dtype, result.fusion) == (cls, dtype, True)
            assert list(result) == sorted(a | b)
        assert list(right - ours) == list(right)


def test_keys_that_cancel_out_need_not_fit_the_result(cls):
    unsigned, floats = cls([2**53 + 1, 2**63]), cls([-1, 2**63])
    assert list(unsigned ^ floats) == list(floats ^ unsigned) == [-1, 2**53 + 1]


@pytest.mark.parametrize("operation", [operator.ior, operator.ixor])
def test_an_operation_in_place_keeps_the_dtype(cls, operation):
    ours = cls([1])
    with pytest.raises(OverflowError, match="-1 is out of range for uint64"):
        operation(ours, cls([-1, 5]))
    assert (list(ours), ours.dtype) == ([1], "uint64")


@pytest.mark.parametrize("step", [1, 2, 7, 15, 16, 17, 512])
@pytest.mark.parametrize(("dtype", "start"), [("uint64", 2**32 - 99_999), ("int64", -99_999)])
def test_a_range_may_fill_many_containers_of_a_bitmap(dtype, start, step):
    values = range(start, start + 400_000, step)
    assert list(SortedSet(values, dtype)) == list(values)


@pytest.mark.parametrize("step", [1, 3, -3, 1000])
def test_a_range_of_any_length_may_be_searched(cls, dtype, step):
    keys = [*range(2000), *range(2**20, 2**40, 2**30), 2**62]
    ours, values = cls(keys, dtype), range(-(10**400), 10**400)[::step]
    assert list(ours & values) == [key for key in keys if key in values]
    assert list(ours - values) == [key for key in keys if key not in values]
    assert (ours.issubset(values), ours.issuperset(values)) == (step == 1, False)


def test_infinities_and_fractions_are_in_no_range():
    others = [float("-inf"), -0.5, 2.5, float("inf")]
    assert list(SortedSet([*others, *range(999)]) - range(-(10**400), 10**400)) == others


def test_an_error_names_the_smallest_value_that_does_not_fit():
    for values, dtype, smallest in [
        (range(-5, 999), "uint64", -5),
        (range(2**63 - 999, 2**63 + 999, 3), "int64", 2**63),
    ]:
        for operand in values, SortedSet(values):
            with pytest.raises(OverflowError, match=f"^{smallest} is out of range for {dtype}"):
                SortedSet([1], dtype).update(operand)


# An array of the keys would take 800 MB, and each set takes under 20 MB.
DENSE_OPERANDS = """
import resource
from fusionset import SortedSet

resource.setrlimit(resource.RLIMIT_AS, (250 * 2**20,) * 2)
n = 10**8
ours, signed = SortedSet(range(n)), SortedSet(range(n), "int64")
assert len(ours | signed) == len(signed & ours) == n and not ours ^ signed
assert ours == signed and ours >= signed and ours.issubset(range(2**64))
assert ours.issuperset(range(0, n, 2)) and ours.isdisjoint(range(n, 3 * n))
signed.add(-1)
assert SortedSet(signed).dtype == "int64" and not ours - signed
ours.add(2**62)
assert len(ours & range(0, 2**64, 2)) == n // 2 + 1
ours.difference_update(range(1, n, 2), range(10, 2**64))
assert list(ours) == [0, 2, 4, 6, 8]
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
def test_dense_operands_need_only_the_memory_of_their_bitmaps():
    folder = Path(fusionset.__file__).parents[1]
    subprocess.run([sys.executable, "-c", DENSE_OPERANDS], cwd=folder, check=True)
