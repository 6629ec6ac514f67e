"""Verdicts on series whose errors are not Gaussian white noise."""

import math
import re

import numpy as np
import pytest

from simulate.screen import shapes
from tests.helpers.error_processes import process, size_target, with_errors
from tests.helpers.series import GDP, QUARTERS, SINGLE, plain_walk, rate, rate_near, walk

every_family = pytest.mark.parametrize("family", SINGLE)
RISE = "volatility ×10 at 70%"
RELEASED_MDF = (0.936, -4.04749986)
"""The p-value and the 5% critical value that version 0.1 gave for `walk(120)`."""


def one(errors, n=120, **design):
    return with_errors(errors, 1, n, **design)[0]


def codes(notices):
    return [notice.code for notice in notices]


def test_one_quarter_of_2020_does_not_make_gdp_stationary(product):
    result = product.test("kss-ff", GDP, QUARTERS, trend="ct")
    table = product.test("kss-ff", GDP, trend="ct", inference="table")
    assert (table.reject, table.findings, table.gaussian_p_value) == (True, [], None)
    assert (result.reject, result.source.method) == (False, "bootstrap")
    assert (result.statistic, result.lags, result.gaussian_p_value) == (
        table.statistic,
        table.lags,
        table.p_value,
    )
    outlier, (weak, warning) = result.findings[0], result.warnings
    assert (outlier.code, outlier.position, outlier.label) == ("outlier", 246, "2020Q2")
    assert (weak.code, warning.code) == ("weak_test", "verdict_differs")
    assert all(
        text in warning.message for text in ("2020Q2", f"{result.p_value:.3g}", f"{table.p_value:.3g}")
    )


@pytest.mark.parametrize("family", [name for name in SINGLE if name != "mdf"])
def test_a_series_that_passes_the_screen_gets_the_tables_answer(product, family):
    y = plain_walk(product, family, 250)
    assert product.test(family, y) == product.test(family, y, inference="table")


@every_family
def test_one_that_fails_gets_the_bootstrap_and_the_same_statistic(product, family):
    result, table = (product.test(family, one(RISE), inference=how) for how in ("auto", "table"))
    assert (result.source.method, result.gaussian_p_value) == ("bootstrap", table.p_value)
    assert (result.statistic, result.lags, result.parameters) == (
        table.statistic,
        table.lags,
        table.parameters,
    )
    assert "changing_volatility" in codes(result.findings)
    if family != "mdf":
        assert result == product.test(family, one(RISE), inference="bootstrap")


@pytest.mark.parametrize("family", ["adf", "mw"])
@pytest.mark.parametrize(
    ("errors", "code"),
    [
        (RISE, "changing_volatility"),
        ("t₃", "heavy_tails"),
        ("outlier of 20σ", "outlier"),
        ("MA(−0.5)", "autocorrelation"),
    ],
)
def test_findings(product, family, errors, code):
    assert code in codes(product.test(family, one(errors, 1000), replications=19).findings)


def test_fixed_k_p_value_stays_the_tables_reading(product):
    result = product.test("fourier-lm", one(RISE))
    assert result.details.fixed_k_p_value == result.gaussian_p_value != result.p_value


def test_a_finding_is_placed_in_the_series_as_sent(product):
    y = [None, *walk(120)]
    y[10], y[60] = None, y[60] + 30
    result = product.test("adf", y, [f"row {i + 1}" for i in range(121)], missing="drop", plot=True)
    assert (result.findings[0].position, result.findings[0].label) == (61, "row 61")
    index = result.plot.positions.index(61)
    assert (result.plot.series[index], result.plot.labels[index]) == (y[60], "row 61")


@pytest.mark.parametrize(
    ("family", "errors"),
    [
        *((family, RISE) for family in ("pooled-small-b", "kss-ff", "kss", "fourier-lm", "mdf", "mw", "sv")),
        *((family, RISE) for family in ("zivot-andrews", "lee-strazicich", "ckp", "t-lambda")),
        ("pp", "MA(−0.5)"),
        ("fourier-adf", "MA(−0.5)"),
        ("kss", "outlier of 20σ"),
        ("mdf", "independent"),
    ],
)
@pytest.mark.slow
def test_size(product, family, errors):
    """The target of docs/size.md. With 19 draws a valid test's size is still 0.05.

    Of 2,000 series, the rate has a standard error of 0.005. The table rejects 0.2 to 1 of all but the last.
    """
    request = {"n": 100, "process": process(errors), "experiments": 2000, "replications": 19}
    low, high = size_target(family, errors, 100)
    assert low <= product.power(family, limit=math.inf, **request).rows[0].rejection_rate <= high


@pytest.mark.parametrize("family", ["adf", "fourier-adf", "kss-ff"])
def test_a_wild_first_value_does_not_make_a_walk_stationary(product, family):
    """Such as a year that was read as an observation."""
    series = with_errors("independent", 300, 100) + 300 * (np.arange(100) == 0)
    assert rate(product, family, series, trend="ct", replications=19) == rate_near(0.05, 300)


@pytest.mark.parametrize(("family", "root"), [("fourier-adf", 0.75), ("adf", 0.85), ("pooled-small-b", 0)])
def test_the_default_keeps_the_tables_power(product, family, root):
    series = with_errors("independent", 300, 100, root=root)
    assert (
        rate(product, family, series, replications=199)
        > rate(product, family, series, inference="table") - 0.07
    )


@pytest.mark.parametrize(
    "given", [{"inference": "bootstrap"}, {"scheme": "second-difference"}, {"sieve": False}]
)
def test_the_papers_bootstrap_for_mdf_is_as_released(product, given):
    result = product.test("mdf", walk(120), **given)
    assert (result.p_value, result.critical_values[1].value) == pytest.approx(RELEASED_MDF)
    assert product.test("mdf", walk(120)).critical_values != result.critical_values


def test_a_small_level_gets_draws_enough(product):
    for family, given in (("adf", {}), ("adf", {"replications": 99}), ("mdf", {})):
        result = product.test(family, one(RISE), level=0.001, **given)
        assert (result.source.method, result.critical_values[0].level) == ("bootstrap", 0.001)


@pytest.mark.parametrize(("method", "usual", "n"), [("bootstrap", 499, 120), ("simulation", 9999, 60)])
def test_a_p_value_near_the_level_gets_more_draws_unless_they_are_given(product, method, usual, n):
    y = one(RISE, root=0.9) if method == "bootstrap" else plain_walk(product, "adf", n)
    exact = product.test("adf", y, replications=200_000).p_value
    level = exact + 2 * math.sqrt(exact * (1 - exact) / usual)
    results = [product.test("adf", y, level=level, seed=seed) for seed in range(10)]
    assert {result.source.method for result in results} == {method}
    assert all(result.reject for result in results)
    assert max(result.source.replications for result in results) > usual
    assert product.test("adf", y, level=exact, replications=usual).source.replications == usual
    assert "near_level" in codes(product.test("adf", y, level=exact).warnings)


@every_family
def test_period_takes_out_any_seasonal_means(product, family):
    y, december = np.array(walk(120)), 8 * (np.arange(120) % 12 == 11)
    plain, seasonal = (product.test(family, z, period=12, replications=99) for z in (y, y + december))
    assert (seasonal.statistic, seasonal.p_value) == pytest.approx((plain.statistic, plain.p_value))
    assert "seasonality" not in codes(seasonal.warnings)
    warned = product.test(family, y + december, replications=19).warnings
    assert "period=12" in next(notice.message for notice in warned if notice.code == "seasonality")


def test_with_few_cycles_the_draws_lose_their_seasonal_means_too(product):
    series = with_errors("December +8σ", 600, 30)
    assert rate(product, "adf", series, period=12, lags=0, replications=19) == rate_near(0.05, 600)


@pytest.mark.parametrize(
    ("labels", "period"),
    [
        (None, 4),
        ([f"{1990 + i // 12}-{i % 12 + 1:02}" for i in range(120)], 12),
        (list(range(1900, 2020)), None),
    ],
)
def test_seasons_are_looked_for_at_the_labels_frequency(product, labels, period):
    y = np.array(walk(120)) + 5 * (np.arange(120) % 4 == 0)
    found = re.findall(r"period=(\d+)", product.test("adf", y, labels, replications=19).model_dump_json())
    assert found == ([str(period)] if period else [])


STEP = one("independent", root=0.5) + 10 * (np.arange(120) >= 70)
GROWTH = np.exp(0.03 * np.arange(120) + 0.02 * np.array(walk(120)))
DRIFT = np.array(walk(120)) + np.arange(120)


@pytest.mark.parametrize("inference", ["auto", "table"])
@pytest.mark.parametrize(
    ("family", "series", "options", "code", "cure", "cured"),
    [
        ("adf", STEP, {}, "level_shift", "position 71.*pooled-small-b", {"family": "pooled-small-b"}),
        ("mw", STEP, {}, "level_shift", "position 71", None),
        ("adf", STEP + 60 * (np.arange(120) == 30), {}, "level_shift", "position 71", None),
        ("adf", GROWTH, {}, "explosive", "transform=log", {"transform": "log"}),
        ("kss", one("independent", root=1.06), {}, "explosive", "transform=diff", None),
        ("kss", [1] + [0] * 119, {}, "mostly_flat", "99% of its steps", None),
        ("adf", DRIFT, {}, "strong_drift", "trend=ct", {"trend": "ct"}),
        ("kss", DRIFT, {"trend": "n"}, "strong_drift", "trend=ct", {"trend": "ct"}),
        ("kss-ff", DRIFT, {}, "strong_drift", "trend=ct", {"family": "fourier-lm"}),
        ("pooled-fixed-b", DRIFT, {}, "strong_drift", "dfgls", {"family": "mdf"}),
    ],
)
def test_a_test_that_does_not_suit_the_series_names_what_does(
    product, inference, family, series, options, code, cure, cured
):
    warnings = product.test(family, series, inference=inference, **options).warnings
    assert re.search(cure, next(notice.message for notice in warnings if notice.code == code))
    if cured:
        cured = {"family": family, **cured}
        assert code not in codes(product.test(cured.pop("family"), series, **cured).warnings)


@pytest.mark.parametrize("errors", ["independent", "t₃", RISE, "MA(−0.5)", "outlier of 20σ"])
def test_a_series_that_needs_no_warning_seldom_gets_one(product, errors):
    results = [product.test("adf", y, trend="ct", inference="table") for y in with_errors(errors, 1000, 100)]
    assert np.mean([bool(result.warnings) for result in results]) <= 0.05


def test_an_outlier_makes_no_level_shift_of_a_walk():
    walks = np.random.default_rng(5).normal(size=(1000, 280)).cumsum(axis=1)
    spiked = walks + 20 * (np.arange(280) == 250)
    assert [shapes.level_shift(y) for y in spiked] == [shapes.level_shift(y) for y in walks]


@pytest.mark.parametrize("family", ["kss", "mdf", "dfgls", "mw"])
@pytest.mark.parametrize("series", [[1] + [0] * 119, [0] * 60 + [1] + [0] * 59], ids=["first", "middle"])
def test_a_single_move_is_no_evidence(product, family, series):
    result = product.test(family, series)
    assert (result.reject, "mostly_flat" in codes(result.warnings)) == (False, True)


@pytest.mark.parametrize(
    ("family", "series", "inference", "shown"),
    [
        ("adf", GROWTH, "table", "p ≥ 0.9999"),
        ("kss", [1] + [0] * 119, "auto", "p ≥ 0.999"),
        ("pooled-small-b", one("independent", 100_000, root=-0.9), "asymptotic", "p < 1e-300"),
    ],
)
def test_no_conclusion_shows_a_p_value_of_0_or_1(product, family, series, inference, shown):
    options = {"lags": 0, "block_length": 3} if family == "pooled-small-b" else {}
    assert f"({shown})" in product.test(family, series, inference=inference, **options).conclusion
