"""Makes random calls on sets and multisets, and compares the results with a model.

The models are sortedcontainers' SortedList, collections.Counter and set.
"""

import math
import operator
import random
import sys
from collections import Counter

import numpy as np
import pytest
from sortedcontainers import SortedList

from fusionset import SortedMultiset, SortedSet

EDGE_KEYS = {
    "uint64": [0, 1, 2**53, 2**53 + 1, 2**63 - 1, 2**63, 2**64 - 2, 2**64 - 1],
    "int64": [-(2**63), 1 - 2**63, -1, 0, 1, 2**53, 2**53 + 1, 2**63 - 1],
    "float64": [-math.inf, -sys.float_info.max, -5e-324, -0.0, 0.0, 5e-324, 0.1, math.inf],
}


def random_key(rng, dtype):
    if rng.random() < 0.1:
        return rng.choice(EDGE_KEYS[dtype])
    size = rng.getrandbits(rng.choice([5, 10, 63]))
    value = size if dtype == "uint64" else rng.choice([size, -size])
    return value / 8 if dtype == "float64" else value


def neighbours(model, key):
    left, right = model.bisect_left(key), model.bisect_right(key)
    ranks = {"pred": left - 1, "floor": right - 1, "succ": left, "higher": right}
    return {name: model[i] if 0 <= i < len(model) else None for name, i in ranks.items()}


def count_range(model, lo, hi):
    return max(0, model.bisect_right(hi) - model.bisect_left(lo))


def random_slice(rng, n):
    ends = [rng.choice([None, rng.randint(-n - 3, n + 3)]) for _ in range(2)]
    return slice(*ends, rng.choice([None, 1, -1, 3, -7]))


def test_scalar_calls(cls, dtype, fusion):
    rng = random.Random(1)
    ours, model = cls(dtype=dtype, fusion=fusion), SortedList()

    def add(key):
        if cls is SortedMultiset or key not in model:
            model.add(key)

    for step in range(2500):
        key, other = random_key(rng, dtype), random_key(rng, dtype)
        action = rng.random()
        if action < 0.6:
            ours.add(key)
            add(key)
        elif action < 0.65:
            keys = [random_key(rng, dtype) for _ in range(rng.randrange(30))]
            ours.update(keys[:5], iter(keys[5:]))
            for each in keys:
                add(each)
        elif action < 0.9:
            ours.discard(key)
            model.discard(key)
        elif model:
            index = rng.randrange(-len(model), len(model))
            assert ours[index] == ours.select(index % len(model)) == model[index]
            assert ours.pop(index) == model.pop(index)

        assert len(ours) == len(model)
        assert (key in ours) == ours.contains(key) == (key in model)
        assert ours.count(key) == model.count(key)
        assert ours.rank(key) == ours.bisect_left(key) == model.bisect_left(key)
        assert ours.bisect_right(key) == model.bisect_right(key)
        assert ours.count_range(key, other) == count_range(model, key, other)
        for name, expected in neighbours(model, key).items():
            assert getattr(ours, name)(key) == expected
        if key in model:
            assert ours.index(key) == model.index(key)

        if step % 50 == 0:
            keys, index_slice = list(model), random_slice(rng, len(model))
            assert list(ours) == keys
            assert list(reversed(ours)) == keys[::-1]
            assert ours[index_slice] == keys[index_slice]
            assert (
                list(ours.islice(index_slice.start, index_slice.stop))
                == keys[index_slice.start : index_slice.stop]
            )
            inclusive = (rng.random() < 0.5, rng.random() < 0.5)
            irange_args = (
                rng.choice([None, key]),
                rng.choice([None, other]),
                inclusive,
                step % 100 == 0,
            )
            assert list(ours.irange(*irange_args)) == list(model.irange(*irange_args))
            if step % 1000 == 500:
                del ours[index_slice], keys[index_slice]
                model = SortedList(keys)


@pytest.mark.parametrize("size", [0, 1, 3000])
@pytest.mark.parametrize("form", ["list", "array"])
def test_batches(cls, dtype, fusion, size, form):
    rng = random.Random(size)
    keys = [random_key(rng, dtype) for _ in range(size)]
    model = SortedList(keys if cls is SortedMultiset else set(keys))
    queries = [random_key(rng, dtype) for _ in range(1100)] + EDGE_KEYS[dtype]

    def batch(values, kind=dtype):
        return values if form == "list" else np.array(values, kind)

    def query(name, *arguments):
        answers = getattr(ours, name)(*arguments)
        return answers if form == "list" else answers.tolist()

    ours = cls(batch(keys), dtype, fusion=fusion)
    assert query("rank", batch(queries)) == [model.bisect_left(key) for key in queries]
    assert query("contains", batch(queries)) == [key in model for key in queries]
    assert query("select", batch(list(range(len(model))), "int32")) == list(model)
    assert query("count_range", batch(queries), batch(queries[::-1])) == [
        count_range(model, lo, hi) for lo, hi in zip(queries, queries[::-1], strict=True)
    ]
    expected = [neighbours(model, key) for key in queries]
    for name in expected[0]:
        assert query(name, batch(queries)) == [each[name] for each in expected]
        assert query(name, batch([])) == []


@pytest.mark.parametrize(
    ("symbol", "method"),
    [("or", "union"), ("and", "intersection"), ("sub", "difference"), ("xor", None)],
)
@pytest.mark.parametrize(("left", "right"), [(0, 0), (500, 20), (20, 500), (300, 300)])
def test_algebra(cls, dtype, symbol, method, left, right):
    rng = random.Random(left)
    xs, ys = ([random_key(rng, dtype) for _ in range(n)] for n in (left, right))
    x, y = (Counter(keys if cls is SortedMultiset else set(keys)) for keys in (xs, ys))
    apply = getattr(operator, f"__{symbol}__")
    expected = sorted(((x - y) + (y - x) if symbol == "xor" else apply(x, y)).elements())

    a, b = cls(xs, dtype), cls(ys, dtype, fusion=True)
    for operand in b, ys, np.array(ys, dtype):
        assert list(apply(a, operand)) == expected
        assert list(getattr(a, method or "symmetric_difference")(operand)) == expected
        target = a.copy()
        assert getattr(operator, f"__i{symbol}__")(target, operand) is target
        assert list(target) == expected
    assert list(apply(xs, b)) == expected
    assert list(getattr(operator, f"__i{symbol}__")(b, b)) == (
        sorted(y.elements()) if symbol in ("or", "and") else []
    )
    assert list(a) == sorted(x.elements())


@pytest.mark.parametrize("name", ["eq", "ne", "lt", "le", "gt", "ge"])
def test_comparisons(name, dtype):
    rng = random.Random(2)
    compare = getattr(operator, name)
    for _ in range(300):
        xs, ys = (rng.choices(range(3), k=rng.randrange(5)) for _ in range(2))
        lefts = [(SortedSet(xs), set(xs)), (SortedMultiset(xs), xs), (set(xs), set(xs))]
        rights = [(SortedSet(ys, dtype), set(ys)), (SortedMultiset(ys, dtype), ys)]
        for a, x in lefts:
            for b, y in rights:
                assert compare(a, b) == compare(Counter(x), Counter(y))
                assert b.isdisjoint(a) == set(x).isdisjoint(y)
