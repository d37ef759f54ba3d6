"""Compares SortedList and SortedDict with sortedcontainers, call by call.

Also tests what is particular to ours: widening the dtype, and the lifetime of a dict's values.
"""

import gc
import math
import operator
import pickle
import random
import sys
import weakref
from collections import abc
from decimal import Decimal

import numpy as np
import pytest
import sortedcontainers

from fusionset import SortedDict, SortedList

VALUE_GENERATORS = {
    "unsigned": lambda rng: rng.choice([rng.randrange(40), rng.getrandbits(64)]),
    "signed": lambda rng: rng.randrange(-40, 40),
    "float": lambda rng: rng.randrange(-40, 40) / 4,
}


def outcome(call, container):
    """Returns the repr of a call's result, or the type of the error that it raises."""
    try:
        result = call(container)
    except (IndexError, KeyError, NotImplementedError, ValueError) as error:
        return type(error)
    return repr(list(result) if isinstance(result, abc.Iterator) else result)


def shared_calls(rng, x, y, i, j):
    inclusive = (rng.random() < 0.5, rng.random() < 0.5)
    return [
        lambda c: (x in c, len(c), c.key, c.bisect_left(x), c.bisect_right(value=x), c.bisect(0.3)),
        lambda c: c.index(x),
        lambda c: c.index(x, i, j),
        lambda c: c.irange(x, y, inclusive, i < 0),
        lambda c: c.irange(maximum=math.inf, minimum=x),
        lambda c: c.islice(i, j, reverse=j < 0),
        lambda c: c.copy(),
        reversed,
    ]


def list_calls(rng, x, y, i, j):
    index_slice = slice(i, j, rng.choice([None, -1, 3]))
    compare = getattr(operator, rng.choice(["eq", "ne", "lt", "le", "gt", "ge"]))
    return [
        *[lambda c: c.add(x)] * 8,
        lambda c: c.update([x, y, x]),
        lambda c: c.discard(x),
        lambda c: c.remove(x),
        lambda c: c.pop(i),
        lambda c: c.count(x),
        lambda c: (c[i], c[index_slice]),
        lambda c: c.__delitem__(i),
        lambda c: c.__delitem__(index_slice),
        lambda c: (c + [x], [y] + c, c * (i % 3), 2 * c, c * -1),  # noqa: RUF005
        lambda c: c.__iadd__([x]),
        lambda c: len(c) < 9 and c.__imul__(i % 4),
        lambda c: [compare(c, other) for other in (list(c), tuple(c[:i]), [x], c + [y])],  # noqa: RUF005
        lambda c: (compare(list(c), c), c == set(c)),
        lambda c: c.append(x),
        lambda c: c.extend([x]),
        lambda c: c.insert(0, x),
        lambda c: c.__setitem__(0, x),
        lambda c: c.reverse(),
    ]


def dict_calls(rng, x, y, i, j):
    index_slice = slice(i, j, rng.choice([None, -1, 3]))
    view = operator.methodcaller(rng.choice(["keys", "values", "items"]))
    return [
        *[lambda c: c.__setitem__(x, str(i))] * 8,
        lambda c: c.update({x: None, y: [i]}),
        lambda c: c.update([(x, 1), (x, 2)]),
        lambda c: c.setdefault(x, j),
        lambda c: c.__delitem__(x),
        lambda c: c[x],
        lambda c: (c.get(x), c.get(y, 0), c.get("x")),
        lambda c: c.pop(x),
        lambda c: c.pop(x, None),
        lambda c: c.popitem(i),
        lambda c: (c.peekitem(), c.peekitem(i)),
        lambda c: (
            view(c),
            list(view(c)),
            list(reversed(view(c))),
            view(c)[index_slice],
            view(c)[i],
        ),
        lambda c: (x in c.keys(), None in c.values(), (x, None) in c.items()),  # noqa: SIM118
        lambda c: view(c).__delitem__(index_slice),
        lambda c: view(c).__delitem__(i),
        lambda c: (list(c.keys() & {x, y}), c.keys() == set(c), c.keys().index(x)),
        lambda c: (c | {x: 0}, {x: 0, y: 1} | c, c == dict(c), dict(c) != c, c == {x: 0}),
        lambda c: c.__ior__({y: 0}),
        lambda c: (c.fromkeys([x, y], 7), type(c)(None, c)),
    ]


@pytest.mark.parametrize("random_value", VALUE_GENERATORS.values(), ids=VALUE_GENERATORS)
@pytest.mark.parametrize(("cls", "calls"), [(SortedList, list_calls), (SortedDict, dict_calls)])
def test_every_call_gives_what_sortedcontainers_gives(cls, calls, random_value):
    rng = random.Random(6)
    ours, reference = cls(), getattr(sortedcontainers, cls.__name__)()
    for _ in range(6000):
        arguments = (
            rng,
            random_value(rng),
            random_value(rng),
            rng.randint(-12, 12),
            rng.randint(-12, 12),
        )
        call = rng.choice(shared_calls(*arguments) + calls(*arguments))
        assert outcome(call, ours) == outcome(call, reference), call.__code__.co_firstlineno
        assert repr(ours) == repr(reference)
    assert ours.check()


def constructors_and_adders():
    return [
        (SortedList, SortedList.add),
        (SortedList, lambda c, x: c.update([x])),
        (SortedDict.fromkeys, SortedDict.setdefault),
        (SortedDict.fromkeys, lambda c, x: c.update({x: None})),
    ]


@pytest.mark.parametrize(("make", "add"), constructors_and_adders())
def test_the_dtype_widens_if_every_value_stays_exact(make, add):
    model = list(range(0, 3000, 2))
    ours = make(model)
    for value, dtype in (7.0, "uint64"), (-1, "int64"), (2**63, "float64"), (0.5, "float64"):
        add(ours, value)
        model = sorted([*model, value])
        assert (ours.dtype, list(ours)) == (dtype, model)
    ours.clear()
    add(ours, 2**64 - 1)
    assert list(ours) == [2**64 - 1]


@pytest.mark.parametrize(("make", "add"), constructors_and_adders())
@pytest.mark.parametrize(
    ("existing", "new", "error"),
    [
        ([2**64 - 1], -1, OverflowError),
        ([0, 2**53 + 1, 2**60], 0.5, ValueError),
        ([0.5], 2**53 + 1, ValueError),
        ([1], 2**64 + 1, OverflowError),
        ([1], math.nan, ValueError),
        ([1], "1", TypeError),
    ],
)
def test_a_value_that_no_wider_dtype_fits_is_refused_and_changes_nothing(
    make, add, existing, new, error
):
    ours = make(existing)
    before, keys = (repr(ours), ours.dtype), iter(ours)
    with pytest.raises(error, match=str(new)):
        add(ours, new)
    assert ((repr(ours), ours.dtype), list(keys)) == (before, existing)


def test_widening_keeps_copies_and_survives_saving():
    ours = pickle.loads(pickle.dumps(SortedList([3, 3, 1])))
    ours = SortedList.from_bytes(ours.to_bytes())
    ours.add(-0.5)
    assert repr(ours) == "SortedList([-0.5, 1.0, 3.0, 3.0])"


def test_the_error_names_the_value_that_no_dtype_holds():
    with pytest.raises(ValueError, match=r"101\.10 has no exact float64"):
        SortedList([Decimal("101.25"), Decimal("101.10")])


def test_numpy_picks_the_same_dtype_as_for_a_plain_list():
    for values in [1, 5], [-1], [0.5], [2**63]:
        ours, reference = np.array(SortedList(values)), np.array(values)
        assert (ours.dtype, ours.tolist()) == (reference.dtype, values)


def test_there_is_no_key_function():
    for call in lambda: SortedList([1], key=abs), lambda: SortedDict(abs, {1: 2}):
        with pytest.raises(TypeError, match="key must be None"):
            call()
    assert isinstance(SortedList(key=None), abc.MutableSequence)
    assert not isinstance(SortedDict(), abc.Hashable)


def test_a_dict_finds_neighbours_ranges_and_batches():
    ours = SortedDict({1: "a", 3: "b", 5: "c"})
    found = [ours.pred(3), ours.floor(3), ours.succ(3.5), ours.higher(5)]
    assert found == [(1, "a"), (3, "b"), (5, "c"), None]
    assert ours.get_many([5, 4, -1, "x", 1.0], "-") == ["c", "-", "-", "-", "a"]
    assert (ours.rank(4), ours.count_range(2, None), ours.remove_range(0, 3)) == (2, 2, 2)
    assert ours == {5: "c"}


def test_values_may_change_during_iteration_but_keys_may_not():
    ours = SortedDict.fromkeys(range(300), 0)
    for key, value in ours.items():
        if key < 299:
            ours[key + 1] = value + 1
    assert list(ours.values()) == list(range(300))
    with pytest.raises(RuntimeError, match="changed during iteration"):
        for key in ours:
            del ours[key]


def test_a_subclass_may_override_missing():
    class Zeros(SortedDict):
        def __missing__(self, key):
            return 0

    ours = Zeros()
    ours[3] += 2
    assert (ours[9], ours.get(9), ours.pop(9, None), ours) == (0, None, None, {3: 2})


def test_no_reference_to_a_value_leaks():
    rng, value = random.Random(7), object()
    before = sys.getrefcount(value)
    ours = SortedDict()
    for step in range(3000):
        ours.update(dict.fromkeys(rng.sample(range(-step // 1000, 60), 3), value))
        ours[step / 2000 // 1 / 2] = ours.setdefault(rng.randrange(60), value)
        arguments = rng, rng.randrange(60), rng.randrange(60), rng.randint(-9, 9), 12
        outcome(rng.choice(dict_calls(*arguments) + shared_calls(*arguments)), ours)
        ours.get_many([1, 2], value), ours.floor(30), ours.remove_range(50, 52)
        with pytest.raises(OverflowError):
            ours.update({1: value, 10**400: value})
    assert sys.getrefcount(value) == before + ours.values().count(value)
    del ours
    assert sys.getrefcount(value) == before


@pytest.mark.parametrize("link", [lambda d: d, lambda d: [d.keys()], iter])
def test_cycles_are_freed(link):
    class Tracked:
        pass

    ours = SortedDict({0: Tracked()})
    weak_reference = weakref.ref(ours[0])
    ours[1] = link(ours)
    del ours
    gc.collect()
    assert weak_reference() is None


def test_a_cycle_is_printed_and_pickled():
    ours = SortedDict({2.5: "a"})
    ours[1] = ours
    loaded = pickle.loads(pickle.dumps(ours))
    assert loaded[1] is loaded
    assert repr(loaded) == "SortedDict({1.0: ..., 2.5: 'a'})"


def test_the_finalizer_of_a_value_may_change_the_dict():
    ours = SortedDict()

    class ClearsOnDelete:
        def __del__(self):
            ours.clear()

    for drop in [
        lambda: ours.update(dict.fromkeys(range(500))),
        lambda: ours.__setitem__(3, None),
        lambda: ours.remove_range(0, 400),
        lambda: ours.popitem(),
        ours.clear,
    ]:
        ours.update({key: ClearsOnDelete() for key in range(500)})
        drop()
        assert len(ours) == 0


@pytest.mark.parametrize("link", [lambda d: d, iter])
def test_deep_nesting_is_freed_without_recursion(link):
    innermost = set()
    ours = SortedDict({0: innermost})
    for _ in range(50_000):
        ours = SortedDict({0: link(ours)})
    weak_reference = weakref.ref(innermost)
    del ours, innermost
    assert weak_reference() is None
