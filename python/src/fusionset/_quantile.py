"""Checks the arguments of `quantile`. The arithmetic is in native/quantile.c."""

from typing import Any

from ._batches import is_array, is_batch, unpack
from ._native import Core

# The methods that return one of the keys, exactly.
PICKING = ("lower", "higher", "nearest", "inverted_cdf", "closest_observation")
# The methods that interpolate between two keys, and return a float.
INTERPOLATING = (
    "linear",
    "midpoint",
    "averaged_inverted_cdf",
    "interpolated_inverted_cdf",
    "hazen",
    "weibull",
    "median_unbiased",
    "normal_unbiased",
)


def quantiles(core: Core, q: Any, method: str) -> Any:
    """Returns the quantile for one `q` or for many, which are all computed in one atomic call."""
    if method not in PICKING and method not in INTERPOLATING:
        raise ValueError(f"method must be one of {[*INTERPOLATING, *PICKING]}, not {method!r}")
    if is_batch(q):
        results = core.quantile([_parse_q(x) for x in (q.flat if is_array(q) else q)], method)
    else:
        results = core.quantile(_parse_q(q), method)
    if results is None:
        raise ValueError("an empty set has no quantiles")
    return unpack(results, like=q) if is_batch(q) else results


def _parse_q(q: Any) -> float:
    if not hasattr(q, "__float__"):  # `float` alone would parse a string.
        raise TypeError(f"{q!r} is not a real number")
    if not 0 <= float(q) <= 1:
        raise ValueError(f"a quantile must be from 0 to 1, not {float(q)}")
    return float(q)
