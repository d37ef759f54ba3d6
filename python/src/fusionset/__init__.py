"""Sorted sets of 64-bit numbers with rank, select and predecessor search."""

from . import _native
from ._sets import SortedMultiset, SortedSet

__all__ = ["SortedMultiset", "SortedSet"]
__version__: str = _native.VERSION
