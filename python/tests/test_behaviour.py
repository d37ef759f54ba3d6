"""Edge cases, errors, iteration, copying, subclassing and the collection protocols."""

import copy
import pickle
import subprocess
import sys
from collections import abc

import numpy as np
import pytest

import fusionset
from fusionset import Leaderboard, SortedDict, SortedList, SortedMultiset, SortedSet

MAX_KEY = 2**64 - 1


class TaggedSet(SortedSet):
    def __init__(self, tag):
        super().__init__([1, 2])
        self.tag = tag


def test_the_public_names():
    assert [name for name in dir(fusionset) if name[0] != "_"] == fusionset.__all__
    assert isinstance(SortedSet(), abc.MutableSet)
    assert isinstance(SortedMultiset(), abc.Sequence)
    assert not isinstance(SortedSet(), abc.Hashable)


def test_the_ends_of_the_key_range(cls, fusion):
    top, bottom = cls([MAX_KEY], fusion=fusion), cls([0], fusion=fusion)
    assert (top.rank(MAX_KEY), top.count_range(MAX_KEY, MAX_KEY)) == (0, 1)
    assert (top.succ(MAX_KEY), top.higher(MAX_KEY)) == (MAX_KEY, None)
    assert (bottom.rank(0), bottom.floor(0), bottom.pred(0)) == (0, 0, None)


def test_ranges_that_are_reversed_or_extend_past_the_keys(cls):
    ours = cls(range(1, 10))
    assert (ours.count_range(5, 11), ours.count_range(2, 1)) == (5, 0)
    assert list(ours.irange(2, 1)) == []
    assert ours.count_range([1, 5], 6) == [6, 2]
    assert ours.count_range(np.array([[1], [5]]), [6, 7]).tolist() == [[6, 7], [2, 3]]
    with pytest.raises(ValueError, match="bounds"):
        ours.count_range([1, 2], [3])


@pytest.mark.parametrize("rank", [0, -1, 1025, MAX_KEY, MAX_KEY + 1, -MAX_KEY])
def test_select_out_of_range(cls, rank):
    ours = cls()
    for call in ours.select, ours.pop, ours.__getitem__, ours.__delitem__:
        with pytest.raises(IndexError, match=str(rank)):
            call(rank)
    for ranks in [rank], np.array([rank]):
        with pytest.raises(IndexError, match=str(rank)):
            ours.select(ranks)


def test_ranks_are_integers_and_never_negative():
    ours = SortedSet([5, 6])
    for rank in 1.0, [1.0], np.array([1.0]), np.array([True]):
        with pytest.raises(TypeError):
            ours.select(rank)
    with pytest.raises(IndexError):
        ours.select(-1)
    assert ours.select(np.int8(1)) == ours.select(np.array(1)) == ours[-1] == 6


def test_popping_the_median_until_empty(cls, fusion):
    ours = cls(range(100_000), fusion=fusion)
    removed = [ours.pop(len(ours) // 2) for _ in range(100_000)]
    assert removed[:3] == [50_000, 49_999, 50_001]
    assert sorted(removed) == list(range(100_000))
    assert sys.getsizeof(ours) < sys.getsizeof(cls(range(100_000), fusion=fusion))


def test_index_respects_its_bounds():
    ours = SortedMultiset([1, 2, 2, 2, 3])
    assert (ours.index(2), ours.index(2, 2), ours.index(2, -2)) == (1, 2, 3)
    for arguments in (2, 4), (2, 0, 1), (0,), (9,), ("2",):
        with pytest.raises(ValueError, match="not in the set"):
            ours.index(*arguments)


def test_unhashable_values_are_refused_as_by_set():
    for call in SortedSet([1]).__contains__, SortedSet([1]).discard:
        for value in [1], np.array([1]):
            with pytest.raises(TypeError, match="unhashable"):
                call(value)


@pytest.mark.parametrize("make_iterator", [iter, reversed, lambda ours: ours.irange(1)])
@pytest.mark.parametrize("taken", [0, 2, 3])
@pytest.mark.parametrize(
    "change",
    [
        lambda ours: ours.remove(1),
        lambda ours: ours.add(9),
        lambda ours: ours.update([9]),
        lambda ours: ours.pop(),
        lambda ours: ours.clear(),
        lambda ours: ours.intersection_update([1]),
        lambda ours: ours.difference_update([1]),
        lambda ours: ours.symmetric_difference_update([1, 9]),
        lambda ours: ours.__delitem__(slice(1)),
        lambda ours: ours.__init__([7, 8, 9]),
    ],
)
def test_a_change_invalidates_iterators(cls, make_iterator, taken, change):
    ours = cls([1, 2, 3])
    keys = make_iterator(ours)
    for _ in range(taken):
        next(keys)
    change(ours)
    with pytest.raises(RuntimeError, match="changed during iteration"):
        next(keys)


def test_a_call_that_changes_nothing_keeps_iterators_valid():
    ours = SortedSet([1, 2, 3])
    keys = iter(ours)
    ours.add(1)
    ours.discard(9)
    ours.update(ours)
    ours &= {1, 2, 3}
    assert list(keys) == [1, 2, 3]


def test_copies_are_equal_and_independent(cls, dtype, fusion):
    ours = cls([3, 1, 1], dtype, fusion=fusion)
    copies = [ours.copy(), copy.copy(ours), copy.deepcopy(ours), eval(repr(ours)), ours.union()]
    copies += [pickle.loads(pickle.dumps(ours, n)) for n in range(pickle.HIGHEST_PROTOCOL + 1)]
    for other in copies:
        assert (type(other), other.dtype, other.fusion, other) == (cls, dtype, fusion, ours)
        other.add(9)
        assert 9 not in ours
    assert b"fusionset._" not in pickle.dumps(ours)


def test_a_subclass_keeps_its_attributes():
    ours = TaggedSet("odd")
    for other in ours.copy(), ours | {2}, pickle.loads(pickle.dumps(ours)):
        assert (type(other), other.tag, list(other)) == (TaggedSet, "odd", [1, 2])


class SlottedSet(SortedSet):
    __slots__ = ("tag", "unset")


class SlottedList(SortedList):
    __slots__ = ("tag",)


class SlottedDict(SortedDict):
    __slots__ = ("tag",)


class SlottedBoard(Leaderboard):
    __slots__ = ("tag",)


@pytest.mark.parametrize("subclass", [SlottedSet, SlottedList, SlottedDict, SlottedBoard])
def test_a_subclass_keeps_its_slots(subclass):
    ours = subclass({1: -2.5})
    ours.tag, ours.other = "odd", 3
    copies = [copy.copy(ours), copy.deepcopy(ours)]
    copies += [pickle.loads(pickle.dumps(ours, n)) for n in range(pickle.HIGHEST_PROTOCOL + 1)]
    for other in copies:
        assert (type(other), other.tag, other.other, other) == (subclass, "odd", 3, ours)
        other.clear()
        assert len(ours) == 1
    assert b"fusionset._" not in pickle.dumps(ours)


def test_operands_of_different_dtypes_are_matched_by_value():
    unsigned, signed = SortedSet([1, MAX_KEY]), SortedSet([-1, 1], "int64")
    assert list(unsigned & signed) == [1]
    assert list(signed - unsigned) == [-1]
    with pytest.raises(OverflowError, match="-1"):
        unsigned | signed


def test_numpy_is_optional():
    program = """
import sys
sys.modules["numpy"] = None
from fusionset import SortedSet
s = SortedSet([3, 1.0, 2])
print(s.rank([2, 9]), s.pred([1, 2]), s.select(range(2)), s.quantile([0.25]), "x" in s, s | {0})
"""
    output = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert output == "[1, 3] [None, 1] [1, 2] [1.5] False SortedSet([0, 1, 2, 3])\n"


def test_a_set_works_while_python_shuts_down():
    program = """
import os
from fusionset import SortedSet
class UsesSetOnExit:
    def __del__(self, keys=SortedSet([1]), write=os.write):
        write(1, b"found" if None in keys else b"absent")
last = UsesSetOnExit()
"""
    assert subprocess.check_output([sys.executable, "-c", program]) == b"absent"
