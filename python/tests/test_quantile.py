"""Compares `quantile` with `numpy.quantile`, and tests its edge cases."""

import math

import numpy as np
import pytest

from fusionset import SortedMultiset, SortedSet
from fusionset._quantile import INTERPOLATING, PICKING


@pytest.mark.parametrize("method", [*INTERPOLATING, *PICKING])
def test_agrees_with_numpy(dtype, method):
    rng = np.random.default_rng(3)
    qs = np.concatenate([np.arange(41) / 40, rng.random(19)]).reshape(3, -1)
    for size in 1, 2, 3, 4, 5, 10, 101:
        keys = rng.uniform(0 if dtype == "uint64" else -50, 50, size).astype(dtype)
        ours, expected = SortedMultiset(keys, dtype), np.quantile(keys, qs, method=method)
        answers = ours.quantile(qs, method=method)
        np.testing.assert_allclose(answers, expected, rtol=0, atol=1e-12)
        assert ours.quantile(qs[0].tolist(), method=method) == answers[0].tolist()
        assert ours.quantile(0.25, method=method) == answers[0, 10]


def test_extreme_keys():
    assert SortedSet([0, 2**64 - 1]).quantile(1, method="lower") == 2**64 - 1
    assert SortedSet([-(2**63), 2**63 - 1], "int64").quantile(0.5) == pytest.approx(0, abs=1)
    assert SortedSet([-1e308, 1e308], float).quantile(0.5) == 0
    assert SortedSet([1, math.inf], float).quantile([0, 0.5, 1]) == [1, math.inf, math.inf]


def test_errors():
    for q in -0.1, 1.1, math.nan, [0.5, 2]:
        with pytest.raises(ValueError, match="from 0 to 1"):
            SortedSet([1]).quantile(q)
    with pytest.raises(TypeError, match="real number"):
        SortedSet([1]).quantile("0.5")
    with pytest.raises(ValueError, match="cubic"):
        SortedSet([1]).quantile(0.5, method="cubic")
    with pytest.raises(ValueError, match="empty"):
        SortedSet().quantile(0.5)
