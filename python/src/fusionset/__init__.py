"""Sorted containers of 64-bit numbers with rank, select and predecessor search."""

from . import _native
from ._list import SortedList
from ._mappings import Leaderboard, SortedDict
from ._sets import SortedMultiset, SortedSet

__all__ = ["Leaderboard", "SortedDict", "SortedList", "SortedMultiset", "SortedSet"]
__version__: str = _native.VERSION
