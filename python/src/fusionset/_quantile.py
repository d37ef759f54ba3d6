"""Sample quantiles, by the methods of `numpy.quantile`.

The arithmetic is in NumPy's order, so that a position on the edge of two keys falls the same way.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ._native import Core

# From the number of keys and the quantile to a rank, which may lie between two keys.
Position = Callable[[int, float], float]


def _continuous(alpha: float, beta: float) -> Position:
    return lambda n, q: n * q + (alpha + q * (1 - alpha - beta)) - 1


def _midpoint(n: int, q: float) -> float:
    return (math.floor((n - 1) * q) + math.ceil((n - 1) * q)) / 2


def _averaged_inverted_cdf(n: int, q: float) -> float:
    rank = n * q - 1
    return rank + 0.5 if rank % 1 == 0 else math.ceil(rank)


def _closest_observation(n: int, q: float) -> int:
    rank = n * q - 1.5
    return int(rank) if rank % 2 == 1 else math.floor(rank) + 1


# These give one of the keys, exactly.
PICKING: dict[str, Position] = {
    "lower": lambda n, q: math.floor((n - 1) * q),
    "higher": lambda n, q: math.ceil((n - 1) * q),
    "nearest": lambda n, q: round((n - 1) * q),
    "inverted_cdf": lambda n, q: math.ceil(n * q - 1),
    "closest_observation": _closest_observation,
}

# These give a float.
INTERPOLATING: dict[str, Position] = {
    "linear": lambda n, q: (n - 1) * q,
    "midpoint": _midpoint,
    "averaged_inverted_cdf": _averaged_inverted_cdf,
    "interpolated_inverted_cdf": _continuous(0, 1),
    "hazen": _continuous(1 / 2, 1 / 2),
    "weibull": _continuous(0, 0),
    "median_unbiased": _continuous(1 / 3, 1 / 3),
    "normal_unbiased": _continuous(3 / 8, 3 / 8),
}


def quantiles(core: Core, qs: list[float], method: str) -> list[Any]:
    """The quantiles `qs`, all of one state of the set."""
    if method not in PICKING and method not in INTERPOLATING:
        raise ValueError(f"method must be one of {[*INTERPOLATING, *PICKING]}, not {method!r}")
    for q in qs:
        if not 0 <= q <= 1:
            raise ValueError(f"a quantile must be from 0 to 1, not {q}")

    version = core.version
    with suppress(IndexError):
        answers = _quantiles(core, qs, method)
        if core.version == version:
            return answers
    return _quantiles(core.copy(), qs, method)  # Another thread is writing.


def _quantiles(core: Core, qs: list[float], method: str) -> list[Any]:
    n = len(core)
    if n == 0:
        raise ValueError("an empty set has no quantiles")
    position = PICKING.get(method) or INTERPOLATING[method]
    ranks = [min(max(position(n, q), 0), n - 1) for q in qs]
    if method in PICKING:
        return [core.at(rank) for rank in ranks]
    return [_between(core.at(math.floor(r)), core.at(math.ceil(r)), r % 1) for r in ranks]


def _between(low: float, high: float, share: float) -> float:
    if low == high:
        return float(low)
    gap = high - low
    if math.isinf(gap):
        return low * (1 - share) + high * share
    return low + gap * share if share < 0.5 else high - gap * (1 - share)
