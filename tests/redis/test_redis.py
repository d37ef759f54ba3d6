"""Sends the same seeded random commands to a board and to a real Redis, and compares every reply.

FUSIONSET_LIBRARY is the path of the shared library. The server is started here, with no port and no
files, on a Unix socket in a temporary folder.
"""

import math
import os
import random
import socket
import subprocess
import tempfile
import time
from collections import Counter

import pytest

from sorted_set import CONDITIONS, RefusedError, SortedSet, load_library

COMMANDS = 30_000


class Redis:
    """A connection that speaks RESP2, and sends every command to the sorted set `board`."""

    def __init__(self, connection):
        self.stream = connection.makefile("rwb")

    def call(self, command, *arguments):
        words = [str(word).encode() for word in (command, "board", *arguments)]
        self.stream.write(b"*%d\r\n" % len(words))
        self.stream.writelines(b"$%d\r\n%s\r\n" % (len(word), word) for word in words)
        self.stream.flush()
        return self._reply()

    def _reply(self):
        line = self.stream.readline().decode().strip()
        match line[0], line[1:]:
            case "-", message:
                raise RefusedError(message)
            case "$", "-1":
                return None
            case "$", _:
                return self.stream.readline().decode().strip()
            case "*", count:
                return [self._reply() for _ in range(int(count))]
            case _, number:
                return int(number)


@pytest.fixture
def redis():
    # pytest's own temporary folders can be too long for the path of a socket.
    with (
        tempfile.TemporaryDirectory() as folder,
        socket.socket(socket.AF_UNIX) as connection,
    ):
        path = os.path.join(folder, "redis.sock")
        options = ["--port", "0", "--unixsocket", path, "--save", "", "--dir", folder]
        with subprocess.Popen(["redis-server", *options]) as server:
            try:
                deadline = time.monotonic() + 60
                while connection.connect_ex(path) != 0:
                    assert server.poll() is None and time.monotonic() < deadline
                    time.sleep(0.02)
                yield Redis(connection)
            finally:
                server.kill()


def name(member):
    """Pads a member's number, so that Redis orders tied members as the board does."""
    return f"{member:020}"


def bound(score, is_excluded):
    return f"({score}" if is_excluded else score


def as_score(reply):
    return None if reply is None else float(reply)


def as_pairs(reply):
    return list(zip(map(int, reply[::2]), map(float, reply[1::2]), strict=True))


def as_is(reply):
    return reply


class Commands:
    """Draws the arguments of commands, on members below `size` and near 2**64."""

    def __init__(self, rng, has_doubles):
        self.rng, self.has_doubles, self.size = rng, has_doubles, 1

    def _member(self):
        member = self.rng.randrange(self.size)
        return 2**64 - 1 - member if member % 5 == 0 else member

    def _score(self):
        score = (
            self.rng.randrange(-4, 5) if self.rng.random() < 0.5 else self.rng.randrange(-999, 999)
        )
        if not self.has_doubles:
            return score
        extremes = [-math.inf, math.inf, -0.0, 5e-324, 1.7e308, -1.7e308]
        return self.rng.choice(extremes) if self.rng.random() < 0.05 else score / 10

    def _bounds(self, width):
        low = self._score()
        high = low + self.rng.randrange(-1, width)
        if self.rng.random() < 0.02:
            low, high = self.rng.choice([(-math.inf, high), (low, math.inf)])
        return [(score, self.rng.random() < 0.3) for score in (low, high)]

    def _indices(self, width):
        start = self.rng.choice([0, -1, self.rng.randrange(-self.size - 9, self.size + 9)])
        return start, start + self.rng.randrange(-2, width)

    def zadd(self):
        rng = self.rng
        conditions = rng.sample(sorted(CONDITIONS), rng.choice([0, 0, 1, 1, 2, 3]))
        counts_changes = rng.random() < 0.4
        count = rng.randrange(1, self.size + 1) if rng.random() < 0.02 else rng.randrange(1, 4)
        pairs = [(self._score(), self._member()) for _ in range(count)]
        words = [word for score, member in pairs for word in (score, name(member))]
        words = ["ZADD", *conditions, *["CH"] * counts_changes, *words]
        return (conditions, counts_changes, pairs), words, as_is

    def zincrby(self):
        delta, member = self._score(), self._member()
        return (delta, member), ["ZINCRBY", delta, name(member)], as_score

    def zrange(self):
        (start, stop), reverse = self._indices(150), self.rng.random() < 0.5
        words = ["ZRANGE", start, stop, *["REV"] * reverse, "WITHSCORES"]
        return (start, stop, reverse), words, as_pairs

    def zrange_byscore(self):
        (low, high), reverse = self._bounds(60), self.rng.random() < 0.5
        offset, count = (
            self.rng.choice([0, self.rng.randrange(40)]),
            self.rng.randrange(-9, 99),
        )
        ends = [bound(*high), bound(*low), "REV"] if reverse else [bound(*low), bound(*high)]
        words = ["ZRANGE", *ends, "BYSCORE", "LIMIT", offset, count, "WITHSCORES"]
        return (low, high, reverse, offset, count), words, as_pairs

    def zremrangebyrank(self):
        indices = self._indices(self.rng.choice([4, 4, 90]))
        return indices, ["ZREMRANGEBYRANK", *indices], as_is

    def draw(self, command):
        """Returns the board's arguments, the words for Redis, and the parser of its reply."""
        if command in ("zrem", "zrank", "zrevrank", "zscore"):
            member = self._member()
            return (
                (member,),
                [command, name(member)],
                as_score if command == "zscore" else as_is,
            )
        if command in ("zcount", "zremrangebyscore"):
            low, high = self._bounds(60 if command == "zcount" else 2)
            return (low, high), [command, bound(*low), bound(*high)], as_is
        if command in ("zpopmin", "zpopmax"):
            count = self.rng.choice([1, 1, self.rng.randrange(30)])
            return (count,), [command, count], as_pairs
        return ((), [command], as_is) if command == "zcard" else getattr(self, command)()


WEIGHTS = {
    "zadd": 30,
    "zincrby": 15,
    "zrem": 4,
    "zscore": 3,
    "zrank": 5,
    "zrevrank": 5,
    "zcard": 1,
    "zcount": 5,
    "zrange": 5,
    "zrange_byscore": 7,
    "zpopmin": 2,
    "zpopmax": 2,
    "zremrangebyrank": 1,
    "zremrangebyscore": 1,
}


def reply_to(call, arguments, parse=as_is):
    try:
        return parse(call(*arguments))
    except RefusedError:
        return "refused"


@pytest.mark.parametrize("has_doubles", [True, False], ids=["doubles", "integers"])
def test_a_board_answers_as_redis_does(redis, has_doubles):
    rng = random.Random(13)
    ours = SortedSet(load_library(os.environ["FUSIONSET_LIBRARY"]), has_doubles)
    commands, useful, sizes = Commands(rng, has_doubles), Counter(), set()
    for step in range(COMMANDS):
        commands.size = [8, 150, 5000][step // 2500 % 3]
        (command,) = rng.choices(list(WEIGHTS), list(WEIGHTS.values()))
        arguments, words, parse = commands.draw(command)
        expected = reply_to(redis.call, words, parse)
        assert reply_to(getattr(ours, command), arguments) == expected, (step, words)
        useful[command] += bool(expected) and expected != "refused"
        if step % 500 == 499:
            assert ours.zrange(0, -1, False) == as_pairs(redis.call("ZRANGE", 0, -1, "WITHSCORES"))
            assert ours.is_valid()
            sizes.add(ours.zcard())
    # The run is only a test if each command found something, on small boards and on large ones.
    assert min(useful[command] for command in WEIGHTS) > 50
    assert min(sizes) < 20 < 2000 < max(sizes)
