"""Files."""

import pytest

from fusionset import SortedMultiset, SortedSet


@pytest.fixture
def path(tmp_path):
    return tmp_path / "clés"


def test_round_trip(cls, dtype, fusion, path):
    ours = cls([1, 2, 3, 4, 4], dtype, fusion=fusion)
    for name in path, str(path), bytes(path):
        ours.save(name)
        loaded = cls.load(name, dtype)
        assert (loaded, loaded.dtype, loaded.fusion) == (ours, dtype, fusion)


def test_the_file_holds_the_keys_of_the_c_library(path):
    SortedSet([-1, 0], "int64").save(path)
    assert list(SortedSet.load(path)) == [2**63 - 1, 2**63]


def test_every_prefix_is_refused(path):
    SortedSet([1]).save(path)
    data = path.read_bytes()
    for size in range(len(data)):
        path.write_bytes(data[:size])
        with pytest.raises(ValueError, match="saved set"):
            SortedSet.load(path)


@pytest.mark.parametrize("key", [0, 2**63 - 1, 2**64 - 1])
def test_keys_that_no_float_has_are_refused(path, key):
    SortedSet([key]).save(path)
    with pytest.raises(ValueError, match="not float64"):
        SortedSet.load(path, "float64")


def test_the_other_class_is_refused(path):
    SortedMultiset([1, 1]).save(path)
    with pytest.raises(ValueError, match="saved SortedMultiset"):
        SortedSet.load(path)


def test_bad_paths(path):
    for call in SortedSet().save, SortedSet.load:
        with pytest.raises(FileNotFoundError, match="missing"):
            call(path / "missing")
        with pytest.raises(ValueError, match="null"):
            call(f"{path}\0")
