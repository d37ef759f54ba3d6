"""Changes a container while the process can get no more memory, and checks what is left in it.

test_snapshot_memory.py runs this program for each case, because it limits its own address space.
Usage: out_of_memory.py CLASS CASE
"""

import ctypes
import resource
import sys
from contextlib import contextmanager
from operator import delitem, setitem

import fusionset

# The keys are far apart, so that they fill many nodes. On a board, each member is its own score.
KEYS = range(0, 20_000 << 40, 1 << 40)
# The keys that each step of a case changes. They lie in the upper half, and the steps go downwards,
# so that no step changes the ranks of a later one.
RANGES = [KEYS[rank : rank + 150] for rank in range(19_000, 10_000, -200)]
STEPPED = [keys[::15] for keys in RANGES]
SCATTERED = [KEYS[10_000::200]]
SINGLE = [keys[:1] for keys in RANGES]
FIRST, LAST = [KEYS[:1]], [KEYS[-1:]]


def rank(ours, keys):
    return ours.bisect_left(keys[0])


def delete_slice(ours, keys):
    del ours[rank(ours, keys) : ours.bisect_right(keys[-1]) : keys.step // KEYS.step]


# Each case has its steps, and a function that makes the change of one step.
COMMON = {
    "remove_range": (RANGES, lambda ours, keys: ours.remove_range(keys[0], keys[-1])),
    "del_slice": (RANGES, delete_slice),
    "del_stepped_slice": (STEPPED, delete_slice),
    "del_scattered_slice": (SCATTERED, delete_slice),
}
SEQUENCE = COMMON | {
    "discard": (SINGLE, lambda ours, keys: ours.discard(keys[0])),
    "remove": (SINGLE, lambda ours, keys: ours.remove(keys[0])),
    "pop_index": (SINGLE, lambda ours, keys: ours.pop(rank(ours, keys))),
    "pop_first": (FIRST, lambda ours, keys: ours.pop(0)),
    "pop_last": (LAST, lambda ours, keys: ours.pop()),
    "del_index": (SINGLE, lambda ours, keys: delitem(ours, rank(ours, keys))),
}
# The operand of each step's set operation, which is made while there is still memory.
operands = {}
SET = SEQUENCE | {
    "subtract": (STEPPED, lambda ours, keys: ours.difference_update(operands[keys])),
    "intersect": ([KEYS[10_000::2]], lambda ours, keys: ours.intersection_update(operands[keys])),
}
# These do not remove a member, but add 1 to its score.
INCREMENTS = {
    "assign": (SINGLE, lambda ours, keys: setitem(ours, keys[0], keys[0] + 1)),
    "put": (SINGLE, lambda ours, keys: ours.put(keys[0], keys[0] + 1, if_present=True)),
    "add": (SINGLE, lambda ours, keys: ours.add(keys[0], 1)),
    "update": (STEPPED, lambda ours, keys: ours.update({key: key + 1 for key in keys})),
}
BOARD = {
    "pop": (SINGLE, lambda ours, keys: ours.pop(keys[0], None)),
    "del_member": (SINGLE, lambda ours, keys: delitem(ours, keys[0])),
    "popitem_index": (SINGLE, lambda ours, keys: ours.popitem(rank(ours, keys))),
    "popitem_first": (FIRST, lambda ours, keys: ours.popitem(0)),
    "popitem_last": (LAST, lambda ours, keys: ours.popitem()),
}
CASES = {
    "SortedSet": SET,
    "SortedMultiset": SET | {"discard_all": (SINGLE, lambda ours, keys: ours.discard(keys[0], 5))},
    "SortedList": SEQUENCE,
    "Leaderboard": COMMON | BOARD | INCREMENTS,
}


libc = ctypes.CDLL(None)
libc.malloc.argtypes, libc.malloc.restype = [ctypes.c_size_t], ctypes.c_void_p


@contextmanager
def no_memory():
    """Makes malloc and mmap fail, but leaves Python's own allocator room for small objects."""
    # A few objects in each arena keep Python from returning the arena to the system.
    survivors = [bytes(400) for _ in range(10_000)][::100]
    limits = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (0, limits[1]))
    try:
        # Leak the free blocks that malloc already has.
        for size in 2**16, 2**12, 2**9:
            while libc.malloc(size):
                pass
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)
        del survivors


def count_successes(ours, steps, change):
    """Runs the steps in turn without memory, up to the first MemoryError.

    Returns how many succeeded, and an iterator that was made just before the last one that ran.
    """
    iterator = None
    for count, keys in enumerate(steps):
        iterator = iter(ours)
        try:
            with no_memory():
                change(ours, keys)
        except MemoryError:
            return count, iterator
    return len(steps), iterator


def is_valid(iterator):
    try:
        next(iterator)
    except RuntimeError:
        return False
    return True


def make(cls):
    return cls.from_arrays(KEYS, KEYS) if cls is fusionset.Leaderboard else cls(KEYS)


def as_dict(ours):
    return dict(ours.items() if isinstance(ours, fusionset.Leaderboard) else ((k, k) for k in ours))


def run(cls, case, *, with_snapshot, earlier_removals=1, use_up_spare_nodes=False):
    """Runs a case without memory, and checks the result.

    Returns how many keys the step that failed has changed, or None if none failed.
    """
    steps, change = CASES[cls.__name__][case]
    ours = make(cls)
    snapshot = ours.snapshot() if with_snapshot else None
    # Changes under a snapshot allocate spare nodes. With none, every call would fail before it had
    # changed anything.
    earlier = KEYS[10:10_000:300][:earlier_removals]
    for key in earlier:
        ours.remove_range(key, key)
    # Removing these keys of the lower half copies one node after another.
    spares = [KEYS[i : i + 1] for i in range(1000, 9000, 20)] if use_up_spare_nodes else []
    used, _ = count_successes(ours, spares, COMMON["remove_range"][1])
    done, iterator = count_successes(ours, steps, change)

    expected, actual = dict(zip(KEYS, KEYS, strict=True)), as_dict(ours)
    assert snapshot is None or (as_dict(snapshot) == expected and snapshot.check())
    for key in [*earlier, *(keys[0] for keys in spares[:used])]:
        del expected[key]
    # A step that failed on many keys may have changed some of them. One on a single key may not.
    failed = steps[done] if done < len(steps) and len(steps[done]) > 1 else []
    changed = [key for key in failed if actual.get(key) != key]
    for keys in [*steps[:done], changed]:
        for key in keys:
            if cls is fusionset.Leaderboard and case in INCREMENTS:
                expected[key] += 1
            else:
                del expected[key]
    assert actual == expected and ours.check()
    if done == len(steps) or changed:
        assert not is_valid(iterator)
    elif case != "update":  # A batch of scores invalidates the iterators before it starts.
        assert is_valid(iterator)

    with no_memory():
        ours.clear()
    assert len(ours) == 0
    return len(changed) if done < len(steps) else None


def main(class_name, case):
    cls = getattr(fusionset, class_name)
    if case in ("subtract", "intersect"):
        for keys in SET[case][0]:
            operands[keys] = cls(keys) if case == "subtract" else cls(KEYS) - keys
    # Without a snapshot a removal succeeds, which shows that Python has all the memory it needs.
    if case not in INCREMENTS:
        assert run(cls, case, with_snapshot=False) is None
    # With spare nodes, a run may fail late, or not at all.
    run(cls, case, with_snapshot=True)
    # These cases need many nodes in one call, so with some number of spares they fail part way.
    if case in ("del_scattered_slice", "intersect"):
        assert any(run(cls, case, with_snapshot=True, earlier_removals=n) for n in range(1, 33))
    assert run(cls, case, with_snapshot=True, use_up_spare_nodes=True) is not None
    print("raised MemoryError")


if __name__ == "__main__":
    main(*sys.argv[1:])
