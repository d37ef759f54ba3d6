"""Redis's sorted set commands, answered by a board of the C library.

Each method takes the arguments of the command of its name, and returns Redis's reply. Together they
are the counterparts that docs/migrating.md lists.
"""

import ctypes
from ctypes import (
    POINTER,
    byref,
    c_bool,
    c_double,
    c_int64,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
)

CONDITIONS = {"NX": 1, "XX": 2, "GT": 4, "LT": 8}
KEYS_I64, KEYS_F64 = 2, 3


class RefusedError(Exception):
    """The command was answered with an error."""


class Standing(ctypes.Structure):
    _fields_ = (("member", c_uint64), ("score", c_uint64))


class Cursor(ctypes.Structure):
    _fields_ = (
        ("key", c_uint64),
        ("value", c_uint64),
        ("rank", c_uint64),
        ("internal", c_uint64 * 125),
    )


def load_library(path):
    library, u64, pointer, status = (
        ctypes.CDLL(path),
        c_uint64,
        c_void_p,
        ctypes.c_int32,
    )
    for name, result, *arguments in [
        ("board_create", status, pointer, POINTER(pointer)),
        ("board_label_keys", status, pointer, c_uint32),
        ("board_put_if", status, pointer, u64, u64, c_uint32),
        ("board_put_many", status, pointer, pointer, pointer, c_size_t, pointer),
        ("board_add", status, pointer, u64, c_int64, pointer),
        ("board_add_f64", status, pointer, u64, c_double, pointer),
        ("board_remove", status, pointer, u64, pointer),
        ("board_remove_range", status, pointer, u64, u64, pointer),
        ("board_remove_ranks", status, pointer, u64, u64, pointer),
        ("board_pop_min", status, pointer, pointer),
        ("board_pop_max", status, pointer, pointer),
        ("board_score", c_bool, pointer, u64, pointer),
        ("board_rank", c_bool, pointer, u64, pointer),
        ("board_len", u64, pointer),
        ("board_below", u64, pointer, u64),
        ("board_count_range", u64, pointer, u64, u64),
        ("board_check", c_bool, pointer),
        ("board_seek_rank", c_bool, pointer, u64, pointer),
        ("cursor_next", c_bool, pointer),
        ("cursor_prev", c_bool, pointer),
        ("key_from_i64", u64, c_int64),
        ("key_to_i64", c_int64, u64),
        ("key_from_f64", c_bool, c_double, pointer),
        ("key_to_f64", c_double, u64),
    ]:
        function = getattr(library, "fs_" + name)
        function.restype, function.argtypes = result, arguments
    return library


def checked(status):
    if status < 0:
        raise RefusedError(status)
    return status


class SortedSet:
    """A board whose scores are doubles, as Redis's are, or else signed integers."""

    def __init__(self, library, has_doubles):
        self.c, self.has_doubles, self.board = library, has_doubles, c_void_p()
        checked(library.fs_board_create(None, byref(self.board)))
        checked(library.fs_board_label_keys(self.board, KEYS_F64 if has_doubles else KEYS_I64))

    def is_valid(self):
        return self.c.fs_board_check(self.board)

    def zadd(self, conditions, counts_changes, pairs):
        keys, added = [self._key(score) for score, _ in pairs], c_uint64()
        members = [member for _, member in pairs]
        if not conditions and not counts_changes:
            array = c_uint64 * len(pairs)
            put_many = self.c.fs_board_put_many
            checked(put_many(self.board, array(*members), array(*keys), len(pairs), byref(added)))
            return added.value
        bits = sum(CONDITIONS[name] for name in conditions)
        results = [
            checked(self.c.fs_board_put_if(self.board, member, key, bits))
            for member, key in zip(members, keys, strict=True)
        ]
        return results.count(1) + (results.count(2) if counts_changes else 0)

    def zincrby(self, delta, member):
        if self.has_doubles:
            total = c_double()
            checked(self.c.fs_board_add_f64(self.board, member, delta, byref(total)))
            return total.value
        key = c_uint64()
        checked(self.c.fs_board_add(self.board, member, delta, byref(key)))
        return self._score(key.value)

    def zrem(self, member):
        return checked(self.c.fs_board_remove(self.board, member, None))

    def zcard(self):
        return self.c.fs_board_len(self.board)

    def zscore(self, member):
        key = c_uint64()
        found = self.c.fs_board_score(self.board, member, byref(key))
        return self._score(key.value) if found else None

    def zrank(self, member):
        rank = c_uint64()
        return rank.value if self.c.fs_board_rank(self.board, member, byref(rank)) else None

    def zrevrank(self, member):
        rank = self.zrank(member)
        return None if rank is None else self.zcard() - 1 - rank

    def zcount(self, low, high):
        return self.c.fs_board_count_range(self.board, *self._keys_between(low, high))

    def zrange(self, start, stop, reverse):
        first, n = self._ranks_between(start, stop)
        return self._read(self.zcard() - 1 - first if reverse else first, n, reverse)

    def zrange_byscore(self, low, high, reverse, offset, count):
        first = self.c.fs_board_below(self.board, self._keys_between(low, high)[0])
        total = self.zcount(low, high)
        n = total - offset if count < 0 else min(total - offset, count)
        return self._read(first + total - 1 - offset if reverse else first + offset, n, reverse)

    def zpopmin(self, count):
        return self._pop(self.c.fs_board_pop_min, count)

    def zpopmax(self, count):
        return self._pop(self.c.fs_board_pop_max, count)

    def zremrangebyrank(self, start, stop):
        removed = c_uint64()
        ranks = self._ranks_between(start, stop)
        checked(self.c.fs_board_remove_ranks(self.board, *ranks, byref(removed)))
        return removed.value

    def zremrangebyscore(self, low, high):
        removed = c_uint64()
        keys = self._keys_between(low, high)
        checked(self.c.fs_board_remove_range(self.board, *keys, byref(removed)))
        return removed.value

    def _key(self, score):
        if not self.has_doubles:
            return self.c.fs_key_from_i64(int(max(-(2**62), min(score, 2**62))))
        key = c_uint64()
        assert self.c.fs_key_from_f64(score, byref(key))
        return key.value

    def _score(self, key):
        return self.c.fs_key_to_f64(key) if self.has_doubles else self.c.fs_key_to_i64(key)

    def _keys_between(self, low, high):
        """Converts two (score, is_excluded) bounds to an inclusive range of keys."""
        return self._key(low[0]) + low[1], self._key(high[0]) - high[1]

    def _ranks_between(self, start, stop):
        """Converts two inclusive indices, which may be negative, to a first rank and a count."""
        size = self.zcard()
        first = max(start + size if start < 0 else start, 0)
        last = min(stop + size if stop < 0 else stop, size - 1)
        return first, max(last + 1 - first, 0)

    def _read(self, rank, n, reverse):
        cursor, pairs = Cursor(), []
        step = self.c.fs_cursor_prev if reverse else self.c.fs_cursor_next
        more = n > 0 and self.c.fs_board_seek_rank(self.board, rank, byref(cursor))
        while more and len(pairs) < n:
            pairs.append((cursor.value, self._score(cursor.key)))
            more = step(byref(cursor))
        return pairs

    def _pop(self, pop, count):
        standing, pairs = Standing(), []
        while len(pairs) < count and checked(pop(self.board, byref(standing))):
            pairs.append((standing.member, self._score(standing.score)))
        return pairs
