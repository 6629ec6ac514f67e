"""Each grid sampler gives the numbers that the statistic itself gives on the same shocks."""

import numpy as np
import pytest

from simulate.nulls.fourier import FourierSampler
from simulate.nulls.pooled import FixedBLimit, PooledSampler
from simulate.nulls.procedures import ProcedureSampler
from simulate.nulls.trend_break import TrendBreakSampler
from simulate.paths import fractional_noise, generator, normals, random_walks
from simulate.statistics.fourier import FourierAdf, FourierLm, KssFf
from simulate.statistics.frequencies import search_grid
from simulate.statistics.mdf import MdfWithoutLags
from simulate.statistics.pooled import Block, Pooled
from simulate.statistics.trend_break import TrendBreak
from tests import literal


def assert_same(sampler, procedures):
    expected = ProcedureSampler(sampler.n, tuple(procedures)).draw(generator(1))
    np.testing.assert_allclose(sampler.draw(generator(1)), expected, rtol=1e-7, atol=1e-7)


@pytest.mark.parametrize("small_b", [True, False])
@pytest.mark.parametrize("n", [20, 333])
def test_pooled(n, small_b):
    blocks = tuple((length, robust) for length in (3, n // 2, n - 2) for robust in (True, False))
    assert_same(PooledSampler(n, small_b, blocks), [Pooled(small_b, Block(b), r) for b, r in blocks])


def test_fixed_b_limit_is_the_functional():
    steps, length = 200, 50
    sampler, b = FixedBLimit(steps, (length,)), length / steps
    for w, value in zip(random_walks(generator(1), 5, steps), sampler.draw(generator(1))[0], strict=False):
        w = w / np.sqrt(steps)
        spans = np.sum((w[length:] - w[:-length]) ** 2) / steps
        inner = [np.trapezoid((w[j : j + length + 1] - w[j]) ** 2) / steps for j in range(steps - length)]
        assert value == pytest.approx((spans - b * (1 - b)) / (2 * np.sqrt(b * sum(inner) / steps)))


@pytest.mark.parametrize("n", [20, 240])
def test_fourier(n):
    procedures = []
    for ks in [(0.1,), (6.9,), search_grid(5, 0.1), search_grid(3, 1)]:
        procedures.append(FourierLm(ks))
        for trend in ("c", "ct"):
            procedures += [FourierAdf(ks, trend), KssFf(ks, trend), KssFf(ks, trend, form="one-step")]
    assert_same(FourierSampler(n, tuple(procedures)), procedures)


@pytest.mark.parametrize("delta", [0, 0.45, 1, 1.5])
def test_fractional_noise(delta):
    expected = literal.fractional(normals(generator(1), 1, 70)[0], delta)
    np.testing.assert_allclose(fractional_noise(generator(1), 1, 70, delta)[0], expected, atol=1e-10)


@pytest.mark.parametrize("n", [25, 76, 301, 2000])
def test_trend_break(n):
    bandwidths = (max(1.5, 0.0066 * n), 0.1 * n, 0.5 * n)
    points = tuple((delta, m, c) for delta in (0, 0.4, 1, 1.4) for m in bandwidths for c in (0, 2))
    sampler = TrendBreakSampler(n, 0.1, points)
    for (delta, m, c), values in zip(points, sampler.draw(generator(1)), strict=True):
        exact = TrendBreak(m, 0.1, c)(fractional_noise(generator(1), sampler.batch, n, delta)).statistic
        # The subgrid of dates may move ln MW by a tenth of a quantile's Monte Carlo error, 0.005.
        assert np.abs(values - exact).mean() < 5e-4


@pytest.mark.parametrize(("breaks", "n"), [(2, 1000), (3, 400)])
def test_descent_is_all_but_exact(breaks, n):
    walks = random_walks(generator(1), 256, n)
    gap = MdfWithoutLags(breaks, coarse=100)(walks).statistic - MdfWithoutLags(breaks)(walks).statistic
    assert gap.min() > -1e-9
    # A 5% quantile's Monte Carlo error is 0.002 at 250,000 paths.
    assert gap.mean() < 0.001
