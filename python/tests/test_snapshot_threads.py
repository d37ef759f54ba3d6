"""Snapshots that other threads read and drop, and which of their calls release the GIL."""

import math
import queue
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from fusionset import Leaderboard, SortedList, SortedMultiset, SortedSet

SIZE = 20_000
KEYS = list(range(0, 1000 * SIZE, 1000))
RANKS = list(range(SIZE))


@pytest.fixture
def switch_interval():
    interval = sys.getswitchinterval()
    yield sys.setswitchinterval
    sys.setswitchinterval(interval)


@pytest.fixture
def lets_others_run(switch_interval):
    """Returns a function that tells whether another thread runs while it repeats a call.

    The interpreter is told never to switch threads by itself. So the other thread can run only if
    the call releases the GIL, however slow or busy the machine is. The repeats end once it has run,
    or after `attempts` calls, or after a minute, which only keeps a failing test from hanging.
    """
    if not getattr(sys, "_is_gil_enabled", lambda: True)():
        pytest.skip("there is no GIL")
    switch_interval(2000)

    def lets_others_run(call, attempts=math.inf):
        call()  # The first call may import a module, which releases the GIL.
        gate, passed = threading.Lock(), []
        gate.acquire()
        thread = threading.Thread(target=lambda: passed.append(gate.acquire()))
        thread.start()
        gate.release()
        deadline = time.monotonic() + 60
        while not passed and attempts > 0 and time.monotonic() < deadline:
            call()
            attempts -= 1
        has_run = bool(passed)
        thread.join()
        return has_run

    return lets_others_run


def make(cls):
    return cls.from_arrays(RANKS, KEYS) if cls is Leaderboard else cls(KEYS)


COMMON_CALLS = {
    "save": lambda ours: ours.save("file"),
    "to_bytes": lambda ours: ours.to_bytes(),
    "getstate": lambda ours: ours.__getstate__(),
    "copy": lambda ours: ours.copy(),
    "check": lambda ours: ours.check(),
    "slice": lambda ours: ours[:],
    "stepped_slice": lambda ours: ours[::-2],
}
SEQUENCE_CALLS = COMMON_CALLS | {
    "save_frozen": lambda ours: ours.save_frozen("file"),
    "array": np.asarray,
    "contains": lambda ours: ours.contains(KEYS),
    "rank": lambda ours: ours.rank(KEYS),
    "select": lambda ours: ours.select(RANKS),
    "pred": lambda ours: ours.pred(KEYS),
    "count_range": lambda ours: ours.count_range(0, KEYS),
    "quantile": lambda ours: ours.quantile([0.5] * 5000),
    "equal": lambda ours: ours == ours,
}
SET_CALLS = SEQUENCE_CALLS | {
    "union": lambda ours: ours | ours,
    "intersection": lambda ours: ours & ours,
    "difference": lambda ours: ours - ours,
    "symmetric_difference": lambda ours: ours ^ ours,
    "issubset": lambda ours: ours.issubset(ours),
    "isdisjoint": lambda ours: ours.isdisjoint(ours),
}
LONG_CALLS = {
    SortedSet: SET_CALLS | {"to_roaring": lambda ours: ours.to_roaring()},
    SortedMultiset: SET_CALLS | {"counts": lambda ours: ours.counts()},
    SortedList: SEQUENCE_CALLS,
    Leaderboard: COMMON_CALLS | {"top": lambda ours: ours.top(SIZE)},
}


@pytest.mark.parametrize(
    ("cls", "name"), [(cls, name) for cls, calls in LONG_CALLS.items() for name in calls]
)
def test_a_long_call_releases_the_gil_only_on_a_snapshot(
    cls, name, lets_others_run, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    ours, call = make(cls), LONG_CALLS[cls][name]
    snapshot = ours.snapshot()
    assert lets_others_run(lambda: call(snapshot))
    assert not lets_others_run(lambda: call(ours), attempts=5)


@pytest.mark.parametrize(
    ("cls", "name"),
    [(cls, name) for cls, calls in LONG_CALLS.items() if cls is not Leaderboard for name in calls],
)
def test_a_long_call_on_a_view_releases_the_gil(cls, name, lets_others_run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    make(cls).save_frozen("frozen")
    view = cls.open("frozen", lazy=True)
    assert lets_others_run(lambda: LONG_CALLS[cls][name](view))


def test_loading_and_opening_release_the_gil(lets_others_run, tmp_path):
    saved, frozen = str(tmp_path / "saved"), str(tmp_path / "frozen")
    make(SortedSet).save(saved)
    make(SortedSet).save_frozen(frozen)
    assert lets_others_run(lambda: SortedSet.load(saved))
    assert lets_others_run(lambda: SortedSet.open(frozen))


def test_a_call_with_a_writable_operand_keeps_the_gil(cls, lets_others_run):
    ours, target = make(cls), cls()
    snapshot = ours.snapshot()

    def call():
        assert snapshot & ours == ours | snapshot
        assert snapshot == ours and ours <= snapshot
        target.update(snapshot)
        target.difference_update(snapshot)

    assert not lets_others_run(call, attempts=20)


def test_a_short_call_keeps_the_gil(lets_others_run):
    large, small = make(SortedSet).snapshot(), SortedSet([1]).snapshot()

    def call():
        return large.rank([1, 2]), large[:10], large.quantile(0.5), small | small, small.to_bytes()

    assert not lets_others_run(call, attempts=2000)


def test_a_failed_save_reports_its_cause(tmp_path):
    with pytest.raises(FileNotFoundError, match="missing"):
        SortedSet([1]).snapshot().save(tmp_path / "missing" / "file")


@pytest.mark.parametrize("cls", LONG_CALLS)
def test_threads_read_and_drop_snapshots_while_the_writer_goes_on(cls, switch_interval, tmp_path):
    """The container always holds SIZE consecutive numbers, which the writer slides upwards."""
    switch_interval(1e-5)
    snapshots = queue.Queue()

    def write():
        ours = cls()
        for first in range(0, 6000, 100):
            keys = range(first + SIZE - 100 if first % 2000 else first, first + SIZE)
            if first % 2000 == 0:
                ours.__init__()
            ours.remove_range(None, first - 1)
            ours.update(zip(keys, keys, strict=True) if cls is Leaderboard else keys)
            snapshots.put((first, ours.snapshot()))

    def read(path):
        count = 0
        for first, snapshot in iter(snapshots.get, None):
            snapshot.save(path)
            assert snapshot.check()
            for each in snapshot, snapshot.copy(), cls.load(path):
                assert list(each) == list(range(first, first + SIZE))
            count += 1
        return count

    with ThreadPoolExecutor(3) as pool:
        readers = [pool.submit(read, tmp_path / name) for name in "abc"]
        try:
            write()
        finally:
            for _ in readers:
                snapshots.put(None)
        assert sum(reader.result() for reader in readers) == 60


def test_a_call_keeps_alive_what_another_thread_drops_or_changes(switch_interval):
    switch_interval(1e-5)
    ours, queries = make(SortedSet), np.array(KEYS)
    latest, done = [ours.snapshot()], threading.Event()

    def disturb():
        while not done.is_set():
            ours.__init__(queries)
            latest[0] = ours.snapshot()
            ours.remove_range(0, KEYS[SIZE // 2])

    def read():
        for _ in range(50):
            assert (latest[0] & latest[0])[:] == KEYS
            assert latest[0].rank(queries).tolist() == RANKS
            assert (latest[0] | ours)[:] == KEYS

    with ThreadPoolExecutor(3) as pool:
        disturber, readers = pool.submit(disturb), [pool.submit(read) for _ in range(2)]
        try:
            for reader in readers:
                reader.result()
        finally:
            done.set()
        disturber.result()
