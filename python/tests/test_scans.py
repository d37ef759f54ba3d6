"""Tests the calls that step through a container or take from its ends."""

import random
from collections import Counter

import pytest

from fusionset import SortedDict, SortedList, SortedMultiset


def test_counts_in_reverse(fusion):
    rng = random.Random(11)
    values = [rng.randrange(-300, 300) for _ in range(2000)]
    ours, model = SortedMultiset(values, fusion=fusion), sorted(Counter(values).items())
    for lo, hi, limit in [(None, None, 3), (-50.5, 200, None), (0, 9, 99), (5, 4, 1), (0, 9, 0)]:
        inside = [(key, n) for key, n in model if lo is None or lo <= key <= hi]
        assert list(ours.counts(lo, hi, limit=limit, reverse=True).items()) == inside[::-1][:limit]
    assert SortedMultiset().counts(reverse=True) == {}


def test_an_iterator_can_start_and_stop_among_equal_values():
    values = sorted(i * i % 97 for i in range(1000))
    ours = SortedList(values)
    for start, stop in [(0, 1000), (3, 5), (25, 990), (999, 1000), (7, 7)]:
        assert list(ours.islice(start, stop)) == values[start:stop]
        assert list(ours.islice(start, stop, reverse=True)) == values[start:stop][::-1]


def test_an_iterator_survives_a_shrink():
    ours = SortedList(random.Random(12).sample(range(10**9), 3000))
    expected, values = list(ours), iter(ours)
    head = [next(values) for _ in range(100)]
    ours.shrink()
    assert head + list(values) == expected


def test_a_dict_is_a_queue():
    ours = SortedDict({key: str(key) for key in range(-200, 200)})
    for key in range(200):
        assert ours.popitem(0) == (key - 200, str(key - 200))
        assert ours.popitem() == (199 - key, str(199 - key))
    assert ours == {}


def test_a_dict_finds_its_free_keys():
    ours = SortedDict.fromkeys([0, 1, 2, 4, 2**64 - 1])
    queries = [0, 3, 4, -7, 2**64 - 1, 2**70]
    assert [ours.next_absent(key) for key in queries] == [3, 3, 5, -7, 2**64, 2**70]
    signed = SortedDict.fromkeys([-2, -1, 0, 2**63 - 1])
    assert (signed.next_absent(-2), signed.next_absent(), signed.next_absent(2**63 - 1)) == (
        1,
        1,
        2**63,
    )
    floats = SortedDict({0.5: 1})
    with pytest.raises(TypeError, match="only integer keys"):
        floats.next_absent(0)
    floats.clear()
    assert repr(floats.next_absent(3)) == "3"
