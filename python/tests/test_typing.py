"""Checks the types that mypy infers for a program that uses the package."""

import subprocess
import sys
from pathlib import Path

# Each `type: ignore` marks a line that mypy must reject: --strict reports an unused one.
PROGRAM = """
from typing import assert_type
import numpy as np
from fusionset import Leaderboard, SortedDict, SortedList, SortedMultiset, SortedSet

s = SortedSet(np.arange(5))
s.add(np.int64(3))
assert_type(s[0], int)
assert_type(SortedSet([1]), SortedSet[int])
assert_type(SortedSet([1], worst_case=True).worst_case, bool)
SortedMultiset([1], worst_case=True)  # type: ignore[call-overload]
SortedSet([1]).add(2.5)  # type: ignore[arg-type]
SortedSet(["a"])  # type: ignore
SortedMultiset([1], dtype="float64").add(2.5)
assert_type(SortedSet([1], float).pop(), float)
assert_type(SortedSet(np.ones(3, np.float32)), SortedSet[float])
empty: SortedSet[int] = SortedSet()
empty.update(np.arange(3), [4])
assert_type(empty.rank([np.int8(1)]), list[int])

assert_type((SortedList(np.arange(5)) + [1])[0], int)
assert_type(SortedList([1], dtype=float), SortedList[float])
assert_type(SortedList([1], dtype="int64").count(1), int)
assert_type(s.count([1]), list[int])
s.count(np.arange(3)).sum()
assert_type(Leaderboard({1: 2}, dtype="int64")[1], int)
assert_type(SortedDict({1: "a"}, dtype="int64")[1], str)
names = SortedDict({1: "a"})
assert_type(names.items()[0], tuple[int, str])
assert_type(names.get(np.int64(1)), str | None)
assert_type(Leaderboard({1: 2.5}).top(1), list[tuple[int, float]])
assert_type(s.snapshot(), SortedSet[int])
assert_type(Leaderboard({1: 2.5}).snapshot()[1], float)
assert_type(SortedList[int].open("file", lazy=True), SortedList[int])
assert_type(SortedSet.roaring_length(b"", bits=64), int)
Leaderboard.open("file")  # type: ignore[attr-defined]
names.snapshot()  # type: ignore[attr-defined]
"""


def test_mypy_takes_numpy_numbers_and_knows_the_types(tmp_path, monkeypatch):
    monkeypatch.setenv("MYPYPATH", str(Path(__file__).resolve().parents[1] / "src"))
    monkeypatch.delenv("PYTHONPATH", raising=False)
    command = [sys.executable, "-m", "mypy", "--strict", "-c", PROGRAM]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.stdout == "Success: no issues found in 1 source file\n"
