"""Formats the keys of a set, a multiset or a list for its `repr`.

A few bytes can stand for a vast number of keys: the copies of one key, or in a frozen file a
stretch of consecutive ones. A `repr` lists neither in full.
"""

from ._native import Core

# Up to this many keys are always listed in full.
_SHORT_LENGTH = 1000
# More keys are shown as counts if they have more than this many copies on average.
_MAX_LISTED_COPIES = 10


def format_counts(core: Core) -> str | None:
    """Returns a dict of each key's copies as text, or None if `format_keys` is short enough."""
    if core.is_view or len(core) <= max(_SHORT_LENGTH, _MAX_LISTED_COPIES * core.distinct):
        return None
    return str(core.counts(None, None, True, 2**63))


def format_keys(core: Core) -> str:
    """Returns a list of the keys as text. Of a long view, it shows only the ends."""
    if not core.is_view or len(core) <= _SHORT_LENGTH:
        return str(core[:])
    return f"[{', '.join(map(str, [*core[:3], '...', *core[-3:]]))}]"
