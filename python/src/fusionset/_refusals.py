"""Builds the errors that say why the C library refused a file, saved bytes or a Roaring bitmap.

The library alone decides what is valid. Its status does not say what a foreign input is instead, so
the functions here look at the first bytes, which docs/format.md defines.
"""

import os
from contextlib import suppress
from typing import Literal

from ._native import Core

# The FUSIONSET_ERR_* statuses of the C library. The only other refusal is ERR_CORRUPT.
_ERR_FORMAT = -4
_ERR_VERSION = -6

_SAVED_MAGIC = b"\x89FUSSET\n"
_FROZEN_MAGIC = b"\x89FUSFRZ\n"
# In both formats, this many bytes are enough to name the container.
_HEADER_SIZE = 28
# The method that reads each kind of input. No class reads a map.
_READERS = {
    "saved set": "SortedSet.load",
    "saved multiset": "SortedMultiset.load or SortedList.load",
    "saved board": "Leaderboard.load",
    "frozen set": "SortedSet.open",
    "frozen multiset": "SortedMultiset.open or SortedList.open",
}


def read_unless_foreign(path: int | str | bytes | os.PathLike[str] | os.PathLike[bytes]) -> bytes:
    """Returns the bytes of a saved container, or of any other file just enough to refuse it."""
    with open(path, "rb") as file:
        header = file.read(_HEADER_SIZE)
        return header + file.read() if header.startswith(_SAVED_MAGIC) else header


def data_error(status: int, data: bytes, kind: str) -> ValueError:
    """Returns the error for bytes that were refused as a saved container of that `kind`."""
    return _container_error(status, "the data", f"saved {kind}", data[:_HEADER_SIZE])


def file_error(
    status: int, path: str | bytes, file_format: Literal["saved", "frozen"], kind: str
) -> ValueError:
    """Returns the error for a file that was refused as a container of that format and `kind`."""
    header = None
    if status == _ERR_FORMAT:
        with suppress(OSError), open(path, "rb") as file:
            header = file.read(_HEADER_SIZE)
    subject = f"the file {os.fsdecode(path)!r}"
    return _container_error(status, subject, f"{file_format} {kind}", header)


def _container_error(status: int, subject: str, expected: str, header: bytes | None) -> ValueError:
    if status == _ERR_VERSION:
        return ValueError(f"{subject} was saved by a newer version of fusionset")
    if status != _ERR_FORMAT:
        return ValueError(f"the {expected} in {subject} is cut short, padded or damaged")
    if header is None:
        cause = f"it is not a {expected}"
    elif not header:
        cause = f"it is empty, not a {expected}"
    elif (found := _identify(header)) is None:
        cause = f"it is in a foreign format, not a {expected}"
    else:
        advice = f"; use {_READERS[found]}" if found in _READERS else ""
        cause = f"it is a {found}, not a {expected}{advice}"
    return ValueError(f"{subject} is not the expected kind: {cause}")


def _identify(header: bytes) -> str | None:
    """Returns what a header announces, such as "frozen map", or None if it is not one of ours."""

    def field(offset: int, size: int) -> int | None:
        value = header[offset : offset + size]
        return int.from_bytes(value, "little") if len(value) == size else None

    kinds: dict[int | None, str]
    if header.startswith(_FROZEN_MAGIC):
        kinds = {0: "set", 1: "multiset", 2: "map"} if field(8, 2) == 1 else {}
        return f"frozen {kinds.get(field(10, 1), 'container of an unknown kind')}"
    if header.startswith(_SAVED_MAGIC):
        version, is_multi = field(8, 4), (field(12, 4) or 0) & 1
        kinds = {0: "multiset" if is_multi else "set", 1: "map", 2: "board"}
        container = 0 if version == 1 else field(24, 4) if version in (2, 3) else None
        return f"saved {kinds.get(container, 'container of an unknown kind')}"
    return None


def roaring_error(core: Core, data: bytes, bits: int) -> ValueError:
    """Returns the error for bytes that are not exactly one Roaring bitmap of `bits` bits.

    `core` may be any core.
    """
    other_bits = 64 if bits == 32 else 32
    length, other_length = core.roaring_length(data, bits), core.roaring_length(data, other_bits)
    # Any 8 zero bytes are an empty 64-bit bitmap, so an empty one counts only if nothing follows.
    if other_length == len(data) or (length < 0 and other_length > 8):
        cause = f"it has the {other_bits}-bit format, so pass bits={other_bits}"
    elif length > 0:
        extra = len(data) - length
        follow = "1 byte follows" if extra == 1 else f"{extra} bytes follow"
        cause = f"{follow} the bitmap, whose end SortedSet.roaring_length finds"
    elif not data:
        cause = "it is empty"
    elif length == _ERR_FORMAT:
        cause = "it is in a foreign format"
    else:
        cause = "it is cut short or damaged"
    return ValueError(f"the data is not one whole {bits}-bit Roaring bitmap: {cause}")
