"""Times the installed fusionset package beside sortedcontainers.SortedList.

Usage: pip install ./python numpy sortedcontainers && python bench/python.py
"""

import argparse
import gc
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy
from fusionset import SortedSet
from sortedcontainers import SortedList

Job = Callable[[], Any]


def each(call: Callable[[int], Any], arguments: list[int]) -> Job:
    return lambda: [call(argument) for argument in arguments]


def contests(size: int, calls: int, seed: int) -> Iterator[tuple[str, Job, Job]]:
    """Yields a name, our job and theirs, on fresh collections of the same random keys."""
    rng = numpy.random.default_rng(seed)
    keys, queries, extra = (
        rng.integers(2**64, size=n, dtype="u8") for n in (size, calls, calls)
    )
    ranks = rng.integers(size, size=calls)
    ours, theirs = SortedSet(keys), SortedList(keys.tolist())

    their_rank = each(theirs.bisect_left, queries.tolist())
    their_select = each(theirs.__getitem__, ranks.tolist())
    theirs[
        size // 2
    ]  # SortedList builds its index on first use. Keep that out of the timings.
    yield "rank", each(ours.rank, queries.tolist()), their_rank
    yield "select", each(ours.select, ranks.tolist()), their_select
    yield "rank, array", lambda: ours.rank(queries), their_rank
    yield "select, array", lambda: ours.select(ranks), their_select
    yield "add", each(ours.add, extra.tolist()), each(theirs.add, extra.tolist())
    if list(ours) != list(theirs):
        raise SystemExit("add: the keys differ")


def timed(job: Job) -> tuple[int, list[Any]]:
    """The CPU time of a job in nanoseconds, and its answers."""
    start = time.thread_time_ns()
    answers = job()
    return time.thread_time_ns() - start, list(answers)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keys", type=int, default=10**6)
    parser.add_argument("--calls", type=int, default=10**5)
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    gc.disable()

    times: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for seed in range(options.rounds):
        for name, ours, theirs in contests(options.keys, options.calls, seed):
            order = (ours, theirs) if seed % 2 == 0 else (theirs, ours)
            results = {job: timed(job) for job in order}
            (our_time, our_answers), (their_time, their_answers) = (
                results[ours],
                results[theirs],
            )
            if our_answers != their_answers:
                raise SystemExit(f"{name}: the answers differ")
            times[name].append((our_time, their_time))

    print(f"| {options.keys:,} keys | fusionset, ns | SortedList, ns | Ratio |")
    print("|---|--:|--:|--:|")
    for name, rounds in times.items():
        us, them = (
            statistics.median(side) / options.calls
            for side in zip(*rounds, strict=True)
        )
        print(f"| {name} | {us:.0f} | {them:.0f} | {them / us:.1f}x |")


if __name__ == "__main__":
    main()
