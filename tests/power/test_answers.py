"""Rates, their standard errors, size adjustment, the search for n, and what is refused."""

import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from app.families.registry import FAMILIES
from app.power.experiment import Experiment
from app.power.process import Process
from app.power.search import crossing
from app.runtime import errors
from tests.helpers.series import SINGLE, rate_near

TABLE = {"inference": "table", "lags": 0}


@pytest.mark.parametrize("name", SINGLE)
def test_left_out_the_process_is_the_null(product, name):
    """The exact quantile of the null rejects 5% of it, whatever the family."""
    answer = product.power(name, n=60, experiments=400, size_adjusted=True)
    assert answer.process == {"root": 0 if name == "kpss" else 1}
    assert answer.rows[0].rejection_rate == rate_near(0.05, 400, 400)


def test_a_test_that_is_told_its_delta_has_its_null_there(product):
    answer = product.power("mw", n=100, delta=0.4, inference="table")
    assert (answer.process, answer.rows[0].rejection_rate) == ({"delta": 0.4}, rate_near(0.05, 2000))


def test_a_curve_with_the_size_beside_it(product):
    """Against Dickey and Fuller's t-ratio, computed here on series drawn here."""
    shocks = np.random.default_rng(1).standard_normal((20_000, 100))
    y = shocks @ np.triu(0.9 ** np.maximum(np.arange(100) - np.arange(100)[:, None], 0))
    level, change = (x - x.mean(axis=1, keepdims=True) for x in (y[:, :-1], np.diff(y)))
    r = (level * change).sum(axis=1) / np.sqrt((level**2).sum(axis=1) * (change**2).sum(axis=1))
    expected = np.mean(r * np.sqrt(97 / (1 - r**2)) < product.critical_value("adf", n=100))
    answer = product.power(
        "adf", n=[200, 100], process={"root": 0.9}, experiments=20_000, with_size=True, **TABLE
    )
    long, short = answer.rows
    assert (long.n, short.n, answer.least_n, answer.warnings) == (200, 100, None, [])
    assert long.rejection_rate > short.rejection_rate == rate_near(expected, 20_000, 20_000)
    assert short.standard_error == math.sqrt(short.rejection_rate * (1 - short.rejection_rate) / 20_000)
    assert [long.size, short.size] == [rate_near(0.05, 20_000)] * 2


@pytest.mark.parametrize(
    ("name", "process", "options"),
    [
        ("adf", {"root": 0.85}, TABLE),
        ("mw", {"mean": [{"shape": "slope-break", "size": 0.5}]}, {"inference": "table", "delta": 1}),
    ],
)
def test_size_adjustment_changes_nothing_where_the_table_is_right(product, name, process, options):
    request = {"n": 100, "process": process, "experiments": 10_000, **options}
    (plain,), (adjusted,) = (product.power(name, size_adjusted=so, **request).rows for so in (False, True))
    assert 0.2 < plain.rejection_rate < 0.8
    assert adjusted.rejection_rate == pytest.approx(plain.rejection_rate, abs=3.5 * adjusted.standard_error)
    lookup = {"n": 100} | ({"delta": 1} if name == "mw" else {})
    assert product.p_value(name, adjusted.critical_value, **lookup).p_value == rate_near(0.05, 10_000)


def test_size_adjustment_takes_away_the_power_of_an_oversized_test(product):
    request = {"n": 100, "process": {"root": 0.95, "ma": [-0.5]}, **TABLE}
    (plain,) = product.power("adf", **request).rows
    (adjusted,) = product.power("adf", size_adjusted=True, with_size=True, **request).rows
    assert plain.rejection_rate > adjusted.size > 0.3 > adjusted.rejection_rate > 0.05


def test_size_adjustment_without_the_mean_takes_its_critical_value_from_the_errors_alone(product):
    """Against the quantile and the share, both computed here from each series' own statistic."""
    errors_, request = {"volatility": {"ratio": 3}}, {"n": 60, "lags": 0, "experiments": 400}
    process = errors_ | {"c": 20, "mean": [{"shape": "slope-break", "size": 2}]}
    answer = product.power("mdf", process=process, size_adjusted_without_mean=True, **request)

    def statistics(stated, *stream):
        series = np.vstack([Process(**stated).at(60).series(answer.seed, 2, *stream, i) for i in (0, 1)])[
            :400
        ]
        return np.array([product.test("mdf", y, **TABLE).statistic for y in series])

    (row,), null = answer.rows, np.sort(statistics(errors_, 1))
    assert (answer.size_adjusted, answer.size_adjusted_without_mean) == (True, True)
    assert null[19] - 0.01 < row.critical_value < null[20] + 0.01
    assert row.rejection_rate == pytest.approx(
        np.mean(statistics(process, 0) < row.critical_value), abs=1 / 400
    )
    assert (
        row.critical_value
        != product.power("mdf", process=process, size_adjusted=True, **request).rows[0].critical_value
    )


@pytest.mark.parametrize(
    "options",
    [{"size_adjusted": True, "experiments": 500}, {"inference": "simulation", "experiments": 10_000}],
)
@pytest.mark.slow
def test_the_standard_error_holds_the_noise_of_a_simulated_critical_value(product, options):
    rows = [
        product.power("adf", n=20, process={"root": 0.45}, lags=0, seed=seed, **options).rows[0]
        for seed in range(60)
    ]
    spread, stated = np.var([row.rejection_rate for row in rows], ddof=1), [r.standard_error**2 for r in rows]
    low, high = stats.chi2.ppf([0.001, 0.999], 59) / 59
    assert low < spread / np.mean(stated) < high
    assert spread / (0.25 / options["experiments"]) > high  # the binomial error alone would not do


def test_memory_is_flat(product):
    def peak(experiments):
        tracemalloc.start()
        product.power("adf", n=50, experiments=experiments, size_adjusted=True, **TABLE)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(200_000) < peak(10_000) + 8 * 100_000


@pytest.mark.parametrize("start", [20, 36, 37, 38, 500])
def test_a_crossing_is_found_from_anywhere(start):
    found = [crossing(lambda n, least=least: n >= least, start, 3, 20, 500) for least in (5, 37, 500, 501)]
    assert found == [20, 37, 500, None]


@pytest.mark.parametrize(
    "options", [TABLE, {"size_adjusted": True}, {"inference": "table", "lags": 12}, {"replications": 19}]
)
def test_the_least_n_reaches_the_target_and_the_one_before_does_not(product, options):
    request = {"process": {"root": 0.7}, "experiments": 150 if "replications" in options else 1000, **options}
    answer = product.power("adf", target=0.8, **request)
    before, least = product.power("adf", n=[answer.least_n - 1, answer.least_n], **request).rows
    assert before.rejection_rate < 0.8 <= least.rejection_rate
    assert before in answer.rows
    assert least in answer.search


def test_a_target_beside_lengths_and_one_reached_at_once(product):
    answer = product.power("adf", n=50, target=0.5, process={"root": -0.5}, **TABLE)
    assert ([row.n for row in answer.rows], answer.least_n) == ([50], FAMILIES["adf"].least_n)


@pytest.mark.parametrize(
    ("process", "words"),
    [(None, "null hypothesis holds"), ({"c": 5}, "levels off"), ({"root": 0.99}, "max_n")],
)
def test_a_target_out_of_reach_says_why(product, process, words):
    answer = product.power("adf", target=0.8, max_n=400, process=process, **TABLE)
    (warning,) = answer.warnings
    assert (answer.least_n, warning.code, words in warning.message) == (None, "target_not_reached", True)
    assert (answer.rows[-1].n, answer.rows[-1].rejection_rate < 0.3) == (400, True)


def test_the_warnings_of_the_series_are_counted(product):
    (warning,) = product.power("adf", n=[50, 150], experiments=100, inference="table").warnings
    assert (warning.code, warning.message[:27]) == ("table_ignores_lag_choice", "For 100 of the 200 series: ")


def test_a_few_refused_series_count_as_not_rejected_and_most_are_an_error(product):
    def power(level):
        process = {"root": 0, "mean": [{"values": [level] * 50}]}
        return product.power("adf", n=50, process=process, experiments=200, transform="log", **TABLE)

    answer = power(3.0)
    (warning,), refused = answer.warnings, round(200 * (1 - answer.rows[0].rejection_rate))
    assert refused / 200 == rate_near(1 - stats.norm.cdf(3) ** 50, 200)
    assert (warning.code, warning.message.startswith(f"For {refused} of the 200")) == ("series_refused", True)
    with pytest.raises(errors.DegenerateSeries, match=r"refuses most series.*logarithm"):
        power(2.0)
    with pytest.raises(errors.InvalidRequest, match="logarithm"):
        power(0.0)


@pytest.mark.parametrize(
    ("process", "field"),
    [
        ({"ar": [1.0]}, "ar"),
        ({"ar": [0.7, 0.6]}, "ar"),
        ({"ar": [0.5, math.nan]}, "ar"),
        ({"root": 1.01}, "root"),
        ({"root": "0.9"}, "root"),
        ({"rot": 0.9}, "rot"),
        ({"c": 200}, "c"),
        ({"root": 0.9, "delta": 0.4}, "delta"),
        ({"c": 5, "half_life": 4}, "half_life"),
        ({"delta": 0.4, "initial_variance": 1}, "initial_variance"),
        ({"estar": {"theta": -1}}, "estar.gamma"),
        ({"estar": {"theta": 0.5, "gamma": 1}}, "estar.theta"),
        ({"estar": {"theta": -2, "gamma": 1}}, "estar.theta"),
        ({"estar": {"theta": -0.1, "gamma": 1, "phi": 0.1}}, "estar.theta"),
        ({"estar": {"theta": -1.5, "gamma": 1, "phi": -0.6}}, "estar.theta"),
        ({"estar": {"theta": -1, "gamma": 0, "phi": 0.1}}, "estar.phi"),
        ({"estar": {"theta": 0, "gamma": 1, "phi": 0.1}}, "estar.phi"),
        ({"estar": {"theta": -1, "gamma": 1, "delay": 0}}, "estar.delay"),
        ({"degrees": 5, "skewness": 1}, "skewness"),
        ({"garch": {"alpha": 0.3, "beta": 0.7}}, "garch"),
        ({"garch": {"alpha": 0.1, "beta": 0.7}, "degrees": 2}, "degrees"),
        ({"volatility": 0}, "volatility"),
        ({"volatility": {"at": 0.5}}, "volatility"),
        ({"volatility": {"ratio": 0}}, "volatility.ratio"),
        ({"volatility": {"ratio": 2, "at": 0.6, "until": 0.4}}, "volatility.at"),
        ({"volatility": {"ratio": 2, "values": [1] * 100}}, "volatility"),
        ({"volatility": {"values": [1] * 99}}, "volatility.values"),
        ({"mean": [{"values": [0] * 101}]}, "mean.values"),
        ({"mean": [{"size": 2}]}, "mean"),
        ({"mean": [{"shape": "zigzag"}]}, "mean.shape"),
        ({"mean": [{"shape": "drift", "at": 0.5}]}, "mean.at"),
        ({"mean": [{"shape": "season"}]}, "mean.k"),
    ],
)
def test_a_process_that_cannot_work_names_its_field(product, process, field):
    with pytest.raises(errors.InvalidRequest) as refused:
        product.power("adf", n=100, process=process)
    assert refused.value.members["field"] == f"process.{field}"
    assert field.rpartition(".")[2] in refused.value.detail


@pytest.mark.parametrize(
    ("request_", "field"),
    [
        ({}, "n"),
        ({"n": []}, "n"),
        ({"n": [100, 19]}, "n"),
        ({"n": 20, "transform": "diff"}, "n"),
        ({"n": 30, "lags": 20}, "lags"),
        ({"n": 30, "period": 20}, "period"),
        ({"n": 100, "size_adjusted_without_mean": True, "transform": "log"}, "size_adjusted_without_mean"),
        ({"n": 100, "plot": True}, "plot"),
        ({"n": 100, "start": 0}, "start"),
        ({"n": 100, "max_n": 200}, "max_n"),
        ({"n": 50, "level": 0.01, "replications": 19}, "level"),
        ({"target": 0.8, "max_n": 10}, "max_n"),
        ({"target": 0.8, "max_n": 100, "lags": 80}, "lags"),
        ({"target": 0.8, "process": {"mean": [{"values": [0] * 50}]}}, "process.mean.values"),
    ],
)
def test_a_request_that_cannot_work_names_its_field(product, request_, field):
    with pytest.raises(errors.CritvalError) as refused:
        product.power("adf", **request_)
    assert refused.value.members["field"] == field


@pytest.mark.parametrize(
    ("name", "request_"),
    [
        ("adf", {"n": 1000, "experiments": 10**7, "inference": "table"}),
        ("adf", {"n": list(range(100, 200))}),
        ("mdf", {"n": 500, "breaks": 3}),
        ("mw", {"n": 200, "inference": "simulation"}),
    ],
)
def test_too_much_work_is_refused_before_any_is_done(product, monkeypatch, name, request_):
    monkeypatch.delattr(Experiment, "count")
    with pytest.raises(errors.TooLarge, match=r"CRITVAL_WORK_BUDGET.*background"):
        product.power(name, **request_)


def test_a_search_that_is_too_much_work_is_refused_after_a_rough_one(product, monkeypatch):
    counted, count = [], Experiment.count
    monkeypatch.setattr(Experiment, "count", lambda *task: counted.append(task[2] - task[1]) or count(*task))
    with pytest.raises(errors.TooLarge, match="background"):
        product.power("adf", limit=2, target=0.8, process={"root": 0.9}, experiments=100_000, **TABLE)
    assert 0 < sum(counted) < 25_000
