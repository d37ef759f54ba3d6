"""The memory that snapshots hold, and changes that run out of memory while one exists."""

import subprocess
import sys
from pathlib import Path

import pytest

from fusionset import Leaderboard, SortedMultiset, SortedSet

if sys.platform != "linux":
    pytest.skip("only Linux enforces RLIMIT_AS", allow_module_level=True)

import out_of_memory


@pytest.mark.parametrize(
    ("name", "case"),
    [(name, case) for name, cases in out_of_memory.CASES.items() for case in cases],
)
def test_a_change_raises_memory_error_and_loses_nothing(name, case):
    command = [sys.executable, Path(out_of_memory.__file__), name, case]
    assert subprocess.check_output(command, text=True) == "raised MemoryError\n"


@pytest.mark.parametrize("cls", [SortedSet, SortedMultiset, Leaderboard])
def test_a_snapshot_shares_the_nodes_and_is_released_with_its_last_reference(cls):
    ours, keys = out_of_memory.make(cls), out_of_memory.KEYS
    size = sys.getsizeof(ours)
    assert sys.getsizeof(ours.snapshot()) < size / 20
    # Each round copies most of the leaves, so the container would grow if the snapshots were kept.
    for first in range(40):
        snapshot = ours.snapshot()
        for key in keys[first::100]:
            assert ours.remove_range(key, key) == 1 and key in snapshot
    assert sys.getsizeof(ours) < 6 * size
