"""Compares Leaderboard with a model: a dict that is sorted again for each query."""

import math
import random

import pytest

from fusionset import Leaderboard, SortedSet


def test_matches_the_model_as_the_scores_widen():
    rng = random.Random(8)
    ours, model = Leaderboard(), {}
    for step in range(3000):
        member = rng.choice([rng.randrange(400), 2**64 - 1])
        score = rng.randrange(0 if step < 1000 else -9, 9) / (1 if step < 2000 else 2)
        score = int(score) if step < 2000 else score
        match rng.randrange(6):
            case 0:
                assert ours.pop(member, None) == model.pop(member, None)
            case 1:
                assert ours.setdefault(member, score) == model.setdefault(member, score)
            case _:
                ours[member] = model[member] = score
        order = sorted(model.items(), key=lambda entry: entry[::-1])
        if member in model:
            rank = order.index((member, ours[member]))
            assert (ours.rank(member), ours.rank(member, reverse=True)) == (
                rank,
                len(order) - 1 - rank,
            )
        assert (member in ours) == (member in model)
        assert ours.bisect_left(score) == sum(other < score for other in model.values())
        if step % 100 == 99:
            assert list(ours.items()) == order
            assert (ours[5:-5:3], ours.top(7)) == (order[5:-5:3], order[::-1][:7])
            assert list(ours.irange(0, score)) == [m for m, s in order if 0 <= s <= score]
            assert ours.dtype == ["uint64", "int64", "float64"][step // 1000]
    assert ours == model
    assert ours.check()


def test_the_highest_score_comes_last():
    ours = Leaderboard({1: 920, 2: 750, 3: 920, 4: 610})
    ours[4] += 380
    assert repr(ours) == "Leaderboard({2: 750, 1: 920, 3: 920, 4: 990})"
    assert (ours.top(0), ours.top(1), len(ours.top(99))) == ([], [(4, 990)], 4)
    assert (ours.count_range(920, math.inf), ours.popitem()) == (3, (4, 990))
    del ours[:1]
    assert (ours.remove_range(920, 920), ours) == (2, {})


def test_bad_input_changes_nothing():
    ours = Leaderboard({1: 2**64 - 1})
    for error, call in [
        (OverflowError, lambda: ours.update({2: 5, -1: 5})),
        (OverflowError, lambda: ours.update({2: 5, 3: -1})),
        (TypeError, lambda: ours.__setitem__("ann", 1)),
        (ValueError, lambda: ours.__setitem__(1, math.nan)),
        (ValueError, lambda: ours.top(-1)),
        (KeyError, lambda: ours.rank(2)),
        (KeyError, lambda: ours[-1]),
    ]:
        with pytest.raises(error):
            call()
    assert ours == {1: 2**64 - 1}


def test_a_new_score_invalidates_iterators():
    ours = Leaderboard({1: 5, 2: 6})
    members = iter(ours)
    ours[1] = 5
    assert next(members) == 1
    ours[1] = 7
    with pytest.raises(RuntimeError, match="changed during iteration"):
        next(members)


def test_saving_and_loading(tmp_path):
    ours, path = Leaderboard({1: -5, 2: 3}), tmp_path / "board"
    ours.save(path)
    loaded = Leaderboard.load(path)
    loaded[3] = 0.5
    assert loaded[:] == [(1, -5), (3, 0.5), (2, 3)]
    with pytest.raises(ValueError, match="are int64, not float64"):
        Leaderboard.load(path, "float64")
    for cls, other in (SortedSet, ours), (Leaderboard, SortedSet([1])):
        with pytest.raises(ValueError, match="not the expected kind"):
            cls.from_bytes(other.to_bytes())
