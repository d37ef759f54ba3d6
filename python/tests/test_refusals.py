"""Each file or Roaring bitmap that is refused gets an error that names the cause."""

import errno
import os
import struct
import subprocess
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

import fusionset
from fusionset import Leaderboard, SortedList, SortedMultiset, SortedSet

posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs a POSIX system")

OPENERS = [SortedSet.open, partial(SortedSet.open, lazy=True)]
READERS = [SortedSet.load, SortedList.load, Leaderboard.load, *OPENERS]
# Each way to read a file, with a way to write one that it accepts.
PAIRS = [
    (SortedSet([1, 5, 900]).save, SortedSet.load),
    (Leaderboard({1: 2}).save, Leaderboard.load),
]
PAIRS += [(SortedSet([1, 5, 900]).save_frozen, opener) for opener in OPENERS]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file"


def checksum(data):
    return struct.pack("<I", zlib.crc32(data))


def save_map(path):
    header = b"\x89FUSSET\n" + struct.pack("<IIQII", 2, 0, 0, 1, 0)
    path.write_bytes(header + checksum(header))


def freeze_map(path):
    header = b"\x89FUSFRZ\n" + struct.pack("<HBBIQQ", 1, 2, 0, 0, 0, 0)
    path.write_bytes(header + 2 * checksum(header))


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize(("data", "cause"), [(b"", "it is empty"), (b"1,2\n" * 20, "foreign")])
def test_a_foreign_file(read, data, cause, path):
    path.write_bytes(data)
    with pytest.raises(ValueError, match=f"the file '.*file' is not the expected kind.*{cause}"):
        read(path)


@pytest.mark.parametrize(
    ("write", "read", "cause"),
    [
        (
            SortedSet().save_frozen,
            SortedSet.load,
            "frozen set, not a saved set; use SortedSet.open",
        ),
        (SortedList().save_frozen, SortedList.load, "frozen multiset, .* SortedList.open"),
        (SortedSet().save_frozen, Leaderboard.load, "frozen set, not a saved board"),
        (SortedSet().save, SortedSet.open, "saved set, not a frozen set; use SortedSet.load"),
        (SortedSet(worst_case=True).save, SortedSet.open, "saved set, .* SortedSet.load"),
        (SortedList().save, SortedMultiset.open, "saved multiset, .* SortedMultiset.load"),
        (SortedSet().save, Leaderboard.load, "saved set, not a saved board; use SortedSet.load"),
        (Leaderboard().save, SortedSet.load, "saved board, .* Leaderboard.load"),
        (Leaderboard().save, SortedSet.open, "saved board, .* Leaderboard.load"),
        (save_map, SortedSet.load, "saved map, not a saved set$"),
        (save_map, Leaderboard.load, "saved map, not a saved board$"),
        (save_map, SortedSet.open, "saved map, not a frozen set$"),
        (freeze_map, SortedSet.open, "frozen map, not a frozen set$"),
        (freeze_map, SortedSet.load, "frozen map, not a saved set$"),
    ],
)
def test_another_kind_of_file(write, read, cause, path):
    write(path)
    with pytest.raises(ValueError, match=f"it is a {cause}"):
        read(path)
    if read.__name__ == "load":
        with pytest.raises(ValueError, match=f"the data is not .* it is a {cause}"):
            read.__self__.from_bytes(path.read_bytes())


@pytest.mark.parametrize(("write", "read"), PAIRS)
def test_a_cut_padded_or_damaged_file(write, read, path):
    write(path)
    data = path.read_bytes()
    flipped = data[:16] + bytes([data[16] ^ 1]) + data[17:]
    for bad in [*(data[:size] for size in range(1, len(data))), data + b"\0", flipped]:
        path.write_bytes(bad)
        with pytest.raises(ValueError, match="cut short, padded or damaged"):
            read(path)


@pytest.mark.parametrize(("write", "read"), PAIRS)
def test_a_newer_version(write, read, path):
    write(path)
    data = path.read_bytes()
    path.write_bytes(data[:8] + b"\x09" + data[9:])
    with pytest.raises(ValueError, match="newer version"):
        read(path)


@pytest.mark.parametrize("read", READERS)
def test_an_os_error_has_its_errno_and_filename(read, tmp_path):
    for name, kind, number in [
        (tmp_path, IsADirectoryError, errno.EISDIR),
        (tmp_path / "missing", FileNotFoundError, errno.ENOENT),
        (bytes(tmp_path / "missing"), FileNotFoundError, errno.ENOENT),
    ]:
        with pytest.raises(kind) as raised:
            read(name)
        assert (raised.value.errno, raised.value.filename) == (number, os.fspath(name))
    with pytest.raises(ValueError, match="null"):
        read("file\0")
    with pytest.raises(TypeError):
        read(None)


def test_a_failed_save_frozen_reports_its_cause(path):
    with pytest.raises(FileNotFoundError, match="missing"):
        SortedSet().save_frozen(path / "missing")


@posix_only
@pytest.mark.parametrize("read", OPENERS)
def test_a_pipe_cannot_be_opened(read, path):
    os.mkfifo(path)
    with pytest.raises(OSError, match="not a pipe") as raised:
        read(path)
    assert (raised.value.errno, raised.value.filename) == (errno.EINVAL, str(path))


# The timer repeats, since Python misses a signal that comes just before it starts to wait.
INTERRUPTED_LOAD = """
import os, signal, sys
from fusionset import SortedSet
path, sent = sys.argv[1:]
if sent != "None":
    os.write(os.open(path, os.O_RDWR), SortedSet(range(0, 10**9, 10**6)).to_bytes()[: int(sent)])
signal.signal(signal.SIGALRM, signal.default_int_handler)
try:
    signal.setitimer(signal.ITIMER_REAL, 0.05, 1)
    SortedSet.load(path)
except KeyboardInterrupt:
    signal.setitimer(signal.ITIMER_REAL, 0)
    print("interrupted")
"""


@posix_only
def test_load_reads_a_pipe_that_another_thread_writes(path):
    os.mkfifo(path)
    ours = SortedSet(range(0, 10**11, 10**6))
    with ThreadPoolExecutor(1) as pool:
        writing = pool.submit(path.write_bytes, ours.to_bytes())
        assert SortedSet.load(path) == ours
        writing.result()
        pool.submit(path.write_bytes, b"some other data")
        with pytest.raises(ValueError, match="foreign format, not a saved set"):
            SortedSet.load(path)


@posix_only
@pytest.mark.parametrize("sent", [None, 0, 40], ids=["no writer", "no data", "some data"])
def test_a_signal_interrupts_a_load_that_waits_for_a_pipe(sent, path):
    os.mkfifo(path)
    command = [sys.executable, "-c", INTERRUPTED_LOAD, path, str(sent)]
    folder = Path(fusionset.__file__).parents[1]
    assert subprocess.check_output(command, cwd=folder, timeout=60) == b"interrupted\n"


def test_load_reads_a_file_descriptor(path):
    SortedSet([1]).save(path)
    assert SortedSet.load(os.open(path, os.O_RDONLY)) == {1}


REFUSE = """
import sys
from fusionset import Leaderboard, SortedSet
for read in SortedSet.load, Leaderboard.load, SortedSet.open:
    try:
        read(sys.argv[1])
    except ValueError:
        continue
    sys.exit("the file was accepted")
print(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("write", [Path.touch, *(write for write, _ in PAIRS[:3])])
def test_a_huge_foreign_or_padded_file_is_refused_in_little_memory(write, path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(fusionset.__file__).parents[1]))
    write(path)
    os.truncate(path, 2**30)
    peak_kilobytes = int(subprocess.check_output([sys.executable, "-c", REFUSE, path]))
    assert peak_kilobytes < 100_000


@pytest.mark.parametrize(("bits", "other"), [(32, 64), (64, 32)])
@pytest.mark.parametrize("keys", [[], [5], range(100), range(0, 10**6, 7)])
def test_a_bitmap_of_the_other_width(keys, bits, other):
    data = SortedSet(keys).to_roaring(bits=other)
    for read in SortedSet.from_roaring, SortedSet.roaring_length:
        for tail in [b"", b"more"] if keys else [b""]:
            with pytest.raises(ValueError, match=f"{bits}-bit Roaring.*pass bits={other}"):
                read(data + tail, bits=bits)


def test_a_count_of_buckets_that_looks_like_a_cookie():
    data = SortedSet(range(0, 12346 << 32, 1 << 32)).to_roaring(bits=64)
    with pytest.raises(ValueError, match="pass bits=64"):
        SortedSet.from_roaring(data)


@pytest.mark.parametrize("bits", [32, 64])
def test_a_cut_or_foreign_bitmap(bits):
    data = SortedSet([1, 5, 2**20]).to_roaring(bits=bits)
    cases = [(data[:size], "cut short") for size in range(1, len(data))]
    for bad, cause in [*cases, (b"", "empty"), (b"some other kind of data", "foreign")]:
        for read in SortedSet.from_roaring, SortedSet.roaring_length:
            with pytest.raises(ValueError, match=cause):
                read(bad, bits=bits)


def test_zeros_are_not_taken_for_a_64_bit_bitmap():
    with pytest.raises(ValueError, match="foreign"):
        SortedSet.from_roaring(bytes(100))


@pytest.mark.parametrize("bits", [32, 64])
def test_bitmaps_back_to_back(bits):
    first, second = (SortedSet(keys).to_roaring(bits=bits) for keys in (range(100), [7]))
    for tail, cause in (b"\0", ": 1 byte follows"), (second, f": {len(second)} bytes follow"):
        with pytest.raises(ValueError, match=cause):
            SortedSet.from_roaring(first + tail, bits=bits)
    data = first + second
    strided = memoryview(bytes(byte for byte in data for _ in range(2)))[::2]
    for buffer in data, bytearray(data), memoryview(data), strided:
        length = SortedSet.roaring_length(buffer, bits=bits)
        assert SortedSet.from_roaring(buffer[:length], bits=bits) == set(range(100))
        assert SortedSet.from_roaring(buffer[length:], bits=bits) == {7}
    with pytest.raises(ValueError, match="32 or 64"):
        SortedSet.roaring_length(data, bits=16)
