"""The statistics on several series, against their literal twins."""

import numpy as np
import pytest

from simulate.cointegration.ardl import ArdlBounds
from simulate.cointegration.gregory_hansen import GregoryHansen
from simulate.cointegration.johansen import Johansen
from simulate.cointegration.residual_tests import EngleGranger, PhillipsOuliaris
from simulate.cointegration.var_lags import VarLags
from simulate.statistics.augmented import Lags
from tests.helpers import literal_cointegration as literal

CASES = range(1, 6)


def systems(count, series, n, seed=0):
    """Their changes are correlated, across the series and over time, so that rules choose some lags."""
    rng = np.random.default_rng(seed)
    e = (np.eye(series) + 0.4) @ rng.standard_normal((count, series, n + 2))
    return (
        e[..., 2:] + rng.uniform(-0.3, 0.9, (count, series, 1)) * e[..., 1:-1] + 0.3 * e[..., :-2]
    ).cumsum(2)


@pytest.mark.parametrize("trend", literal.TERMS)
def test_the_tests_on_residuals(trend):
    batch = systems(6, 4, 70)
    fit, residuals = (
        EngleGranger(4, trend, Lags(5, "bic"))(batch),
        [literal.residuals(s, trend) for s in batch],
    )
    assert fit.lags.tolist() == [literal.bic_lags(u, 5) for u in residuals]
    assert fit.statistic == pytest.approx(list(map(literal.adf, residuals, fit.lags)), rel=1e-9)
    for form in ("z-t", "z-alpha"):
        expected = [literal.phillips_ouliaris(system, trend, form, 5) for system in batch]
        assert PhillipsOuliaris(4, trend, form, 5)(batch).statistic == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("model", ["level", "trend", "regime"])
@pytest.mark.parametrize(("series", "trim", "lags"), [(2, 0.15, 0), (4, 0.15, 2), (2, 0.05, 7), (3, 0.3, 1)])
def test_gregory_hansen(model, series, trim, lags):
    batch = systems(5, series, 61)
    fit = GregoryHansen(series, model, trim, Lags(lags))(batch)
    statistics, dates = zip(*(literal.gregory_hansen(s, model, trim, lags) for s in batch), strict=True)
    assert fit.chosen.tolist() == list(dates)
    assert fit.statistic == pytest.approx(statistics, rel=1e-8)


def test_gregory_hansen_chooses_its_lags_without_a_shift():
    batch = systems(8, 2, 80)
    fit = GregoryHansen(2, "trend", 0.15, Lags(4, "bic"))(batch)
    assert fit.lags.tolist() == [literal.bic_lags(literal.residuals(s, "ct"), 4) for s in batch]
    expected = [literal.gregory_hansen(s, "trend", 0.15, p)[0] for s, p in zip(batch, fit.lags, strict=True)]
    assert fit.statistic == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("model", ["level", "regime"])
def test_gregory_hansen_with_a_regressor_that_is_pegged_for_a_while(model):
    """At the early dates its shift is redundant."""
    batch = systems(5, 3, 80)
    batch[:, 1, :30] = batch[:, 1, 30:31]
    expected = [literal.gregory_hansen(system, model, 0.15, 1)[0] for system in batch]
    assert GregoryHansen(3, model, 0.15, Lags(1))(batch).statistic == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("series", "lags"), [(2, 0), (3, 2), (7, 1)])
def test_johansen(case, series, lags):
    batch = systems(3, series, 75)
    for form in ("trace", "max"):
        for rank in range(series):
            expected = [literal.johansen(system, case, lags, rank, form) for system in batch]
            found = Johansen(series, case, form, VarLags(lags), rank)(batch).statistic ** 2
            assert found == pytest.approx(expected, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("rule", ["bic", "hq", "aic"])
@pytest.mark.parametrize("case", [1, 4])
def test_johansen_chooses_its_lags(case, rule):
    batch = systems(20, 3, 90)
    fit = Johansen(3, case, "trace", VarLags(4, rule))(batch)
    assert fit.lags.tolist() == [literal.var_lags(system, case, 4, rule) for system in batch]
    assert len(set(fit.lags.tolist())) > 1
    expected = [literal.johansen(s, case, p, 0, "trace") for s, p in zip(batch, fit.lags, strict=True)]
    assert fit.statistic**2 == pytest.approx(expected, rel=1e-8)


def three_statistics(procedure, batch):
    f, t, regressors = (fit.statistic for fit in procedure.every_form(batch).values())
    return np.column_stack([f**2, t, regressors**2])


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("orders", [(1, 1), (2, 2, 2), (1, 4, 2, 3)])
def test_the_bounds_tests(case, orders):
    batch = systems(4, len(orders), 60)
    expected = np.array([literal.ardl(system, case, orders) for system in batch])
    assert three_statistics(ArdlBounds(case, orders), batch) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("rule", ["bic", "aic"])
def test_the_bounds_tests_choose_each_order(rule):
    batch, procedure = systems(20, 3, 90), ArdlBounds(4, (4, 4, 4), rule)
    orders = [literal.ardl_orders(system, 4, 4, rule) for system in batch]
    assert procedure(batch).chosen.tolist() == list(map(list, orders))
    assert len(set(orders)) > 3
    expected = np.array([literal.ardl(system, 4, own) for system, own in zip(batch, orders, strict=True)])
    assert three_statistics(procedure, batch) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    "procedure",
    [
        EngleGranger(3, "c", Lags(2)),
        PhillipsOuliaris(3, "ct", "z-t", 4),
        GregoryHansen(3, "regime", 0.15, Lags(2)),
        Johansen(3, 3, "trace", VarLags(3, "aic")),
        Johansen(3, 4, "max", VarLags(2), rank=2),
        ArdlBounds(3, (2, 2, 2)),
    ],
    ids=repr,
)
def test_nearly_collinear_regressors_lose_few_digits(procedure):
    """No statistic depends on how the regressors are mixed. Sums of products would keep only four digits."""
    batch = systems(5, 3, 120)
    mixed = np.array([[1, 0, 0], [0, 1, 0], [0, 1, 1e-6]]) @ batch
    assert procedure(mixed).statistic == pytest.approx(procedure(batch).statistic, rel=1e-7)
