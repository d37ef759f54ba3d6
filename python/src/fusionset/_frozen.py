"""Writes frozen files and opens views of them, for SortedSet, SortedMultiset and SortedList."""

from __future__ import annotations

import errno
import os
from typing import Self

from ._base import FilePath, Key, SerializableContainer, parse_optional_dtype
from ._refusals import file_error


class FreezableContainer(SerializableContainer[Key]):
    """A container that can be written to a frozen file, and queried from there without loading."""

    def save_frozen(self, path: FilePath) -> None:
        """Writes the container to a frozen file, labelled with its dtype, for `open` to query.

        An existing file is replaced atomically, and the views of it keep their answers.
        """
        self._labelled_core().save_frozen(os.fspath(path))

    @classmethod
    def open(cls, path: FilePath, dtype: object = None, *, lazy: bool = False) -> Self:
        """Returns a view of a frozen file: a read-only container that answers from its bytes.

        The file is mapped into memory, so processes that open it share its pages. NOTHING MAY WRITE
        TO THE FILE OR TRUNCATE IT while the view lives. Replacing it with `save_frozen` is safe.

        `dtype` works as it does for `load`. A damaged file, or one that holds another kind of
        container, raises ValueError. With `lazy`, only the header and the size are checked, and
        `check()` does the rest. The answers of a damaged lazy view mean nothing, but copying,
        pickling, saving or combining it raises ValueError.

        As with a snapshot, every method that would change the view raises TypeError, and its long
        calls release the GIL. A small file can hold 2**62 keys, so look at `len` before you copy,
        save, combine, compare or iterate over a view of an untrusted file.
        """
        path = os.fspath(path)
        try:
            core = cls._PROTOTYPE.open(path, parse_optional_dtype(dtype), lazy)
        except OSError as error:
            if error.errno == errno.EINVAL and os.path.exists(path) and not os.path.isfile(path):
                error.strerror = "A frozen file must be a regular file, not a pipe or a device"
                error.args = error.errno, error.strerror
            raise
        if isinstance(core, int):
            raise file_error(core, path, "frozen", cls._SAVED_KIND)
        return cls._from_loaded_core(cls._require_same_kind(core))
