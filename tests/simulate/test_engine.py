import numpy as np
import pytest
from scipy.special import ndtri

from simulate import engine, summary
from simulate.executors import threads
from simulate.nulls.procedures import ProcedureSampler
from simulate.statistics.dickey_fuller import Adf

RUN = engine.Run(ProcedureSampler(30, (Adf("c"), Adf("ct"))), seed=1)


def counted(*stops, workers=1, run=RUN):
    counts = summary.empty_counts(2)
    with threads(workers) as executor:
        for start, stop in zip((0, *stops), stops, strict=False):
            assert list(engine.accumulate(run, counts, start, stop, executor))[-1] == stop
    return counts


def test_counts_depend_on_neither_workers_nor_tasks_nor_stops(monkeypatch):
    whole = counted(5000)
    monkeypatch.setattr(engine, "_TASK_SECONDS", 1e-9)
    assert whole.sum(axis=1).tolist() == [5000, 5000]
    assert np.array_equal(whole, counted(5000, workers=2))
    assert np.array_equal(whole, counted(1, 777, 1024, 5000, workers=2))
    assert not np.array_equal(whole, counted(5000, run=engine.Run(RUN.sampler, seed=2)))


@pytest.mark.parametrize(("centre", "spread"), [(0, 0.3), (-5, 0.5), (3, 2), (-900, 300)])
def test_binning_moves_no_quantile_by_a_tenth_of_its_monte_carlo_error(centre, spread):
    paths = 1_000_000
    counts = summary.empty_counts(1)
    summary.add_values(counts, centre + spread * ndtri((np.arange(paths) + 0.5) / paths)[None])
    p, z = summary.PROBABILITIES, summary.NORMAL_SCORES
    noise = np.sqrt(p * (1 - p) / paths) * np.sqrt(2 * np.pi) * np.exp(z**2 / 2)
    assert np.abs(((summary.quantiles(counts)[0] - centre) / spread - z) / noise).max() < 0.1


def test_extreme_values_land_in_the_end_bins_and_nan_is_refused():
    counts = summary.empty_counts(1)
    summary.add_values(counts, np.array([[-np.inf, -1e300, 1e300, np.inf]]))
    assert (counts[0, 0], counts[0, -1]) == (2, 2)
    with pytest.raises(FloatingPointError):
        summary.add_values(counts, np.array([[np.nan]]))
