"""Every write to a snapshot or a view raises TypeError, even one that would change nothing."""

import inspect
import pickle

import pytest

from fusionset import Leaderboard, SortedList, SortedMultiset, SortedSet
from fusionset._native import Core

CLASSES = [SortedSet, SortedMultiset, SortedList, Leaderboard]

# The arguments with which each method that writes is called: some would change the container, some
# would not, and some are numbers that its dtype cannot hold.
VALUE = [(1,), (9,), (-0.5,)]
ITERABLE = [([],), ([1],), ([9],), ([-0.5],), (range(10**5),), (range(0, 10**10, 2),)]
ENTRIES = [({},), ({1: 1},), ({9: -0.5},)]
SCORE = [(1, 1), (1, 0), (9, 9), (9, -0.5)]
COMMON = {
    "__init__": [()],
    "__setstate__": [],  # Its argument depends on the class.
    "__delitem__": [(1,), (9,), (slice(0),), (slice(None),), (slice(None, None, 2),)],
    "clear": [()],
    "remove_range": [(None, None), (9, 0)],
}
SEQUENCE = COMMON | {
    "add": VALUE,
    "discard": [*VALUE, ("a",)],
    "remove": VALUE,
    "pop": [(), (0,), (1,), (9,)],
    "shrink": [()],
    "update": ITERABLE,
}
SET = SEQUENCE | {
    "update": [*ITERABLE, (), ([], [-0.5]), (SortedSet(),)],
    "difference_update": [*ITERABLE, ()],
    "intersection_update": [*ITERABLE, ()],
    "symmetric_difference_update": ITERABLE,
    **{
        name: [*ITERABLE, (SortedSet(),)]
        for name in ["__ior__", "__iand__", "__isub__", "__ixor__"]
    },
}
WRITES = {
    SortedSet: SET | {"add_range": [(1, 2), (5, 9), (9, 5)]},
    SortedMultiset: SET | {name: [*VALUE, (1, 0), (1, 5)] for name in ["add", "discard"]},
    SortedList: SEQUENCE
    | {
        "__iadd__": ITERABLE,
        "__imul__": [(0,), (1,), (2,)],
        "__setitem__": [(0, 1)],
        "append": VALUE,
        "extend": ITERABLE,
        "insert": [(0, 1)],
        "reverse": [()],
    },
    Leaderboard: COMMON
    | {
        "__ior__": ENTRIES,
        "__setitem__": SCORE,
        "add": SCORE,
        "pop": [(1,), (9,), (9, None), ("a", None)],
        "popitem": [(), (1,), (9,)],
        "put": SCORE,
        "setdefault": SCORE,
        "update": [*ENTRIES, ()],
    },
}

# Every other method. A new one must be listed here or in WRITES.
READS = """
    __add__ __and__ __array__ __contains__ __copy__ __eq__ __ge__ __getitem__ __getstate__ __gt__
    __iter__ __le__ __len__ __lt__ __missing__ __mul__ __or__ __radd__ __rand__ __repr__
    __reversed__ __rmul__ __ror__ __rsub__ __rxor__ __sizeof__ __sub__ __xor__ bisect bisect_left
    bisect_right check contains copy count count_range counts difference distinct floor from_arrays
    from_bytes from_counts from_roaring fromkeys get higher index intersection irange isdisjoint
    islice issubset issuperset items keys load max min next_absent open peekitem position pred
    quantile rank roaring_length save save_frozen select select_absent snapshot succ
    symmetric_difference to_bytes to_roaring top union values
"""
CORE_READS = """
    __contains__ __getitem__ __len__ __new__ check compare contains_many copy count count_many
    count_range count_range_many counts deserialize empty_like floor from_roaring get get_index
    get_many higher irange islice load member_rank neighbour_many next_absent next_absent_key open
    position pred quantile rank rank_inclusive rank_many require_intact roaring_length save
    save_frozen select_absent select_many serialize succ to_buffer to_roaring
"""
# The methods of Core that need their arguments before they can refuse to write.
CORE_ARGUMENTS = dict.fromkeys(["add_copies", "discard_copies", "pop_key", "put"], (1, 1))
CORE_ARGUMENTS |= dict.fromkeys(["add", "delete_index", "discard", "pop_index"], (1,))
CORE_ARGUMENTS |= {"setdefault": (1, 1), "combine": ("|", Core("set", "uint64"), True)}


def methods_of(cls):
    """Returns the names of the public and special methods that do not come from `object`."""
    return {
        name
        for name, method in inspect.getmembers(cls, inspect.isroutine)
        if (name.endswith("__") or not name.startswith("_"))
        and method is not getattr(object, name, None)
        and name not in ("__class_getitem__", "__init_subclass__", "__subclasshook__")
    }


@pytest.mark.parametrize("cls", CLASSES)
def test_every_method_is_listed_as_a_read_or_a_write(cls):
    assert methods_of(cls) - set(READS.split()) == set(WRITES[cls])


@pytest.mark.parametrize("entries", [{}, {1: 1, 2: 2, 3: 3}], ids=["empty", "filled"])
@pytest.mark.parametrize(("cls", "name"), [(cls, name) for cls in CLASSES for name in WRITES[cls]])
def test_a_write_raises_and_changes_nothing(cls, name, entries):
    snapshot, other = cls(entries).snapshot(), cls({7: -7})
    other.tag = "new"
    before, keys = pickle.dumps(snapshot), iter(snapshot)
    for arguments in WRITES[cls][name] or [(other.__getstate__(),)]:
        with pytest.raises(TypeError, match="read-only"):
            getattr(snapshot, name)(*arguments)
    assert pickle.dumps(snapshot) == before
    assert list(keys) == list(entries)


@pytest.mark.parametrize(
    ("cls", "name"),
    [(cls, name) for cls in CLASSES if cls is not Leaderboard for name in WRITES[cls]],
)
def test_a_write_to_a_frozen_file_raises(cls, name, tmp_path):
    cls([1, 2, 3]).save_frozen(tmp_path / "file")
    view = cls.open(tmp_path / "file")
    for arguments in WRITES[cls][name] or [(cls([7]).__getstate__(),)]:
        with pytest.raises(TypeError, match="read-only"):
            getattr(view, name)(*arguments)
    assert list(view) == [1, 2, 3]


@pytest.mark.parametrize("view", ["keys", "values", "items"])
@pytest.mark.parametrize("index", [0, 9, slice(0), slice(None)])
def test_a_view_cannot_delete(view, index):
    snapshot = Leaderboard({1: 1}).snapshot()
    with pytest.raises(TypeError, match="read-only"):
        del getattr(snapshot, view)()[index]
    assert snapshot == {1: 1}


@pytest.mark.parametrize("kind", ["set", "multiset", "board"])
@pytest.mark.parametrize("name", sorted(methods_of(Core) - set(CORE_READS.split())))
def test_the_extension_module_refuses_by_itself(kind, name):
    """Its reads run without the GIL, so this is what keeps them safe."""
    with pytest.raises(TypeError, match="read-only"):
        getattr(Core(kind, None).snapshot(), name)(*CORE_ARGUMENTS.get(name, ()))
