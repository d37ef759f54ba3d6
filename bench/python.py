"""Times the installed fusionset package against sortedcontainers.

Usage: pip install ./python numpy sortedcontainers && python bench/python.py
"""

import argparse
import gc
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Any

import fusionset
import numpy
import sortedcontainers

Job = Callable[[], Any]
# A row's name, the job for fusionset, and the same job for sortedcontainers.
Comparison = tuple[str, Job, Job]


class Workload:
    """Random 64-bit keys, and the calls to make on them."""

    def __init__(self, size: int, calls: int, seed: int) -> None:
        rng = numpy.random.default_rng(seed)
        self.keys, self.queries, self.extra = (
            rng.integers(2**64, size=n, dtype="u8").tolist()
            for n in (size, calls, calls)
        )
        self.ranks = rng.integers(size, size=calls).tolist()
        self.present = (numpy.array(self.keys, "u8")[self.ranks]).tolist()

    def lists(self) -> Iterator[Comparison]:
        pair = fusionset.SortedList(self.keys), sortedcontainers.SortedList(self.keys)
        loops = {
            "`bisect_left`": lambda c: [c.bisect_left(x) for x in self.queries],
            "`[i]`": lambda c: [c[i] for i in self.ranks],
            "`add`": lambda c: [c.add(x) for x in self.extra],
            "`remove`": lambda c: [c.remove(x) for x in self.extra],
        }
        yield from comparisons("SortedList", pair, loops)
        ours, theirs = pair
        queries, ranks = numpy.array(self.queries, "u8"), numpy.array(self.ranks)
        their_rank, their_select = (
            partial(loops[name], theirs) for name in ("`bisect_left`", "`[i]`")
        )
        yield "SortedList `rank(array)`", lambda: ours.rank(queries), their_rank
        yield "SortedList `select(array)`", lambda: ours.select(ranks), their_select

    def dicts(self) -> Iterator[Comparison]:
        def set_each(mapping: Any) -> list[int]:
            for key in self.extra:
                mapping[key] = key
            return [len(mapping)]

        entries = {key: key for key in self.keys}
        pair = fusionset.SortedDict(entries), sortedcontainers.SortedDict(entries)
        loops = {
            "`bisect_left`": lambda c: [c.bisect_left(x) for x in self.queries],
            "`peekitem`": lambda c: [c.peekitem(i) for i in self.ranks],
            "`[key]`": lambda c: [c[key] for key in self.present],
            "`[key] = value`, new keys": set_each,
            "`[key] = value`, the same again": set_each,
        }
        yield from comparisons("SortedDict", pair, loops)


def comparisons(
    kind: str, pair: tuple[Any, Any], loops: dict[str, Callable[[Any], Any]]
) -> Iterator[Comparison]:
    ours, theirs = pair
    # sortedcontainers builds its index on first use. Keep that out of the timings.
    theirs.bisect_left(2**63)
    for name, loop in loops.items():
        yield f"{kind} {name}", partial(loop, ours), partial(loop, theirs)
    if ours != theirs:
        raise SystemExit(f"{kind}: the contents differ")
    theirs.bisect_left(2**63)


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
        workload = Workload(options.keys, options.calls, seed)
        for name, ours, theirs in chain(workload.lists(), workload.dicts()):
            order = (ours, theirs) if seed % 2 == 0 else (theirs, ours)
            results = {job: timed(job) for job in order}
            (our_time, our_answers), (their_time, their_answers) = (
                results[ours],
                results[theirs],
            )
            if our_answers != their_answers:
                raise SystemExit(f"{name}: the answers differ")
            times[name].append((our_time, their_time))

    print(f"| {options.keys:,} keys | fusionset, ns | sortedcontainers, ns | Ratio |")
    print("|---|--:|--:|--:|")
    for name, rounds in times.items():
        us, them = (
            statistics.median(side) / options.calls
            for side in zip(*rounds, strict=True)
        )
        print(f"| {name} | {us:.0f} | {them:.0f} | {them / us:.3g}x |")


if __name__ == "__main__":
    main()
