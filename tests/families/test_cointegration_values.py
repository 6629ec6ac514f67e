"""The tests on several series and their estimates, against worked values and other packages."""

import numpy as np
import pytest
from arch.unitroot.cointegration import engle_granger, phillips_ouliaris
from statsmodels.tsa.ardl import UECM

from app.web.example import example_series
from tests.helpers import literal_cointegration as literal
from tests.helpers.series import SEVERAL

RATES = {name: example_series(name) for name in ("tbill_rate", "inflation", "unemployment")}
SYSTEM = np.array(list(RATES.values()))
Y, X = SYSTEM[0], SYSTEM[1:].T
COEFFICIENTS = ("coefficients", "vectors", "long_run")

URCA = {
    (2, "trace"): [58.63946294, 17.27046342, 4.369344177],
    (2, "max"): [41.36899952, 12.90111924, 4.369344177],
    (3, "trace"): [58.36614694, 16.99833787, 4.350505038],
    (3, "max"): [41.36780907, 12.64783283, 4.350505038],
    (4, "trace"): [60.96696444, 19.2348213, 4.86425874],
    (4, "max"): [41.73214314, 14.37056256, 4.86425874],
}
URCA_VECTORS = {
    2: {"inflation": -2.034299076, "unemployment": 1.164292858, "constant": -4.080752554},
    3: {"inflation": -2.035022606, "unemployment": 1.165920417},
    4: {"inflation": -2.144574464, "unemployment": 1.288801427, "trend": -0.00759293199},
}
"""Both are from `ca.jo(K = 3, spec = "transitory")` in the R package urca 1.3-3, on the same data."""


@pytest.fixture
def run(product):
    return lambda name, series=RATES, **options: product.test(name, series, inference="table", **options)


@pytest.mark.parametrize(
    ("name", "options", "statistic"),
    [
        ("engle-granger", {"lags": 2}, -2.319458),
        ("phillips-ouliaris", {"bandwidth": 4}, -4.253424),
        ("phillips-ouliaris", {"bandwidth": 4, "form": "z-alpha"}, -36.115405),
        ("gregory-hansen", {"lags": 2, "model": "level"}, -3.013933),
        ("gregory-hansen", {"lags": 2, "model": "trend"}, -4.343799),
        ("gregory-hansen", {"lags": 2}, -3.415818),
        ("johansen", {"lags": 2, "case": 1}, 48.85701),
        ("johansen", {"lags": 2, "case": 5}, 59.72066),
        ("ardl-bounds", {"order": 2}, 8.125329),
        ("ardl-bounds", {"order": 2, "case": 4}, 6.107413),
    ],
)
def test_the_worked_values(run, name, options, statistic):
    """They are from a separate literal implementation of the definitions."""
    assert run(name, **options).statistic == pytest.approx(statistic, rel=3e-7)


def test_the_worked_t_ratios_of_the_bounds_test(run):
    found = [run("ardl-bounds", order=2, case=case).details.t.statistic for case in (3, 4)]
    assert found == pytest.approx([-3.475219, -3.489543], abs=1e-6)


@pytest.mark.parametrize("trend", literal.TERMS)
def test_the_tests_on_residuals_equal_archs(run, trend):
    for ours, theirs in (
        ({"lags": 3}, {"lags": 3}),
        ({"lags": "aic", "max_lags": 9}, {"method": "aic", "max_lags": 9}),
    ):
        found, expected = run("engle-granger", trend=trend, **ours), engle_granger(Y, X, trend, **theirs)
        assert (found.statistic, found.lags) == (pytest.approx(expected.stat, rel=1e-9), expected.lags)
    names = {"x1": "inflation", "x2": "unemployment", "const": "constant", "quadratic_trend": "trend_squared"}
    vector = {names.get(key, key): -own for key, own in expected.cointegrating_vector.iloc[1:].items()}
    assert found.details.coefficients == pytest.approx(vector, rel=1e-7)
    for form, kind in (("z-t", "zt"), ("z-alpha", "za")):
        expected = phillips_ouliaris(Y, X, trend, test_type=kind, bandwidth=7)
        found = run("phillips-ouliaris", trend=trend, form=form, bandwidth=7)
        assert (found.statistic, found.parameters["bandwidth"]) == (pytest.approx(expected.stat, rel=1e-9), 7)


@pytest.mark.parametrize(("case", "form"), URCA)
def test_johansen_equals_urcas(run, case, form):
    details = run("johansen", lags=2, case=case, form=form).details
    assert [own.statistic for own in details.tests] == pytest.approx(URCA[case, form], rel=1e-8)
    assert details.vectors[0] == pytest.approx({"tbill_rate": 1, **URCA_VECTORS[case]}, rel=1e-8)
    assert details.eigenvalues == pytest.approx(literal.johansen_eigenvalues(SYSTEM, case, 2), rel=1e-8)


@pytest.mark.parametrize(("case", "trend"), [(1, "n"), (2, "c"), (3, "c"), (4, "ct"), (5, "ct")])
def test_the_long_run_relation_of_the_bounds_test_equals_statsmodels(run, case, trend):
    details = run("ardl-bounds", order=[3, 1, 2], case=case).details
    *terms, adjustment, inflation, unemployment = (
        UECM(Y, 3, X, {0: 1, 1: 2}, trend).fit().params[: case // 2 + 3]
    )
    expected = {"inflation": inflation, "unemployment": unemployment}
    expected |= {2: {"constant": terms[-1]}, 4: {"trend": terms[-1]}}.get(case, {}) if terms else {}
    assert details.long_run == pytest.approx({name: -own / adjustment for name, own in expected.items()})
    assert (details.adjustment, details.orders) == (pytest.approx(adjustment), [3, 1, 2])
    found = (details.f.statistic, details.t.statistic, details.f_regressors.statistic)
    assert found == pytest.approx(literal.ardl(SYSTEM, case, (3, 1, 2)))


def test_gregory_hansen_gives_the_relation_on_each_side(run):
    details = run("gregory-hansen", lags=2).details
    date = details.breaks[0].position
    assert date == literal.gregory_hansen(SYSTEM, "regime", 0.15, 2)[1]
    for found, side in (
        (details.coefficients, SYSTEM[:, :date]),
        (details.coefficients_after, SYSTEM[:, date:]),
    ):
        assert list(found.values()) == pytest.approx(literal.ols([side[0] ** 0, *side[1:]], side[0])[0])
    shifted = run("gregory-hansen", model="trend").details
    moved = [name for name, own in shifted.coefficients.items() if shifted.coefficients_after[name] != own]
    assert moved == ["constant"]


@pytest.mark.parametrize("name", SEVERAL)
def test_units_and_origins_change_only_the_coefficients(product, name):
    def slopes(details):
        return next(own[0] if key == "vectors" else own for key, own in details if key in COEFFICIENTS)

    other = dict(zip(RATES, (SYSTEM * [[1e12], [1e-9], [-3]] + [[5e16], [0], [1e5]]).tolist(), strict=True))
    plain, scaled = (product.test(name, series, replications=99) for series in (RATES, other))
    assert (scaled.statistic, scaled.p_value) == (pytest.approx(plain.statistic, rel=1e-7), plain.p_value)
    assert slopes(scaled.details)["inflation"] == pytest.approx(1e21 * slopes(plain.details)["inflation"])


def test_a_series_may_have_a_terms_name(run):
    found = run("engle-granger", {"y": Y.tolist(), "constant": X[:, 0].tolist()}).details.coefficients
    assert list(found) == ["(constant)", "constant"]


@pytest.mark.parametrize("scale", [1e200, 1e-200])
def test_a_coefficient_beyond_a_float_is_null_and_not_infinite_or_zero(run, scale):
    result = run("engle-granger", {"y": (Y * scale).tolist(), "x": (X[:, 0] / scale).tolist()})
    assert result.details.coefficients["x"] is None
    assert "rescale the series" in result.conclusion
