"""What a snapshot reads, however its container changes, and what can be made from one."""

import bisect
import copy
import operator
import pickle
import random
import weakref
from collections import Counter

import numpy as np
import pytest

from fusionset import Leaderboard, SortedDict, SortedList, SortedMultiset, SortedSet

CLASSES = [SortedSet, SortedMultiset, SortedList, Leaderboard]
SPAN = 20_000


def make(cls, keys):
    """Returns a container of `keys`. On a leaderboard they are the scores."""
    return cls(dict(enumerate(keys))) if cls is Leaderboard else cls(keys)


def contents(ours):
    return ours.items()[:] if isinstance(ours, Leaderboard) else ours[:]


def change_sequence(ours, model, rng):
    """Makes one random change to a set, multiset or list, and returns the new sorted `model`."""
    key, i = rng.randrange(SPAN), rng.randrange(len(model) + 1)
    keys = [rng.randrange(SPAN) for _ in range(rng.choice([1, 30, 2000]))]
    choice = rng.randrange(100)
    if choice < 20:
        ours.add(key)
        model = [*model, key]
    elif choice < 45:
        ours.update(keys)
        model = model + keys
    elif choice < 60 and model:
        index = rng.choice([0, -1, i - 1])
        assert ours.pop(index) == model.pop(index)
    elif choice < 70 and model:
        ours.remove(model.pop(i - 1))
    elif choice < 80:
        ranks = slice(i, i + 500, rng.choice([1, 3]))
        del ours[ranks], model[ranks]
    elif choice < 88:
        ours.remove_range(key, key + 2000)
        model = [each for each in model if not key <= each <= key + 2000]
    elif choice < 96 and not isinstance(ours, SortedList):
        ours -= keys
        model = list((Counter(model) - Counter(keys)).elements())
    elif choice < 98:
        ours.shrink()
    else:
        ours.clear()
        model = []
    return sorted(set(model) if isinstance(ours, SortedSet) else model)


def check_sequence(snapshot, model, rng):
    assert snapshot.check() and len(snapshot) == len(model)
    assert list(snapshot) == snapshot[:] == np.asarray(snapshot).tolist() == model
    assert (list(reversed(snapshot)), snapshot[5::7]) == (model[::-1], model[5::7])
    keys = [rng.randrange(SPAN) for _ in range(rng.choice([5, 5000]))]
    ranks = [bisect.bisect_left(model, key) for key in keys]
    following = [model[rank] if rank < len(model) else None for rank in ranks]
    assert (snapshot.rank(keys), snapshot.rank(keys[0])) == (ranks, ranks[0])
    assert (snapshot.succ(keys), snapshot.succ(keys[0])) == (following, following[0])
    assert snapshot.contains(keys) == list(map(operator.eq, keys, following))
    assert snapshot.count_range(keys, SPAN) == [len(model) - rank for rank in ranks]
    assert snapshot.select(range(len(model))) == model
    assert list(snapshot.irange(keys[0])) == model[ranks[0] :]
    if model:
        assert snapshot.quantile(0.5, method="lower") == model[(len(model) - 1) // 2]
    if isinstance(snapshot, SortedMultiset):
        assert snapshot.counts() == Counter(model)


def run_with_snapshots(ours, model, change, check):
    """Keeps snapshots of several ages through random changes, and drops them in any order."""
    rng, kept = random.Random(24), []
    for _ in range(300):
        model = change(ours, model, rng)
        if rng.random() < 0.2:
            kept.append((ours.snapshot(), model.copy()))
        if len(kept) > 5:
            check(*kept.pop(rng.randrange(len(kept))), rng)
    check(ours, model, rng)
    assert len(kept) == 5
    for snapshot, old_model in kept:
        check(snapshot, old_model, rng)


def test_a_set_against_a_model(cls, dtype, fusion):
    run_with_snapshots(cls(dtype=dtype, fusion=fusion), [], change_sequence, check_sequence)


def test_a_list_against_a_model():
    run_with_snapshots(SortedList(), [], change_sequence, check_sequence)


def ranked(model):
    return sorted(model.items(), key=lambda pair: pair[::-1])


def change_board(ours, model, rng):
    member, score, choice = rng.randrange(SPAN), rng.randrange(1000), rng.randrange(100)
    if choice < 20:
        ours[member] = model[member] = score
    elif choice < 45:
        scores = {rng.randrange(SPAN): rng.randrange(1000) for _ in range(rng.choice([30, 2000]))}
        ours.update(scores)
        model.update(scores)
    elif choice < 60:
        model[member] = model.get(member, 0) + score - 10
        assert ours.add(member, score - 10) == model[member]
    elif choice < 75:
        assert ours.pop(member, None) == model.pop(member, None)
    elif choice < 85 and model:
        last = ranked(model)[-1][0]
        assert ours.popitem() == (last, model.pop(last))
    elif choice < 98:
        ranks = slice(score, score + 500, rng.choice([1, 3]))
        del ours[ranks]
        for each, _ in ranked(model)[ranks]:
            del model[each]
    else:
        ours.clear()
        model.clear()
    return model


def check_board(snapshot, model, rng):
    pairs = ranked(model)
    assert snapshot.check() and snapshot == model
    assert list(snapshot.items()) == snapshot[:] == pairs
    assert snapshot.top(3) == pairs[::-1][:3]
    assert snapshot.count_range(0, 500) == sum(0 <= score <= 500 for score in model.values())
    for rank in rng.sample(range(len(pairs)), min(20, len(pairs))):
        member, score = pairs[rank]
        assert snapshot.rank(member) == snapshot.position(member, score) == rank
        assert snapshot[member] == score


def test_a_board_against_a_model():
    run_with_snapshots(Leaderboard(), {}, change_board, check_board)


@pytest.mark.parametrize("size", [0, 3, 10_000])
@pytest.mark.parametrize("cls", CLASSES)
def test_it_outlives_its_container(cls, size):
    ours = make(cls, range(size))
    expected, snapshot, container = contents(ours), ours.snapshot(), weakref.ref(ours)
    ours.remove_range(1, size // 2)
    ours.__init__()
    del ours
    assert container() is None
    assert contents(snapshot) == expected and snapshot.check()
    keys = iter(snapshot)
    del snapshot
    assert list(keys) == list(range(size))


@pytest.mark.parametrize("size", [3, 10_000])
@pytest.mark.parametrize("cls", CLASSES)
def test_iterators_are_not_disturbed(cls, size):
    ours = make(cls, range(size))
    keys = iter(ours)
    assert next(keys) == 0
    old_keys = iter(ours.snapshot())
    assert list(keys) == list(range(1, size))
    assert next(old_keys) == 0
    ours.remove_range(0, size // 2)
    assert list(old_keys) == list(range(1, size))


@pytest.mark.parametrize("size", [0, 3, 10_000])
@pytest.mark.parametrize("cls", [SortedList, Leaderboard])
def test_it_keeps_its_dtype_when_the_container_widens(cls, size):
    def add(container, number):
        container.update({10**6: number} if cls is Leaderboard else [number])

    ours, saved = make(cls, range(size)), []
    for number in -1, 0.5, 7:
        saved.append((ours.snapshot(), ours.to_bytes(), repr(contents(ours))))
        add(ours, number)
    assert [snapshot.dtype for snapshot, _, _ in saved] == ["uint64", "int64", "float64"]
    for snapshot, data, text in saved:
        assert (snapshot.to_bytes(), repr(contents(snapshot))) == (data, text)
    widening = saved[0][0].copy()
    add(widening, -1)
    assert widening.dtype == "int64"


@pytest.mark.parametrize("size", [3, 10_000])
@pytest.mark.parametrize("cls", CLASSES)
def test_its_copies_are_writable_and_independent(cls, size, tmp_path):
    ours = make(cls, range(-1, size))
    snapshot, expected = ours.snapshot(), contents(ours)
    assert (pickle.dumps(snapshot), snapshot.to_bytes()) == (pickle.dumps(ours), ours.to_bytes())
    ours.clear()
    snapshot.save(tmp_path / "file")
    copies = [snapshot.copy(), copy.copy(snapshot), copy.deepcopy(snapshot), cls(snapshot)]
    copies += [pickle.loads(pickle.dumps(snapshot)), cls.load(tmp_path / "file")]
    for other in copies:
        assert (type(other), other.dtype, contents(other)) == (cls, "int64", expected)
        assert other.remove_range(None, None) == size + 1
    assert contents(snapshot) == expected


@pytest.mark.parametrize("size", [30, 30_000])
@pytest.mark.parametrize("name", ["or", "and", "sub", "xor"])
def test_it_is_an_operand_on_either_side(cls, name, size):
    plain, in_place = getattr(operator, f"__{name}__"), getattr(operator, f"__i{name}__")
    left, right = set(range(0, size, 2)), set(range(0, size, 3))
    a, b = cls(left, fusion=True), cls(right)
    old_a, old_b = a.snapshot(), b.snapshot()
    results = [plain(x, y) for x, y in [(old_a, old_b), (old_a, b), (a, old_b), (old_a, right)]]
    assert all(result.fusion for result in results)
    for result in *results, plain(left, old_b), in_place(a, old_b):
        assert list(result) == sorted(plain(left, right))
        result.clear()
    assert list(in_place(b, old_b)) == sorted(plain(right, right))
    assert (list(old_a), list(old_b)) == (sorted(left), sorted(right))


@pytest.mark.parametrize("size", [30, 30_000])
def test_comparisons(cls, size):
    ours = cls(range(size))
    before, same = ours.snapshot(), ours.snapshot()
    assert before == same == ours == set(range(size))
    ours.add(size)
    assert before != ours and before < ours and ours.snapshot() > before
    assert before.isdisjoint((ours - before).snapshot()) and not before.isdisjoint(same)


def test_the_operators_of_lists_and_boards_give_writable_results():
    numbers, board = SortedList([2, 1]).snapshot(), Leaderboard({1: 5}).snapshot()
    results = [operator.add(numbers, numbers), 2 * numbers, board | {2: 6}, {2: 6} | board]
    assert results == [[1, 1, 2, 2]] * 2 + [{1: 5, 2: 6}] * 2
    assert [result.remove_range(None, None) for result in results] == [4, 4, 2, 2]


def test_roaring_bitmaps_and_absent_keys(dtype):
    ours = SortedSet(range(10_000), dtype)
    snapshot, expected = ours.snapshot(), ours.to_roaring()
    ours.remove(7)
    assert snapshot.to_roaring() == expected
    if dtype != "float64":
        assert (snapshot.next_absent(0), ours.next_absent(0)) == (10_000, 7)


@pytest.mark.parametrize("cls", CLASSES)
def test_repr_and_a_snapshot_of_a_snapshot(cls):
    ours = make(cls, [-1, 2])
    snapshot = ours.snapshot()
    assert repr(snapshot) == f"<read-only {ours!r}>"
    assert snapshot.snapshot() is snapshot is not ours


def test_a_subclass_keeps_its_type_and_attributes():
    class Tagged(SortedSet):
        __slots__ = ("slot",)

        def __init__(self, tag):
            super().__init__([1, 2])
            self.tag = self.slot = tag

    ours = Tagged("old")
    snapshot = ours.snapshot()
    ours.__init__("new")
    assert (type(snapshot), snapshot.tag, snapshot.slot) == (Tagged, "old", "old")


def test_the_containers_that_have_none():
    assert not hasattr(SortedDict, "snapshot")
    with pytest.raises(ValueError, match="worst_case=True has no snapshots"):
        SortedSet([1], worst_case=True).snapshot()
