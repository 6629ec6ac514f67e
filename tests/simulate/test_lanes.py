"""The samplers for the vector generator: the statistic itself on the same shocks, and the same tables."""

import numpy as np
import pytest
from scipy import stats

from docs.programs.speed import generators
from simulate.engine import Run
from simulate.nulls.fourier import FourierSampler
from simulate.nulls.pooled import FixedBLimit, PooledSampler
from simulate.nulls.procedures import ProcedureSampler
from simulate.nulls.trend_break import TrendBreakSampler
from simulate.nulls.vectorised import OnVectorNormals, with_generator
from simulate.paths import generator, summed
from simulate.statistics.dickey_fuller import Adf
from simulate.statistics.fourier import FourierAdf, KssFf
from simulate.statistics.frequencies import search_grid
from simulate.statistics.kpss import Kpss
from simulate.statistics.pooled import Block, Pooled
from simulate.statistics.trend_break import TrendBreak
from simulate.vector_normals import lane_normals


def on_the_same_shocks(sampler, n):
    shocks = lane_normals(generator(1), n)
    return with_generator(sampler, "vector").statistics(shocks), np.ascontiguousarray(shocks.T, float)


@pytest.mark.parametrize("small_b", [True, False])
@pytest.mark.parametrize("n", [20, 333, 20_000])
def test_pooled(n, small_b):
    blocks = tuple((length, robust) for length in (n // 2, 2, 3, n - 2) for robust in (True, False))
    found, shocks = on_the_same_shocks(PooledSampler(n, small_b, blocks), n)
    exact = [Pooled(small_b, Block(b), robust)(shocks.cumsum(axis=1)).statistic for b, robust in blocks]
    np.testing.assert_allclose(found, exact, rtol=1e-5, atol=1e-5)


def test_fixed_b_limit_is_the_functional():
    steps, lengths = 200, (150, 50, 150)
    found, shocks = on_the_same_shocks(FixedBLimit(steps, lengths), steps)
    for length, values in zip(lengths, found, strict=True):
        for w, value in zip(shocks[:3].cumsum(axis=1) / np.sqrt(steps), values, strict=False):
            b, spans = length / steps, np.sum((w[length:] - w[:-length]) ** 2) / steps
            inner = [np.trapezoid((w[j : j + length + 1] - w[j]) ** 2) / steps for j in range(steps - length)]
            assert value == pytest.approx((spans - b * (1 - b)) / (2 * np.sqrt(b * sum(inner) / steps)))


@pytest.mark.parametrize("n", [21, 130, 20_000])
def test_kss_ff_has_no_bias_on_a_long_path(n):
    searches = [(0.1,), (9.9,), search_grid(2, 0.1), search_grid(3, 1)]
    procedures = tuple(
        KssFf(ks, trend, form=form)
        for ks in searches
        for trend in ("c", "ct")
        for form in ("two-step", "one-step")
    )
    found, shocks = on_the_same_shocks(FourierSampler(n, procedures), n)
    gaps = found - [procedure(shocks.cumsum(axis=1)).statistic for procedure in procedures]
    assert np.abs(gaps).max() < 1e-4  # the tables' last digit
    assert np.abs(gaps.mean(axis=1)).max() < 1e-5


@pytest.mark.parametrize("n", [25, 76, 301, 2000])
def test_trend_break(n):
    bandwidths = (max(1.5, 0.0066 * n), 0.1 * n, 0.5 * n, n)
    points = tuple((delta, m, c) for delta in (0, 0.4, 1, 1.4) for m in bandwidths for c in (0, 2))
    found, shocks = on_the_same_shocks(TrendBreakSampler(n, 0.1, points), n)
    for (delta, m, c), values in zip(points, found, strict=True):
        exact = TrendBreak(m, 0.1, c)(summed(shocks.copy(), delta)).statistic
        # The subgrid of dates may move ln MW by a tenth of a quantile's Monte Carlo error, 0.005.
        assert np.abs(values - exact).mean() < 5e-4


@pytest.mark.parametrize(
    "sampler",
    [
        ProcedureSampler(40, (Adf("c"),)),
        ProcedureSampler(40, (Kpss("c"),), 0.0),
        PooledSampler(40, False, ((8, True), (8, False))),
        PooledSampler(40, True, ((8, True), (8, False))),
        FixedBLimit(100, (20,)),
        FourierSampler(40, (KssFf((1.5,)), KssFf(search_grid(3, 1), "ct", form="one-step"))),
        FourierSampler(40, (FourierAdf((1.5,)), KssFf((1.5,)))),
        TrendBreakSampler(40, 0.1, ((0.4, 4.0, 0.0), (1.2, 20.0, 1.0))),
    ],
    ids=lambda sampler: type(sampler).__name__,
)
def test_both_generators_give_the_same_distribution(sampler):
    paths = 100_000
    scalar, vector = (Run(with_generator(sampler, name), 3).values(paths) for name in ("scalar", "vector"))
    for old, new in zip(scalar, vector, strict=True):
        assert abs(np.corrcoef(stats.rankdata([old, new], axis=1))[0, 1]) < 4.5 / np.sqrt(paths)
        assert stats.ks_2samp(old, new).pvalue > 1e-4
        for level in (0.001, 0.01, 0.05, 0.95, 0.99, 0.999):
            gap = np.mean(new <= np.quantile(old, level)) - level
            assert abs(gap) < 4.5 * np.sqrt(2 * level * (1 - level) / paths)


def test_the_two_generators_never_share_a_checkpoint():
    """Checkpoints are keyed by a run's repr."""
    for sampler in (PooledSampler(40, False, ((8, True),)), ProcedureSampler(40, (Adf("c"),))):
        assert with_generator(sampler, "scalar") is sampler
        assert repr(with_generator(sampler, "vector")) != repr(sampler)


def test_a_very_long_path_is_not_drawn_64_at_a_time():
    assert isinstance(with_generator(FixedBLimit(10**6, (1000,)), "vector"), OnVectorNormals)


@pytest.mark.parametrize("made", [generators.fixed_b, generators.mean_wald, generators.kss_ff])
def test_the_benchmarks_numpy_versions_compute_the_same_statistics(made):
    sampler, plain = made(100)
    found, shocks = on_the_same_shocks(sampler, 100)
    np.testing.assert_allclose(found, plain(shocks), atol=1e-3)
