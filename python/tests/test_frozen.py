"""Frozen files, and the views that answer from them."""

import copy
import gc
import pickle
import random
import struct
import subprocess
import sys
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import fusionset
from fusionset import Leaderboard, SortedDict, SortedList, SortedMultiset, SortedSet


@pytest.fixture(params=[SortedSet, SortedMultiset, SortedList])
def cls(request):
    return request.param


@pytest.fixture(params=[False, True], ids=["checked", "lazy"])
def lazy(request):
    return request.param


@pytest.fixture
def path(tmp_path):
    return tmp_path / "clés"


def mixed_keys(dtype="uint64"):
    """Returns sparse keys, dense keys, a run and duplicates, so that every coding is used."""
    rng = random.Random(1)
    keys = [rng.randrange(2**40) for _ in range(1000)] + rng.choices(range(4000), k=1500)
    keys += range(10**6, 10**6 + 3000)
    offset = {"uint64": 0, "int64": -2000, "float64": -2000.5}[dtype]
    return [key + offset for key in keys]


def write_run(path, first, length, label=0):
    """Writes the frozen file of a plain set of consecutive keys, as docs/format.md defines it."""
    header = b"\x89FUSFRZ\n" + struct.pack("<HBBIQQ", 1, 0, label, 1, length, length)
    entry = struct.pack("<QQQ", first, 0, 60)
    checksums = [struct.pack("<I", zlib.crc32(data)) for data in (header, header + entry)]
    path.write_bytes(header + checksums[0] + entry + checksums[1])


def answers(ours):
    """Runs every kind of query, and returns the results."""
    n = len(ours)
    keys, ranks = [-5, 0, 7, 1999.5, 3999, 10**6 + 5, 2**39, 2**64], list(range(0, n, 97))
    results = [n, list(ours), list(reversed(ours)), ours[:], ours[::-7], ours[n // 2 :]]
    results += [np.asarray(ours).tolist(), ours.select(ranks), ours.min(), ours.max()]
    results += [list(ours.irange(5, 2**39, reverse=reverse)) for reverse in (False, True)]
    results += [ours.quantile([0, 0.3, 1], method=method) for method in ("linear", "lower")]
    results += [ours.count_range(0, keys), [ours.count(key) for key in keys]]
    for query in ours.rank, ours.contains, ours.pred, ours.floor, ours.succ, ours.higher:
        results += [query(keys), [query(key) for key in keys]]
    if isinstance(ours, SortedMultiset):
        results += [ours.distinct(), ours.counts(), ours.counts(5, 2**39, limit=999, reverse=True)]
    if isinstance(ours, SortedSet) and ours.dtype != "float64":
        results += [ours.next_absent(10**6), ours.select_absent(5000)]
    return results


def test_a_view_answers_as_its_container_does(cls, dtype, lazy, path):
    ours = cls(mixed_keys(dtype))
    for name in path, str(path), bytes(path):
        ours.save_frozen(name)
        view = cls.open(name, lazy=lazy)
        assert (type(view), view.dtype, view) == (cls, dtype, ours)
    assert answers(view) == answers(ours)
    assert view.check() and sys.getsizeof(view) < 2000


def test_an_empty_container(cls, lazy, path):
    cls().save_frozen(path)
    assert repr(cls.open(path, lazy=lazy)) == f"<read-only {cls.__name__}([])>"


@pytest.mark.parametrize("option", ["fusion", "worst_case"])
def test_the_kind_of_node_is_not_kept(option, path):
    SortedSet([1], **{option: True}).save_frozen(path)
    assert repr(SortedSet.open(path).copy()) == "SortedSet([1])"


def test_the_mappings_have_no_frozen_files():
    for cls in Leaderboard, SortedDict:
        assert not hasattr(cls, "open") and not hasattr(cls, "save_frozen")


def test_copies_are_independent_and_writable(cls, lazy, path):
    cls([-1, 2]).save_frozen(path)
    view = cls.open(path, lazy=lazy)
    assert view.snapshot() is view
    copies = [view.copy(), copy.copy(view), copy.deepcopy(view), pickle.loads(pickle.dumps(view))]
    copies += [cls(view), cls.from_bytes(view.to_bytes())]
    copies += [view + view[:0] if cls is SortedList else view | view]
    for other in copies:
        other.add(5)
        assert (type(other), other.dtype, list(other)) == (cls, "int64", [-1, 2, 5])
    assert list(view) == [-1, 2]


def test_a_copy_of_a_list_widens(path):
    SortedList([1, 1]).save_frozen(path)
    ours = SortedList.open(path).copy()
    ours.add(0.5)
    assert ours == [0.5, 1, 1]


def test_the_label_is_checked(cls, lazy, path):
    cls([-1, 0]).save_frozen(path)
    with pytest.raises(ValueError, match="are int64, not float64"):
        cls.open(path, "float64", lazy=lazy)
    with pytest.raises(ValueError, match="dtype must be"):
        cls.open(path, "int32", lazy=lazy)
    assert list(cls.open(path, np.uint64, lazy=lazy)) == [2**63 - 1, 2**63]


def test_sets_and_multisets_are_told_apart(lazy, path):
    SortedList([1, 1]).save_frozen(path)
    assert list(SortedMultiset.open(path, lazy=lazy)) == [1, 1]
    with pytest.raises(ValueError, match="frozen SortedMultiset cannot be opened as a SortedSet"):
        SortedSet.open(path, lazy=lazy)
    SortedSet([1]).save_frozen(path)
    with pytest.raises(ValueError, match="frozen SortedSet cannot be opened as a SortedList"):
        SortedList.open(path, lazy=lazy)


@pytest.mark.parametrize("key", [0, 2**63 - 1, 2**64 - 1])
def test_keys_that_encode_no_float_are_refused(key, lazy, path):
    write_run(path, key, 1)
    with pytest.raises(ValueError, match="not float64"):
        SortedSet.open(path, "float64", lazy=lazy)


@pytest.mark.parametrize(
    ("label", "wanted", "key", "dtype"),
    [
        (0, None, 2**63, "uint64"),
        (0, "int64", 0, "int64"),
        (0, "float64", 0.0, "float64"),
        (2, "uint64", 2**63, "uint64"),
        (2, None, 0, "int64"),
    ],
)
def test_a_view_is_saved_with_its_own_dtype(label, wanted, key, dtype, path):
    write_run(path, 2**63, 1, label)
    view, expected = SortedSet.open(path, wanted), repr(SortedSet([key], dtype))
    results = [SortedSet.from_bytes(view.to_bytes()), pickle.loads(pickle.dumps(view))]
    view.save(path)
    results.append(SortedSet.load(path))
    view.save_frozen(path)
    results.append(SortedSet.open(path).copy())
    assert list(map(repr, results)) == [expected] * 4


def test_a_huge_run_opens_at_once(lazy, path):
    n = 2**62
    write_run(path, 0, n)
    view = SortedSet.open(path, lazy=lazy)
    assert (path.stat().st_size, len(view), view.check()) == (64, n, True)
    assert repr(view) == f"<read-only SortedSet([0, 1, 2, ..., {n - 3}, {n - 2}, {n - 1}])>"
    assert (view.rank(2**61), view[-1], view.next_absent()) == (2**61, n - 1, n)
    assert (next(iter(view)), next(reversed(view)), view[:: 2**61]) == (0, n - 1, [0, 2**61])
    assert view.quantile(1, method="lower") == n - 1
    assert view != {1} and view >= {1}
    with pytest.raises(MemoryError):
        view[:]


def test_a_view_outlives_its_path_and_an_iterator_its_view(lazy, path):
    SortedSet(range(0, 9000, 3)).save_frozen(path)
    keys = iter(SortedSet.open(path, lazy=lazy))
    SortedSet([1]).save_frozen(path)
    path.unlink()
    gc.collect()
    assert list(keys) == list(range(0, 9000, 3))


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_file_is_unmapped_with_the_view_or_after_a_refusal(path):
    def is_mapped():
        return bytes(path) in Path("/proc/self/maps").read_bytes()

    SortedSet([-1]).save_frozen(path)
    view = SortedSet.open(path)
    assert is_mapped()
    del view
    with suppress(ValueError):
        SortedSet.open(path, "float64")
    with suppress(ValueError):
        SortedList.open(path)
    assert not is_mapped()


READER = """
import sys
from fusionset import SortedSet
view = SortedSet.open(sys.argv[1])
for line in sys.stdin:
    print(view.rank(int(line)), flush=True)
"""


def shared_kilobytes(pid, path):
    """Returns how much of its mapping of `path` the process shares with others."""
    mapping = Path(f"/proc/{pid}/smaps").read_bytes().partition(bytes(path))[2]
    lines = mapping.partition(b"VmFlags")[0].splitlines()
    return sum(int(line.split()[1]) for line in lines if line.startswith(b"Shared_"))


def test_two_processes_share_one_file(path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(fusionset.__file__).parents[1]))
    SortedSet(np.arange(200_000) << 32).save_frozen(path)
    command = [sys.executable, "-c", READER, path]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as first, subprocess.Popen(command, **pipes) as second:

        def ranks(key):
            for reader in first, second:
                print(key, file=reader.stdin, flush=True)
            return [int(reader.stdout.readline()) for reader in (first, second)]

        assert ranks(7 << 32) == [7, 7]
        if sys.platform == "linux":
            assert shared_kilobytes(first.pid, path) > 0.9 * path.stat().st_size / 1024
        SortedSet().save_frozen(path)
        assert ranks(2**63) == [200_000, 200_000]
    assert (first.returncode, second.returncode) == (0, 0)


def calls_that_check(view, path):
    """Returns the calls that must not pass on the keys of a damaged view."""
    cls = type(view)
    calls = [view.copy, view.to_bytes, lambda: pickle.dumps(view), lambda: copy.deepcopy(view)]
    calls += [lambda: view.save(path), lambda: view.save_frozen(path)]
    for other in SortedSet, SortedMultiset, SortedList:
        calls += [lambda other=other: other(view), lambda other=other: other([-1]).update(view)]
    for other in SortedSet([1]), SortedSet([0.5]), SortedMultiset([1]):
        methods = other.union, other.intersection, other.difference, other.difference_update
        calls += [lambda method=method: method(view) for method in methods]
    if cls is SortedList:
        return [*calls, lambda: view + view, lambda: view * 2]
    calls += [lambda: view | {1}, lambda: view & range(2**62), lambda: {1} - view]
    calls += [lambda: view.isdisjoint(cls([1], view.dtype)), lambda: view.issubset(range(2**62))]
    return [*calls, lambda: view.to_roaring(bits=64)] if cls is SortedSet else calls


@pytest.mark.parametrize("dtype", ["uint64", "int64"])
def test_damage_goes_no_further_than_a_lazy_view(cls, dtype, path, tmp_path):
    cls(mixed_keys(dtype)).save_frozen(path)
    data = bytearray(path.read_bytes())
    data[-1] ^= 1
    path.write_bytes(data)
    with pytest.raises(ValueError, match="damaged"):
        cls.open(path)
    view = cls.open(path, lazy=True)
    for call in calls_that_check(view, tmp_path / "copy"):
        with pytest.raises(ValueError, match="damaged"):
            call()
    assert not view.check()
    assert list(tmp_path.iterdir()) == [path]


def test_queries_on_a_damaged_lazy_view_end_and_repeat_their_answers(cls, dtype, tmp_path):
    """An answer that came from uninitialised memory would be unlikely to repeat."""
    ours, rng, opened = cls(mixed_keys(dtype)), random.Random(2), 0
    ours.save_frozen(tmp_path / "intact")
    intact = (tmp_path / "intact").read_bytes()
    for trial in range(30):
        data = bytearray(intact)
        # The indexes and the directory come first, and damage there misleads the most.
        end = rng.choice([300, 1000, len(data)])
        for offset in rng.sample(range(36, end), rng.choice([1, 4, 60])):
            data[offset] ^= rng.choice([1, 0x80, rng.randrange(1, 256)])
        path = tmp_path / str(trial)
        path.write_bytes(data)
        try:
            view = cls.open(path, lazy=True)
        except ValueError:
            continue
        opened += 1
        assert not view.check()
        assert len(list(view)) == len(list(reversed(view))) == len(view[:]) == len(ours)
        assert repr(answers(view)) == repr(answers(view))  # A damaged float may be NaN.
        with pytest.raises(ValueError, match="damaged"):
            view.copy()
    assert opened >= 10
