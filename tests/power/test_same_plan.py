"""An experiment judges each series as a posted one is judged, however it gets there."""

import pickle

import numpy as np
import pytest

from app.families.registry import FAMILIES, full_test
from app.power.environment import PortableEnvironment
from app.power.requests import power_request
from app.power.runner import Estimates, Runner
from app.power.study import Study
from app.schemas.validation import validate
from simulate import engine
from simulate.executors import threads
from tests.helpers.series import SINGLE

MIXED = {"root": 0.9, "ar": [0.3], "initial_variance": 9, "volatility": 1e-3}
"""Some series pass the screen, and they choose different lags."""
EVEN = {"level": 0.3}
"""So that a wrong statistic or critical value would change many verdicts."""


def takes(name, options):
    return options.keys() <= full_test(FAMILIES[name]).options_model.model_fields.keys()


def even(name):
    """Some families calibrate a constant for a few levels alone."""
    return (
        EVEN if "enum" not in power_request(FAMILIES[name]).model_json_schema()["properties"]["level"] else {}
    )


def series_of(experiment, count):
    return np.vstack([series for _, series in experiment.batches(0, count)])


@pytest.mark.parametrize(
    ("name", "options"),
    [(name, {}) for name in SINGLE]
    + [("adf", {"period": 4}), ("adf", {"transform": "diff"}), ("mdf", {"scheme": "second-difference"})],
)
def test_each_verdict_is_that_of_the_posted_series(product, experiment, name, options):
    options = options | even(name) | {"replications": 19}
    own = experiment(name, 60, process=MIXED, **options)
    posted = [
        product.test(name, y.tolist(), seed=seed, **options)
        for y, seed in zip(series_of(own, 30), own.seeds(0), strict=False)
    ]
    tallies = [own.count(i, i + 1) for i in range(30)]
    assert [tally.rejected for tally in tallies] == [result.reject for result in posted]
    assert [tally.bootstrapped for tally in tallies] == [r.source.method == "bootstrap" for r in posted]


def test_the_default_draws_more_near_the_level_and_shares_its_simulation(product, experiment):
    own, drawn = experiment("adf", 40, process={"root": 0.7}, seed=3), set()
    for i, (y, seed) in enumerate(zip(series_of(own, 60), own.seeds(0), strict=False)):
        tally = own.count(i, i + 1)
        result = product.test("adf", y.tolist(), seed=seed if tally.bootstrapped else 3)
        assert tally.rejected == result.reject
        drawn.add((result.source.method, result.source.replications))
    assert drawn >= {("bootstrap", 499), ("bootstrap", 1999), ("simulation", 9999), ("simulation", 99_999)}


VARIANTS = [
    {},
    {"inference": "asymptotic"},
    {"period": 4},
    {"size_adjusted": True},
    {"lags": 0, "inference": "simulation"},
    {"lags": "aic"},
    {"center": False},
    {"k": 1.5},
    {"delta": 0.7, "b": 0.1},
]
IN_BULK = [
    (name, options)
    for name in SINGLE
    for options in VARIANTS
    if takes(name, {key: 0 for key in options if key != "size_adjusted"})
    and full_test(FAMILIES[name]).can_run_in_bulk(
        validate(power_request(FAMILIES[name]), {"n": 60} | options)
    )
] + [("adf", {"trend": "n"}), ("mdf", {"breaks": 2, "lags": 0})]


@pytest.mark.parametrize(("name", "options"), IN_BULK, ids=str)
def test_many_at_once_are_judged_as_one_by_one(experiment, name, options):
    request = {"process": MIXED, "inference": "table", **even(name), **options}
    at_once, one_by_one = experiment(name, 60, **request), experiment(name, 60, **request)
    one_by_one.in_bulk = None
    assert at_once.count(220, 300) == one_by_one.count(220, 300)

    series, points = series_of(at_once, 30), {}
    fit, safe = at_once.in_bulk._fit(series)
    outcomes = [at_once.trial.planner(y).outcome for y in series]
    assert safe.all()
    assert fit.statistic == pytest.approx([outcome.statistic for outcome in outcomes], rel=1e-7, abs=1e-7)
    for outcome in outcomes:
        shared = outcome.point, outcome.null.draw(outcome.procedure), outcome.notices
        assert points.setdefault(outcome.fit.first_lags, shared) == shared


def test_series_that_rounding_could_spoil_take_the_usual_pass(experiment):
    plain, far = ({"root": 0.9, "mean": [{"values": [level] * 50}]} for level in (0.0, 1e9))
    experiments = [experiment("dfgls", 50, process=process, inference="table") for process in (plain, far)]
    assert not experiments[1].in_bulk._fit(series_of(experiments[1], 100))[1].any()
    assert experiments[0].count(0, 100) == experiments[1].count(0, 100)


def test_an_estimate_that_moves_the_point_rules_out_the_bulk_path(experiment):
    requests = [("mw", {"inference": "table"}), ("sv", {"inference": "table", "delta": 1}), ("adf", {})]
    assert [experiment(name, 60, **options).in_bulk for name, options in requests] == [None] * 3


@pytest.mark.parametrize("options", [{"replications": 19}, {"inference": "table"}, {"size_adjusted": True}])
def test_the_tally_is_the_same_however_the_work_is_cut_up(product, monkeypatch, options):
    request = validate(power_request(FAMILIES["kss"]), {"n": 50, "process": MIXED, **options})
    environment = PortableEnvironment.of(FAMILIES["kss"], product.service.database, 60)
    own = Study(environment, request).rate_work(50)[0][0]
    whole = own.count(0, 300)
    travelled = pickle.loads(pickle.dumps(own))
    assert travelled.count(0, 7) + travelled.count(7, 251) + own.count(251, 300) == whole
    monkeypatch.setattr(engine, "_TASK_SECONDS", 0.01)
    with threads(3) as executor:
        assert Runner(executor, Estimates(60, False)).tally(own, 300) == whole
