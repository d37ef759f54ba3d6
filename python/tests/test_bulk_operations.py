"""Tests calls on many keys at once: weights, ranges, absent integers and Roaring bitmaps.

Several must take a time that does not depend on the number of copies or the length of a range.
Nothing is timed: the sizes are so large that a call that visited every value would never finish.
"""

import random
import sys
from collections import abc

import numpy as np
import pytest

from fusionset import Leaderboard, SortedDict, SortedList, SortedMultiset, SortedSet

HUGE_COUNT = 2**60


@pytest.fixture
def weighted():
    ours = SortedMultiset([1, 9])
    ours.add(5, HUGE_COUNT)
    return ours


def test_copies_are_weights(weighted):
    weighted.add(7, count=0)
    weighted.discard(5, 2)
    weighted.discard(9, 10**30)
    assert (weighted.counts(), weighted.distinct(), weighted.rank(6)) == (
        {1: 1, 5: HUGE_COUNT - 2},
        2,
        HUGE_COUNT - 1,
    )
    assert (weighted.counts(1.5), weighted.counts(hi=4)) == ({5: HUGE_COUNT - 2}, {1: 1})
    assert (weighted.counts(limit=1), weighted.counts(6, 2)) == ({1: 1}, {})
    for count, error in (-1, ValueError), (1.0, TypeError), (8 * HUGE_COUNT, OverflowError):
        with pytest.raises(error):
            weighted.add(3, count)
    assert weighted.distinct() == 2
    assert SortedMultiset.from_counts({**weighted.counts(), 0.5: 0}) == weighted


def test_time_depends_on_distinct_keys_rather_than_copies(weighted):
    for dtype in None, "int64", "float64":
        assert SortedMultiset(weighted, dtype) == weighted
    assert SortedSet(weighted) == {1, 5, 9}
    assert (SortedList(weighted) * 3 + weighted).count(5) == 4 * HUGE_COUNT
    with pytest.raises(OverflowError):
        SortedList(weighted) * 8

    other = SortedMultiset(weighted, "int64")
    other.update(weighted, [5])
    other -= weighted
    assert other.counts() == {1: 1, 5: HUGE_COUNT + 1, 9: 1}
    other |= [1, 1]
    del other[::2]
    assert other.counts() == {1: 1, 5: HUGE_COUNT // 2, 9: 1}
    del weighted[:-1]
    assert list(weighted) == [9]


def test_a_repr_follows_the_distinct_keys(weighted):
    counts = f"SortedMultiset.from_counts({{1: 1, 5: {HUGE_COUNT}, 9: 1}})"
    assert repr(weighted) == counts
    assert repr(weighted.snapshot()) == f"<read-only {counts}>"
    assert repr(SortedList(weighted)) == f"SortedList({counts})"
    for ours in SortedMultiset(weighted, float, fusion=True), SortedList(weighted, dtype="int64"):
        assert repr(eval(repr(ours))) == repr(ours)
        assert eval(repr(ours)) == ours


@pytest.mark.parametrize("cls", [SortedMultiset, SortedList])
@pytest.mark.parametrize("keys", [[7] * 1000, sorted([*range(500)] * 10)])
def test_a_repr_lists_few_keys_or_few_copies_in_full(cls, keys):
    assert repr(cls(keys)) == f"{cls.__name__}({keys})"


def test_long_lists_are_unequal_without_reading_every_copy(weighted):
    ours = SortedList(weighted)
    other = ours.copy()
    other.pop()
    assert ours != other
    other.add(8)
    assert ours != other


def unreadable(base):
    """Returns a subclass of `base` that fails the test if its contents are read."""

    def fail(*_):
        pytest.fail("the contents were read")

    return type("Unreadable", (base,), dict.fromkeys(["__iter__", "__contains__", "items"], fail))


@pytest.mark.parametrize(
    ("cls", "builtin"),
    [
        (SortedSet, set),
        (SortedMultiset, set),
        (SortedList, list),
        (SortedDict, dict),
        (Leaderboard, dict),
    ],
)
def test_different_lengths_are_unequal_at_once(cls, builtin):
    ours = unreadable(cls)({1: 1, 2: 2})
    for other in builtin(), builtin({1: 1}), unreadable(cls)({1: 1}, dtype=float):
        assert (ours == other, other == ours) == (False, False)
        assert (ours != other, other != ours) == (True, True)


def test_deleting_a_slice_with_duplicates_matches_a_list():
    rng = random.Random(5)
    for _ in range(500):
        model = sorted(rng.choices(range(8), k=30))
        ours = SortedMultiset(model)
        index_slice = slice(
            rng.randint(-35, 35), rng.randint(-35, 35), rng.choice([1, 1, -1, 2, -5])
        )
        del ours[index_slice], model[index_slice]
        assert list(ours) == model


def test_a_long_range_is_added_without_building_a_list():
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


class HugeSet(abc.Set):
    """A set that has every value but 5, and fails the test if it is iterated over."""

    def __len__(self):
        return HUGE_COUNT

    def __contains__(self, value):
        return value != 5

    def __iter__(self):
        pytest.fail("the whole set was read")


def test_only_the_smaller_operand_is_read_and_only_as_far_as_needed(cls):
    ours = cls([1, 5, 9])
    assert (list(ours & HugeSet()), list(ours - HugeSet())) == ([1, 9], [5])
    assert not ours.isdisjoint(HugeSet())
    assert not ours <= HugeSet()
    assert list(ours & range(5, 10**30)) == [5, 9]
    endless = iter(lambda: 9, None)
    assert not ours.isdisjoint(endless)
    assert not ours.issuperset(range(10**30))


def test_ranges_and_absent_integers():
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
