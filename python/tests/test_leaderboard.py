"""Compares Leaderboard with a model: a dict that is sorted again for each query."""

import itertools
import math
import random

import numpy as np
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


def test_add_does_what_assigning_the_sum_would():
    rng = random.Random(9)
    ours, model = Leaderboard(), Leaderboard()
    for step in range(3000):
        member, delta = rng.randrange(200), rng.randrange(0 if step < 1000 else -9, 9)
        delta = delta / 2 if step >= 2000 else delta
        model[member] = model.get(member, 0) + delta
        total = ours.add(member, delta)
        assert (total, type(total), ours.dtype) == (model[member], type(model[member]), model.dtype)
    assert (ours, ours.dtype) == (model, "float64")


@pytest.mark.parametrize(
    ("scores", "delta", "total"),
    [
        ({1: -5}, 2**63, 2**63 - 5),
        ({1: 5}, 2**63, 2**63 + 5),
        ({1: 5}, 1e19, 10**19),
        ({1: 2**62, 2: -1}, 2**62, 2.0**63),
        ({1: 2**63}, np.uint64(2**63), 2.0**64),
        ({2: 5}, np.int8(-3), -3),
    ],
)
def test_a_sum_may_need_more_than_the_library_adds(scores, delta, total):
    ours = Leaderboard(scores)
    assert (ours.add(1, delta), type(ours[1])) == (total, type(total))
    assert ours == scores | {1: total}


def test_a_refused_add_changes_nothing():
    for score, delta, error in [
        (2**64 - 1, 1, OverflowError),
        (2**64 - 1, 0.5, OverflowError),
        (5, 2**64, OverflowError),
        (-5, 2**63 + 6, OverflowError),
        (-(2**63), -1, OverflowError),
        (5, 2**70 + 1, OverflowError),
        (math.inf, -math.inf, ValueError),
        (5, math.nan, ValueError),
        (5, "1", TypeError),
    ]:
        ours = Leaderboard({1: score})
        dtype = ours.dtype
        with pytest.raises(error):
            ours.add(1, delta)
        assert (ours, ours.dtype) == ({1: score}, dtype)
    with pytest.raises(OverflowError):
        Leaderboard().add(-1, 1)


def test_add_reads_a_loaded_board_in_its_dtype():
    signed = Leaderboard({1: -5}).to_bytes()
    assert Leaderboard.from_bytes(signed).add(2, -1) == -1
    assert Leaderboard.from_bytes(signed, "uint64").add(2, 1) == 1


@pytest.mark.parametrize("score", [4, 5, 6, 4.5, 5.5, -1, 2.0**70])
@pytest.mark.parametrize("member", [1, 2])
def test_put_obeys_its_conditions_and_widens_only_to_store(member, score):
    names = ["if_new", "if_present", "if_greater", "if_less"]
    for flags in itertools.product([False, True], repeat=4):
        new, present, greater, less = flags
        ours, conditions = Leaderboard({1: 5}), dict(zip(names, flags, strict=True))
        if (greater and less) or (new and sum(flags) > 1):
            with pytest.raises(ValueError, match="excludes"):
                ours.put(member, score, **conditions)
            continue
        forbidden = new or score == 5 or (less if score > 5 else greater)
        changes = not (forbidden if member == 1 else present)
        assert ours.put(member, score, **conditions) is changes
        assert ours == ({1: 5, member: score} if changes else {1: 5})
        assert changes or ours.dtype == "uint64"


def test_position_ranks_any_pair():
    ours = Leaderboard({2: 5, 4: 5, 9: 7})
    pairs = [(0, -1), (2, 5), (3, 5), (9, 5), (0, 5.5), (9, 7), (10, 7), (0, math.inf)]
    assert [ours.position(*pair) for pair in pairs] == [0, 0, 1, 2, 2, 2, 3, 3]


def test_from_arrays():
    rng = np.random.default_rng(10)
    members = rng.integers(0, 3000, 5000)
    for scores in rng.integers(-9, 9, 5000), rng.random(5000, np.float32), range(5000):
        ours = Leaderboard.from_arrays(members, scores)
        assert ours == dict(zip(members.tolist(), np.asarray(scores).tolist(), strict=True))
        assert ours.check()
    assert Leaderboard.from_arrays([], np.array([])) == {}
    for error, members, scores in [
        (ValueError, [1, 2], [1]),
        (ValueError, np.ones((2, 2)), np.ones(4)),
        (OverflowError, np.array([1, -1]), [1, 1]),
        (TypeError, ["ann"], [1]),
        (ValueError, [1], np.array([math.nan])),
    ]:
        with pytest.raises(error):
            Leaderboard.from_arrays(members, scores)


def test_only_an_update_that_changes_a_score_invalidates_iterators():
    for change in [
        lambda board, score: board.update({1: score, 2: 6}),
        lambda board, score: board.put(1, score, if_greater=True),
        lambda board, score: board.add(1, score - 5),
    ]:
        ours = Leaderboard({1: 5, 2: 6, 3: 7})
        members = iter(ours)
        assert next(members) == 1
        change(ours, 5)
        assert next(members) == 2
        change(ours, 9)
        with pytest.raises(RuntimeError, match="changed during iteration"):
            next(members)
