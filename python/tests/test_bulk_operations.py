"""Weights, ranges, gaps and Roaring bitmaps; and the calls whose time must not follow a size.

Nothing is timed. A call that walked these copies or ranges would never end.
"""

import copy
import pickle
import random
import sys
from collections import abc

import numpy as np
import pytest

from fusionset import Leaderboard, SortedDict, SortedList, SortedMultiset, SortedSet

MANY = 2**60


@pytest.fixture
def heavy():
    ours = SortedMultiset([1, 9])
    ours.add(5, MANY)
    return ours


def test_copies_are_weights(heavy):
    heavy.add(7, count=0)
    heavy.discard(5, 2)
    heavy.discard(9, 10**30)
    assert (heavy.counts(), heavy.distinct(), heavy.rank(6)) == ({1: 1, 5: MANY - 2}, 2, MANY - 1)
    assert (heavy.counts(1.5), heavy.counts(hi=4)) == ({5: MANY - 2}, {1: 1})
    assert (heavy.counts(limit=1), heavy.counts(6, 2)) == ({1: 1}, {})
    for count, error in (-1, ValueError), (1.0, TypeError), (8 * MANY, OverflowError):
        with pytest.raises(error):
            heavy.add(3, count)
    assert heavy.distinct() == 2
    assert SortedMultiset.from_counts({**heavy.counts(), 0.5: 0}) == heavy


def test_time_follows_the_distinct_keys(heavy):
    for dtype in None, "int64", "float64":
        assert SortedMultiset(heavy, dtype) == heavy
    assert SortedSet(heavy) == {1, 5, 9}
    assert (SortedList(heavy) * 3 + heavy).count(5) == 4 * MANY
    with pytest.raises(OverflowError):
        SortedList(heavy) * 8

    other = SortedMultiset(heavy, "int64")
    other.update(heavy, [5])
    other -= heavy
    assert other.counts() == {1: 1, 5: MANY + 1, 9: 1}
    other |= [1, 1]
    del other[::2]
    assert other.counts() == {1: 1, 5: MANY // 2, 9: 1}
    del heavy[:-1]
    assert list(heavy) == [9]


def test_slices_of_runs_are_deleted_as_from_a_list():
    rng = random.Random(5)
    for _ in range(500):
        model = sorted(rng.choices(range(8), k=30))
        ours = SortedMultiset(model)
        part = slice(rng.randint(-35, 35), rng.randint(-35, 35), rng.choice([1, 1, -1, 2, -5]))
        del ours[part], model[part]
        assert list(ours) == model


def test_a_range_is_never_listed():
    ours = SortedSet(range(10**8))
    assert (len(ours), ours[-1]) == (10**8, 10**8 - 1)
    assert sys.getsizeof(ours) < 20e6
    with pytest.raises(OverflowError, match="2\\*\\*36"):
        ours.update(range(10**30))


@pytest.mark.parametrize("values", [range(40_000), range(90_000, 5, -3)])
def test_long_ranges_match_lists(cls, dtype, values):
    ours = cls([7], dtype)
    ours.update(values)
    assert ours == cls([7, *values], dtype)
    assert ours.issuperset(values)
    assert not ours.issuperset(range(-1, 40_000))


def test_a_range_that_does_not_fit_changes_nothing(cls):
    ours = cls([1])
    for step in 1, 2:
        with pytest.raises(OverflowError, match="out of range"):
            ours.update(range(2**64 - 90_000, 2**64 + 9, step))
    assert list(ours) == [1]


class Everything(abc.Set):
    """A set too large to read."""

    def __len__(self):
        return MANY

    def __contains__(self, value):
        return value != 5

    def __iter__(self):
        pytest.fail("the whole set was read")


def test_the_smaller_side_is_read_and_only_as_far_as_needed(cls):
    ours = cls([1, 5, 9])
    assert (list(ours & Everything()), list(ours - Everything())) == ([1, 9], [5])
    assert not ours.isdisjoint(Everything())
    assert not ours <= Everything()
    assert list(ours & range(5, 10**30)) == [5, 9]
    endless = iter(lambda: 9, None)
    assert not ours.isdisjoint(endless)
    assert not ours.issuperset(range(10**30))


def test_gaps_and_ranges():
    ids = SortedSet([0, 1, 9])
    assert (ids.add_range(3, 9), ids.add_range(0, -1), ids.remove_range(4.5, 5)) == (6, 0, 1)
    assert [ids.next_absent(x) for x in (-5, 2.5, 6, 2**64)] == [2, 5, 10, None]
    assert (ids.select_absent(1), ids.min(), ids.max(), ids.bisect(3)) == (5, 0, 9, 3)
    assert SortedSet([-1, 0]).next_absent(-1) == 1
    assert (np.min(ids), np.max(ids)) == (0, 9)
    for error, call in [
        (IndexError, lambda: ids.select_absent(-1)),
        (IndexError, lambda: ids.select_absent(2**64 - 1)),
        (OverflowError, lambda: ids.add_range(-1, 3)),
        (OverflowError, lambda: ids.add_range(0, 2**40)),
        (TypeError, lambda: SortedSet([0.5]).next_absent(0)),
        (ValueError, SortedSet().min),
    ]:
        with pytest.raises(error):
            call()
    assert list(ids) == [0, 1, 3, 4, 6, 7, 8, 9]


def test_roaring_bitmaps():
    # Cookie 12347 with one container, which is the one run from 3 to 12.
    run = bytes.fromhex("3b300000 01 0000 0900 0100 0300 0900")
    assert SortedSet(range(3, 13), "int64").to_roaring() == run
    assert SortedSet.from_roaring(bytearray(run)) == set(range(3, 13))
    wide = SortedSet([2**64 - 1])
    assert SortedSet.from_roaring(wide.to_roaring(bits=64), bits=64) == wide
    too_many = SortedSet(range(10**8 + 1)).to_roaring()
    for error, match, call in [
        (OverflowError, "bits=64", wide.to_roaring),
        (OverflowError, "-1", SortedSet([-1]).to_roaring),
        (OverflowError, "max_keys=9", lambda: SortedSet.from_roaring(run, max_keys=9)),
        (OverflowError, "max_keys", lambda: SortedSet.from_roaring(too_many)),
        (ValueError, "64-bit Roaring", lambda: SortedSet.from_roaring(run, bits=64)),
        (ValueError, "32 or 64", lambda: wide.to_roaring(bits=16)),
    ]:
        with pytest.raises(error, match=match):
            call()


class SlottedSet(SortedSet):
    __slots__ = ("label", "unset")


class SlottedList(SortedList):
    __slots__ = ("label",)


class SlottedDict(SortedDict):
    __slots__ = ("label",)


class SlottedBoard(Leaderboard):
    __slots__ = ("label",)


@pytest.mark.parametrize("subclass", [SlottedSet, SlottedList, SlottedDict, SlottedBoard])
def test_a_subclass_keeps_its_slots(subclass):
    ours = subclass({1: -2.5})
    ours.label, ours.other = "odd", 3
    copies = [copy.copy(ours), copy.deepcopy(ours)]
    copies += [pickle.loads(pickle.dumps(ours, n)) for n in range(pickle.HIGHEST_PROTOCOL + 1)]
    for other in copies:
        assert (type(other), other.label, other.other, other) == (subclass, "odd", 3, ours)
        other.clear()
        assert len(ours) == 1
    assert b"fusionset._" not in pickle.dumps(ours)
