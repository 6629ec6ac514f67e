"""One job fills a region, and an `outside_table` error offers that job."""

import json

import numpy as np
import pytest

from app.families.registry import FAMILIES
from app.jobs.requests import JobRequest, stored_request
from app.lookup import bulk, single
from app.runtime.errors import InvalidRequest, OutsideTable, TooLarge
from app.schemas.requests import lookup_requests
from app.schemas.validation import validate
from app.store.packs import read_pack, write_pack
from app.store.tables import load_table
from app.surfaces.point import Point
from app.tabulate import contract
from app.tabulate.generate import Tabulator
from app.tabulate.region_design import RegionDesign
from simulate.executors import threads
from simulate.nulls.procedures import ProcedureSampler
from simulate.nulls.wald import WaldSampler
from tests.helpers.commands import terminal_output
from tests.helpers.jobs import finish

PATHS = 40_000


def request_of(name, **body):
    return JobRequest.of(FAMILIES[name], validate(lookup_requests(FAMILIES[name]).job, body, strict=True))


def grid(product, name, **axes):
    family = FAMILIES[name]
    return single.grid(product.library, family, validate(lookup_requests(family).grid, axes))


def refusal(look_up, *words, **parameters):
    with pytest.raises(OutsideTable) as caught:
        look_up(*words, **parameters)
    return caught.value


def assert_agrees_with_a_job_for_the_point(product, name, version, **parameters):
    """That job has the scalar generator, another seed and no interpolation."""
    family, request = FAMILIES[name], request_of(name, **parameters, replications=PATHS, seed=77)
    point = Point(request.n, family.complete(request.cell))
    served = product.library.find(family, point)
    assert served.version == version
    with threads(1) as executor:
        own = request.table(family, Tabulator(executor, stored_constants=lambda _: served.constants))
    weights = np.array(own.provenance.target.weights)
    paths = PATHS / max(1, weights @ weights)
    assert (
        contract.misses(list(contract.against_fresh(point, served, np.sort(weights @ own.quantiles), paths)))
        == []
    )


@pytest.mark.parametrize(
    ("name", "region", "inside", "outside"),
    [
        ("kss-ff", {"k": "11:12:0.5", "n": [60, 120]}, {"k": 11.37, "n": 101}, [{"k": 12.01}, {"n": 121}]),
        ("adf", {"n": "12:19", "trend": ["c", "ct"]}, {"n": 13, "trend": "ct"}, [{"n": 11}, {"trend": "n"}]),
        ("pooled-fixed-b", {"b": [0.91, 0.95], "n": [60, 100]}, {"b": 0.937, "n": 83}, [{"b": 0.96}]),
        ("pooled-small-b", {"b": [0.62, 0.7], "n": [40, 60]}, {"b": 0.65, "n": 47}, [{"n": 39}]),
        ("zivot-andrews", {"trim": 0.2, "n": [58, 80]}, {"trim": 0.2, "n": 73}, [{"trim": 0.21}]),
        (
            "mw",
            {"delta": [1.6, 1.8], "b": [0.02, 0.1], "n": [40, 60]},
            {"delta": 1.71, "b": 0.07, "n": 53},
            [{"delta": 1.9}, {"b": 0.11}],
        ),
        ("ckp", {"fraction": [0.03, 0.08]}, {"fraction": 0.052}, [{"fraction": 0.02}]),
    ],
)
def test_lookups_interpolate_within_a_region_and_nowhere_else(own, name, region, inside, outside):
    refusal(own.critical_values, name, **inside)
    job = finish(own, name, **region, replications=PATHS)
    assert (job.status, job.error) == ("done", None)
    assert_agrees_with_a_job_for_the_point(own, name, job.table_version, **inside)
    for change in outside:
        refusal(own.critical_values, name, **inside | change)


def test_a_region_at_the_limit_says_what_its_extrapolation_is_worth(own):
    job = finish(own, "fourier-lm", k=[7.5, 7.6], n=[100, "limit"], replications=3000)
    assert job.parameters == {"k": [7.5, 7.6], "n": [100, None]}
    assert own.critical_values("fourier-lm", k=7.55, n=100).source.replications == 3000
    assert own.critical_values("fourier-lm", k=7.55).source.replications == 2000
    refusal(own.critical_values, "fourier-lm", k=7.55, n=5000)


def test_a_region_keeps_the_constant_of_each_cell(own):
    job = finish(own, "sv", delta=[1.6, 1.7], b=[0.05, 0.2], n=[50, 52], replications=2000)
    for b in (0.05, 0.2):
        found = own.critical_values("sv", delta=1.65, b=b, n=51)
        assert found.source.table_version == job.table_version
        assert found.c == own.critical_values("sv", delta=1, b=b, n=51).c
    assert refusal(own.critical_values, "sv", delta=1.65, b=0.1, n=51).members["field"] == "delta"


def test_bulk_lookups_and_packs_read_a_region_alike(own):
    job = finish(own, "fourier-adf", k=[8, 8.4], n=[50, 70], replications=2000)
    family, ks = FAMILIES["fourier-adf"], np.linspace(8, 8.4, 20).tolist()
    body = validate(lookup_requests(family).p_values, {"statistic": [-3.0] * 20, "k": ks, "n": 61})
    one_by_one = [own.p_value("fourier-adf", -3, k=k, n=61).p_value for k in ks]
    assert bulk.p_values(own.library, family, body).p_values == pytest.approx(one_by_one)
    table = load_table(own.service.database, job.table_version)
    assert [table.provenance] == [again.provenance for again in read_pack(write_pack([table]))]


def test_a_region_that_cannot_be_interpolated_fails_and_stores_nothing(own, monkeypatch):
    """Nodes a whole unit of k apart cannot follow the first frequencies."""
    family = FAMILIES["kss-ff"]
    monkeypatch.setattr(family, "surface", type(family.surface)(family.surface.terms, axis="k", axis_step=9))
    before = len(own.library.tables)
    job = finish(own, "kss-ff", k=[0.05, 6], n=15, replications=PATHS)
    assert job.status == "failed"
    assert "too abruptly" in job.error
    assert len(own.library.tables) == before


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_has_a_design_whose_checks_are_not_its_nodes(name):
    family = FAMILIES[name]
    body = {**family.example, "n": [120, 400], **({"fraction": [0.02, 0.05]} if name == "ckp" else {})}
    design = RegionDesign(family, request_of(name, **body).region)
    assert design.checks
    assert not [point for point in design.checks if point in design.nodes]


def test_a_region_has_one_id_however_it_is_spelt_and_one_value_is_a_point():
    spellings = [{"k": [11, 12], "n": [50, 70]}, {"k": "11:12:0.25", "n": "70,60,50", "trend": ["c"]}]
    first, second = (request_of("kss-ff", **body) for body in spellings)
    assert first.text == second.text
    assert stored_request(first.text, "forbid") == first
    assert request_of("kss-ff", k=[11], n=[50, 50]).text == request_of("kss-ff", k=11, n=50).text
    assert "region" not in json.loads(request_of("kss-ff", k=11, n=50).text)


@pytest.mark.parametrize(
    ("body", "error", "words"),
    [
        ({"k": [], "n": 50}, InvalidRequest, "k must be"),
        ({"k": [11, -1], "n": 50}, InvalidRequest, "k, position 2, must be a number from"),
        ({"k": "11:12:0.3", "n": 50}, InvalidRequest, "its steps must end at LAST"),
        ({"k": "11", "n": 50}, InvalidRequest, "k must be"),
        ({"k": [11, 30], "n": [50, 70]}, InvalidRequest, "under half the sample size"),
        ({"k": [11, 12], "k_max": 3}, InvalidRequest, "conflicts"),
        ({"k": [1, 900], "n": [2000, 4000]}, TooLarge, "Split it"),
        ({"k": "1:500", "n": "2000:2500"}, TooLarge, "its two ends are enough"),
        ({"k": [11, 12], "n": [50, 90_000], "replications": 10**7}, TooLarge, "CRITVAL_JOB_BUDGET"),
    ],
)
def test_a_bad_region_is_refused(body, error, words):
    with pytest.raises(error, match=words):
        request_of("kss-ff", **body).check_size(FAMILIES["kss-ff"], 3600)


@pytest.mark.parametrize(
    ("name", "parameters", "at_fault", "innocent"),
    [
        ("kss-ff", {"k": 12, "n": 200}, "k = 12.", ["k_max", "k_step", "trend", "n = 200"]),
        ("kss-ff", {"k_max": 3, "k_step": 0.5, "n": 200}, "k_step = 0.5.", ["k_max", "trend"]),
        ("adf", {"n": 15}, "n = 15.", ["trend"]),
        ("mw", {"delta": 1.8, "b": 0.1, "n": 200}, "delta = 1.8.", ["trim", "functional", " b "]),
        ("mw", {"delta": 1.8, "trim": 0.2}, "delta = 1.8 with trim = 0.2.", ["functional", " b "]),
        ("pooled-fixed-b", {"b": 0.02, "n": 100}, "b = 0.02 with n = 100.", ["robust"]),
        ("mdf", {"c_bar": 30, "n": 100}, "c_bar = 30.", ["trim", "breaks"]),
    ],
)
def test_the_error_names_only_the_parameters_at_fault(product, name, parameters, at_fault, innocent):
    error = refusal(product.critical_values, name, **parameters)
    assert error.detail.startswith(f"No table covers {at_fault}")
    assert error.members["field"] == at_fault.split()[0]
    assert [word for word in innocent if word in error.detail] == []


def test_a_grid_is_offered_the_one_job_that_fills_it(own):
    axes = {"k": [2, 7.25, 7.5], "n": [40, 45], "trend": ["c", "ct"]}
    error = refusal(grid, own, "fourier-adf", **axes)
    assert error.detail.startswith("No table covers k = 7.25, 7.5.")
    body = error.members["simulation"]["body"]
    assert body == axes | {"k": [7.25, 7.5]}
    finish(own, "fourier-adf", **body, replications=1000)
    assert len(grid(own, "fourier-adf", **axes).rows) == 12


def test_the_command_that_an_error_offers_fills_the_gap(sqlite_url):
    def run(*words):
        status, text = terminal_output(words, sqlite_url, 400)
        return status, " ".join(text.split())

    lookup = ["table", "kpss", "--n", "12:16:2", "--trend", "c,ct"]
    status, text = run(*lookup)
    assert status == 2
    command = text.split("`")[1].split()[1:]
    assert command == ["simulate", "kpss", "--n", "12,14,16", "--trend", "c,ct"]
    status, stored = run(*command, "--replications", 1000)
    assert (status, stored.partition("It covers ")[2]) == (0, "trend c, ct; n 12 to 16.")
    assert run(*lookup)[0] == 0
    status, again = terminal_output([*command, "--replications", 1000, "--json"], sqlite_url, 400)
    assert json.loads(again)["table_version"] in stored  # with no progress bar, as nothing is drawn


def test_a_lookup_can_fill_its_own_gap(sqlite_url):
    lookup = ["p-value", "adf", "--n", 11, "--statistic", -3]
    assert terminal_output(lookup, sqlite_url, 200)[0] == 2
    status, text = terminal_output([*lookup, "--simulate"], sqlite_url, 200)
    assert status == 0
    assert text.endswith(terminal_output(lookup, sqlite_url, 200)[1])


def test_the_ends_of_a_range_are_covered_to_their_last_digit(own):
    ends = [-0.499999999999994, -0.3 - 1e-11]
    finish(own, "mw", delta=ends, b=[0.1 + 0.2, 0.300000000002], n=30, replications=1000)
    for delta in ends:
        assert own.critical_values("mw", delta=delta, b=0.300000000002, n=30).source.replications == 1000


@pytest.mark.parametrize(
    ("name", "body"),
    [("mw", {"delta": [0, 1], "b": 1e-4, "n": 90_000}), ("kss-ff", {"k_max": [50, 90], "n": 50_000})],
)
def test_a_region_of_long_series_is_not_given_a_sampler_that_would_exhaust_memory(name, body):
    family = FAMILIES[name]
    samplers = {type(family.sampler(part.n, part.cells)) for part in request_of(name, **body).slices(family)}
    assert samplers <= {ProcedureSampler, WaldSampler}


def test_a_region_job_takes_each_bandwidth_as_it_is(own):
    body = {"regressors": 12, "n": [40, 50], "bandwidth": [0, 20], "replications": 4000}
    assert finish(own, "phillips-ouliaris", **body).status == "done"
    narrow, wide = (
        own.critical_values("phillips-ouliaris", regressors=12, n=44, bandwidth=width, level=[0.05])
        for width in (0, 20)
    )
    assert narrow.source == wide.source
    assert narrow.critical_values != wide.critical_values
    with pytest.raises(OutsideTable):
        own.critical_values("phillips-ouliaris", regressors=12, n=44, bandwidth=10)
