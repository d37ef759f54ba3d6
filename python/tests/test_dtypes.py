"""Tests how a list, a dict and a leaderboard choose their dtype, or keep the one they are given."""

import copy
import math
import pickle

import numpy as np
import pytest

from fusionset import Leaderboard, SortedDict, SortedList

# For each class: how to make one from numbers, and the ways to store one more.
MAKE = {
    SortedList: SortedList,
    SortedDict: lambda numbers, **dtype: SortedDict(dict.fromkeys(numbers), **dtype),
    Leaderboard: lambda numbers, **dtype: Leaderboard(enumerate(numbers), **dtype),
}
STORES = [
    (SortedList, SortedList.add),
    (SortedList, lambda ours, x: ours.update(np.array([x]))),
    (SortedList, lambda ours, x: ours.__iadd__(SortedList([x]))),
    (SortedDict, lambda ours, x: ours.__setitem__(x, None)),
    (SortedDict, SortedDict.setdefault),
    (SortedDict, lambda ours, x: ours.update({x: None})),
    (Leaderboard, lambda ours, x: ours.__setitem__(99, x)),
    (Leaderboard, lambda ours, x: ours.update({99: x})),
    (Leaderboard, lambda ours, x: ours.put(99, x, if_new=True)),
    (Leaderboard, lambda ours, x: ours.add(99, x)),
]


def numbers(ours):
    return list(ours.values() if isinstance(ours, Leaderboard) else ours)


@pytest.mark.parametrize(("cls", "store"), STORES)
@pytest.mark.parametrize(
    ("removed", "kept", "new", "dtype"),
    [
        (math.inf, 1, 1700000000000000001, "uint64"),
        (0.5, -1, 2**53 + 1, "int64"),
        (-1, 1, 2**64 - 1, "uint64"),
    ],
)
def test_a_removed_number_does_not_bar_a_new_one(cls, store, removed, kept, new, dtype):
    ours = MAKE[cls]([kept, removed])
    with pytest.raises((OverflowError, ValueError)):
        store(ours, new)
    ours.remove_range(removed, removed)
    store(ours, new)
    assert (numbers(ours), ours.dtype, ours.check()) == ([kept, new], dtype, True)


def test_a_snapshot_keeps_its_dtype_when_the_container_narrows():
    ours = SortedList([1.0])
    snapshot = ours.snapshot()
    ours.add(2**53 + 1)
    assert (repr(snapshot[:]), repr(ours[:])) == ("[1.0]", f"[1, {2**53 + 1}]")


@pytest.mark.parametrize(("cls", "store"), STORES)
@pytest.mark.parametrize("held", [[], [2]])
@pytest.mark.parametrize(
    ("dtype", "bad", "error"),
    [
        ("uint64", -1, OverflowError),
        ("int64", 0.5, ValueError),
        ("int64", 2**63, OverflowError),
        ("float64", 2**53 + 1, ValueError),
    ],
)
def test_a_given_dtype_never_changes(cls, store, held, dtype, bad, error):
    ours = MAKE[cls](held, dtype=dtype)
    with pytest.raises(error, match=str(bad)):
        store(ours, bad)
    store(ours, 7)
    assert (numbers(ours), ours.dtype) == ([*held, 7], dtype)
    with pytest.raises(error, match=str(bad)):
        MAKE[cls]([bad], dtype=dtype)


@pytest.mark.parametrize("cls", MAKE)
@pytest.mark.parametrize("held", [[], [2]])
def test_copies_keep_a_given_dtype(cls, held):
    ours = MAKE[cls](held, dtype="int64")
    copies = [ours.copy(), copy.deepcopy(ours), pickle.loads(pickle.dumps(ours)), eval(repr(ours))]
    copies += [ours * 1, ours.__radd__([])] if cls is SortedList else [ours | {}, {} | ours]
    copies += [] if cls is SortedDict else [ours.snapshot().copy()]
    for other in copies:
        assert (other, other.dtype) == (ours, "int64")
        other.clear()
        with pytest.raises(ValueError, match="not a whole number"):
            other.update(MAKE[cls]([0.5]))


def test_a_given_dtype_keeps_sums_exact():
    entries = {1: 2**53}
    for board in Leaderboard(entries, dtype=int), Leaderboard.from_arrays([1], [2**53], dtype=int):
        with pytest.raises(ValueError, match="not a whole number"):
            board[2] = 0.5
        board[1] += 1
        assert board.add(1, 2) == 2**53 + 3


def test_numpy_reads_a_list_in_its_given_dtype(dtype):
    assert np.asarray(SortedList([1], dtype=dtype)).dtype == dtype
