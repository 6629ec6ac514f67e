"""Which distribution judges a test, and what the user is told."""

import numpy as np
import pytest

from app.families.registry import FAMILIES, full_test
from app.resources import draws
from app.schemas.validation import validate
from app.web.example import example_series
from simulate.engine import Run
from tests.helpers import literal
from tests.helpers.series import SINGLE, paths, plain_walk, takes, under_the_null, walk


@pytest.mark.parametrize(
    ("family", "n", "options", "method"),
    [
        ("adf", 99, {}, "simulation"),
        ("adf", 100, {}, "table"),
        ("adf", 50, {"lags": 2}, "table"),
        ("adf", 50, {"max_lags": 0}, "table"),
        ("kss-ff", 120, {"k": 12}, "simulation"),
        ("kss-ff", 120, {"k_max": 2.5}, "simulation"),
        ("kss-ff", 120, {"k_max": 2.5, "k_step": 1}, "table"),
        ("mw", 50, {}, "table"),
        ("mw", 50, {"b": 0.7}, "table"),
        ("mw", 50, {"b": 0.7, "trim": 0.2}, "simulation"),
        ("mw", 299, {"b": 0.01}, "table"),
        ("pooled-fixed-b", 199, {"b": 0.02, "lags": 0}, "table"),
        ("pooled-small-b", 120, {"block_length": 2}, "simulation"),
        ("mdf", 50, {}, "bootstrap"),
        ("kpss", 99, {}, "simulation"),
        ("kpss", 50, {"bandwidth": 0}, "table"),
        ("pp", 150, {"bandwidth": 14}, "table"),
        ("pp", 150, {"bandwidth": 15}, "simulation"),
        ("mw", 61, {"functional": "exp", "model": "both"}, "table"),
        ("mw", 61, {"functional": "sup", "b": 0.2}, "simulation"),
        ("t-lambda", 61, {}, "table"),
        ("t-lambda", 61, {"trim": 0.15}, "simulation"),
    ],
)
def test_auto(product, family, n, options, method):
    result = product.test(family, plain_walk(product, family, n, **options), replications=199, **options)
    assert result.source.method == method
    assert (result.gaussian_p_value is None) == (method != "bootstrap")


@pytest.mark.parametrize("family", SINGLE)
def test_simulation_agrees_with_the_table_and_with_the_lookup(product, family):
    options = {
        name: value
        for name, value in {"lags": 0, "bandwidth": 0, "delta": 0.73}.items()
        if takes(family, name)
    }
    y = under_the_null(family, 83)
    table, simulated = (product.test(family, y, inference=how, **options) for how in ("table", "simulation"))
    if table.parameters["n"] is None:
        pytest.skip("it is judged by a limit, which a short simulation need not match")
    assert (simulated.source.replications, simulated.statistic) == (9999, table.statistic)
    assert simulated.p_value == pytest.approx(table.p_value, abs=3.5 * simulated.standard_error + 1e-4)
    for ours, theirs in zip(simulated.critical_values, table.critical_values, strict=True):
        assert ours.value == pytest.approx(theirs.value, abs=3.5 * ours.standard_error)
    assert product.p_value(family, table.statistic, **table.parameters).p_value == pytest.approx(
        table.p_value
    )


@pytest.mark.parametrize("options", [{}, {"sieve": True}, {"inference": "simulation", "replications": 199}])
def test_draws_repeat_with_their_seed(product, options):
    first, again, other = (product.test("mdf", walk(60), seed=seed, **options) for seed in (5, 5, 6))
    assert first == again
    assert first.critical_values != other.critical_values
    replications = first.source.replications
    assert first.standard_error == pytest.approx((first.p_value * (1 - first.p_value) / replications) ** 0.5)


def test_a_batch_of_one_length_pays_for_its_draws_once(product, monkeypatch):
    calls = []
    monkeypatch.setattr(draws, "Run", lambda *args: calls.append(args) or Run(*args))
    family = FAMILIES["adf"]
    options = {"seed": 77, "inference": "simulation"}
    named = {str(i): y.tolist() for i, y in enumerate(paths(20, 61))}
    results = product.service.tester(family).batch(
        named, None, validate(full_test(family).options_model, options)
    )
    assert [item.result.source.method for item in results.results] == ["simulation"] * 20
    assert len(calls) == 1


def test_the_draw_cache_is_bounded():
    sampler, cache = FAMILIES["adf"].sampler(25, [{"trend": "c"}]), draws.DrawCache(1)

    def values(seed, count):
        return cache.remember((seed, count), lambda: draws.draw(sampler, seed, 0, count))

    first = values(0, 50_000)
    assert values(0, 50_000) is first
    for seed in (1, 2):
        values(seed, 50_000)
    again = values(0, 50_000)
    assert again is not first
    assert np.array_equal(again, first)


@pytest.mark.parametrize(
    ("family", "series", "options", "code"),
    [
        ("pooled-small-b", example_series("log_real_gdp"), {}, "strong_drift"),
        ("kss-ff", walk(120), {"form": "one-step", "trend": "ct"}, "one_step_drift"),
        ("mw", walk(120), {"delta": "break"}, "break_delta_small_b"),
        ("mw", np.cumsum(walk(120)), {}, "delta_at_bound"),
        ("sv", walk(120), {"inference": "asymptotic"}, "no_limit"),
        ("sv", walk(5001), {}, "beyond_largest_n"),
        ("adf", walk(50), {"inference": "table"}, "table_ignores_lag_choice"),
        ("kpss", walk(50), {"inference": "table"}, "table_ignores_bandwidth"),
        ("t-lambda", walk(50), {"inference": "asymptotic"}, "limit_rejects_too_often"),
        ("zivot-andrews", paths(1, 120, rho=0)[0], {}, "null_has_no_break"),
    ],
)
def test_warnings(product, family, series, options, code):
    assert code in [notice.code for notice in product.test(family, series, **options).warnings]


def test_sv_is_mw_shrunk_by_its_own_constant(product):
    result = product.test("sv", example_series("unemployment"), level=0.1)
    details = result.details
    assert details.c == product.critical_values("sv", b=60 / 202, delta=0, c_level=0.1).c
    assert result.statistic == pytest.approx(details.mw * np.exp(-details.c * details.j_star))


def test_sv_beyond_the_tabulated_delta_keeps_the_stored_constant(product):
    inside, outside = (product.test("sv", walk(60), delta=delta, replications=99) for delta in (1, 1.8))
    assert (outside.source.replications, outside.details.c) == (99, inside.details.c)


def test_fixed_k_p_value_is_the_lookup_at_the_chosen_k(product):
    result = product.test("kss-ff", example_series("log_real_gdp"))
    assert result.details.fixed_k_p_value == product.p_value("kss-ff", result.statistic, k=0.1, n=202).p_value


def test_the_plot_holds_the_series_and_its_fitted_trend(product):
    y = np.array(example_series("log_real_gdp"))
    plot = product.test("mw", [None, *y], plot=True).plot
    assert (plot.first_position, plot.series) == (2, y.tolist())
    assert plot.trend == pytest.approx(y - literal.detrended(y, literal.broken_trend(202, [33])))
