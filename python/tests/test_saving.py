"""Saving and loading sets and multisets, as files and as pickles."""

import pickle
import zlib
from pathlib import Path

import pytest

from fusionset import SortedMultiset, SortedSet

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "clés"


def test_round_trip(cls, dtype, fusion, path):
    ours = cls([1, 2, 3, 4, 4], dtype, fusion=fusion)
    for name in path, str(path), bytes(path):
        ours.save(name)
        loaded = cls.load(name, dtype)
        assert (loaded, loaded.dtype, loaded.fusion) == (ours, dtype, fusion)


def test_loading_as_uint64_gives_the_raw_keys(path):
    SortedSet([-1, 0], "int64").save(path)
    assert list(SortedSet.load(path, "uint64")) == [2**63 - 1, 2**63]


def test_a_file_records_its_dtype(cls, dtype, path):
    keys = {"uint64": [3, 2**64 - 1], "int64": [-5, 3], "float64": [-0.5, 3.0]}[dtype]
    ours = cls(keys, dtype)
    ours ^= cls([], dtype)
    for result, expected in (ours, keys), (ours.copy(), keys), (ours - ours, []):
        result.save(path)
        loaded = cls.load(path)
        assert (list(loaded), loaded.dtype) == (expected, dtype)


@pytest.mark.parametrize(
    ("saved", "wanted"),
    [("uint64", "int64"), ("uint64", "float64"), ("int64", "float64"), ("float64", "int64")],
)
def test_loading_as_another_dtype_raises_and_names_both(cls, saved, wanted, path):
    cls([], saved).save(path)
    with pytest.raises(ValueError, match=f"are {saved}, not {wanted}"):
        cls.load(path, wanted)


def test_raw_keys_are_saved_again_as_unsigned(path):
    SortedSet([0], "int64").save(path)
    SortedSet.load(path, "uint64").save(path)
    assert list(SortedSet.load(path)) == [2**63]


def save_unlabelled(key, path):
    """Writes a set of one key in version 1 of the format, which has no label."""
    header = b"\x89FUSSET\n" + (1).to_bytes(8, "little") + (1).to_bytes(8, "little")
    content = header + key.to_bytes(8, "little") + b"\1\0\1"
    path.write_bytes(content + zlib.crc32(content).to_bytes(4, "little"))


def test_an_unlabelled_file_has_the_dtype_that_is_asked_for(path):
    save_unlabelled(2**63, path)
    assert repr(SortedSet.load(path)) == f"SortedSet([{2**63}])"
    assert repr(SortedSet.load(path, "int64")) == "SortedSet([0], dtype='int64')"
    assert repr(SortedSet.load(path, "float64")) == "SortedSet([0.0], dtype='float64')"


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_old_pickles_load(version):
    """The fixtures were written by earlier versions, and must never be regenerated."""
    assert list(map(repr, pickle.loads((FIXTURES / f"{version}.pickle").read_bytes()))) == [
        f"SortedSet([0, {2**64 - 1}])",
        "SortedSet([-5, 3], dtype='int64', fusion=True)",
        "SortedMultiset([-0.5, 2.0, 2.0], dtype='float64')",
    ]


def test_every_truncated_file_is_refused(path):
    SortedSet([1]).save(path)
    data = path.read_bytes()
    for size in range(len(data)):
        path.write_bytes(data[:size])
        with pytest.raises(ValueError, match="saved set"):
            SortedSet.load(path)


@pytest.mark.parametrize("save", [lambda key, path: SortedSet([key]).save(path), save_unlabelled])
@pytest.mark.parametrize("key", [0, 2**63 - 1, 2**64 - 1])
def test_keys_that_encode_no_float_are_refused(path, key, save):
    save(key, path)
    with pytest.raises(ValueError, match="not float64"):
        SortedSet.load(path, "float64")


def test_a_saved_multiset_cannot_be_loaded_as_a_set(path):
    SortedMultiset([1, 1]).save(path)
    with pytest.raises(ValueError, match="saved SortedMultiset"):
        SortedSet.load(path)


def test_bad_paths(path):
    for call in SortedSet().save, SortedSet.load:
        with pytest.raises(FileNotFoundError, match="missing"):
            call(path / "missing")
        with pytest.raises(ValueError, match="null"):
            call(f"{path}\0")
