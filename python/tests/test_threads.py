"""Tests sets that are shared between threads, and callbacks that change a set during a call."""

import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from fusionset import SortedSet


@pytest.fixture(autouse=True)
def frequent_switches():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


def run_concurrently(*jobs):
    with ThreadPoolExecutor(len(jobs)) as pool:
        return [future.result() for future in [pool.submit(job) for job in jobs]]


def test_no_write_is_lost(cls):
    ours = cls()

    def write(first):
        for key in range(first, 20_000, 4):
            ours.add(key)
            ours.update([key + 10**6])
            ours.remove(key + 10**6)

    run_concurrently(*(partial(write, first) for first in range(4)))
    assert list(ours) == list(range(20_000))


def test_each_key_is_popped_once(cls):
    ours = cls(range(20_000))
    popped = run_concurrently(*[lambda: [ours.pop() for _ in range(5000)]] * 4)
    assert sorted(key for keys in popped for key in keys) == list(range(20_000))


def test_readers_never_see_a_partial_update(cls):
    ours = cls(range(101))

    def write():
        for _ in range(1000):
            ours.symmetric_difference_update(range(101, 201))

    def read():
        for _ in range(1000):
            assert ours[:] in (list(range(101)), list(range(201)))
            assert ours.quantile([0.5, 1]) in ([50, 100], [100, 200])
            assert ours.rank(np.array([150, 999])).tolist() in ([101, 101], [150, 201])

    run_concurrently(write, read, read)


def test_operators_in_opposite_orders_do_not_deadlock():
    a, b = SortedSet(range(0, 200, 2)), SortedSet(range(1, 200, 2))

    def merge(target, source):
        for _ in range(500):
            target |= source
            assert target & source

    run_concurrently(partial(merge, a, b), partial(merge, b, a))
    assert a == b == set(range(200))


def test_init_may_run_again_at_any_time():
    ours = SortedSet([1, 2, 3])

    def reset():
        for dtype in ["int64", "float64", "uint64"] * 1000:
            ours.__init__([1, 2, 3], dtype)

    def use():
        for _ in range(3000):
            ours.update([2])
            assert ours.succ([0, 3]) == [1, 3]

    run_concurrently(reset, use, use)


def test_a_key_may_change_the_set_as_it_is_converted():
    ours = SortedSet(range(1000))

    class Clearing:
        def __index__(self):
            ours.clear()
            return 5

    ours.add(Clearing())
    assert list(ours) == [5]
    with pytest.raises(IndexError):
        ours[Clearing()]
