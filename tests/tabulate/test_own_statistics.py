"""A user's own statistic: exact distributions, every way for a function to fail, and where its table goes."""

import hashlib
import json
import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from fastapi.testclient import TestClient
from scipy import stats

from app.api.main import create_app
from app.lookup.library import LoadedTable, check_readable
from app.runtime.errors import DamagedPack, InvalidRequest
from app.settings import Settings
from app.store.checkpoints import Checkpoints
from app.store.packs import read_pack, write_pack
from app.store.table import Table
from app.store.tables import open_store
from app.surfaces.point import Point
from app.tabulate.contract import LEVELS, usual_tolerance
from app.tabulate.generate import Interrupted, Tabulator
from app.tabulate.own import tabulate_own
from app.tabulate.own_plans import OwnPlan
from simulate.errors import StatisticError
from simulate.executors import cluster, threads
from simulate.nulls.own import from_scores, to_scores
from tests.helpers.clusters import Dask
from tests.helpers.commands import terminal_output
from tests.helpers.processes import ROOT

T_RATIO = "series.mean(axis=1) / series.std(axis=1, ddof=1) * np.sqrt(series.shape[1])"
SMALL = "[[grid]]\nn = [10, 20, 40]\npaths = 2000"


def write(folder, value=T_RATIO, blocks=SMALL, arguments="", before="", file="mine.py", **keys):
    source = f"import numpy as np\n{before}\ndef f(series{arguments}):\n    return {value}\n"
    (folder / file).write_text(source)
    keys = {"name": "mine", "statistic": f"{file}:f", "null": "white-noise", "tail": "left", "seed": 5} | keys
    lines = [f"{name} = {json.dumps(value)}" for name, value in keys.items() if value is not None]
    (folder / "plan.toml").write_text("\n".join([*lines, blocks]))
    return folder / "plan.toml"


def tabulate(path, **tabulator):
    with threads(1) as executor:
        return tabulate_own(OwnPlan.read(path), Tabulator(executor, **tabulator))[0]


@pytest.mark.parametrize(
    ("value", "null", "tail", "exact", "has_limit"),
    [
        (T_RATIO, "white-noise", "right", lambda n: stats.t(n - 1) if n else stats.norm(), True),
        ("(series**2).sum(axis=1)", "white-noise", "right", stats.chi2, False),
        ("1e9 * series[:, -1]", "random-walk", "left", lambda n: stats.norm(0, 1e9 * n**0.5), False),
        ("1e-14 * series[:, 0] ** 2", "white-noise", "left", lambda n: stats.chi2(1, scale=1e-14), True),
        ("1e7 + series[:, 0] / series[:, 1]", "white-noise", "left", lambda n: stats.cauchy(1e7), True),
        ("np.exp(30 * series[:, 0])", "white-noise", "right", lambda n: stats.lognorm(30), True),
    ],
    ids=["t", "growing", "huge", "tiny", "far and heavy-tailed", "a hundred orders of magnitude"],
)
def test_the_served_p_values_of_a_known_distribution_meet_the_contract(
    tmp_path, value, null, tail, exact, has_limit
):
    blocks = "[[grid]]\nn = [8, 11, 16, 25, 45, 100]\npaths = 250_000"
    loaded = LoadedTable(tabulate(write(tmp_path, value, blocks, null=null, tail=tail)))
    assert [bool(loaded.paths_at(Point(n, {}))) for n in (7, 101, None)] == [False, has_limit, has_limit]
    for n in [8, 9, 20, 70, *([1000, None] if has_limit else [])]:
        served = loaded.read(Point(n, {})).distribution
        for level in LEVELS:
            statistic = exact(n).ppf(level) if tail == "left" else exact(n).isf(level)
            assert abs(served.p_value(statistic).value - level) < usual_tolerance(n, level), (n, level)


def test_scores_keep_every_value_inside_the_bins_and_can_be_undone():
    knots, values = np.geomspace(1, 50, 71), np.array([-1e200, -3, 1, 1.01, 20, 50, 51, 1e250])
    assert np.all(np.diff(scores := to_scores(values, knots)) > 0)
    assert from_scores(scores, knots) == pytest.approx(values)
    assert np.abs(to_scores(np.array([-1.7e308, 1.7e308]), knots * 1e-300)).max() < 1000


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("1 // 0", r"f\(series\) at n = 10 raised ZeroDivisionError in line 4 of mine.py"),
        ("exit(0)", "raised SystemExit"),
        ("series.mean()", r"returned the shape \(\) for series of shape \(7, 10\)"),
        ("series.mean(axis=0)", r"returned the shape \(10,\)"),
        ("series[:, :1]", r"returned the shape \(7, 1\)"),
        ("None", "returned nothing"),
        ("series[:, 0] + 1j", "complex128"),
        ("np.log(series[:, 0] + 3.3)", "returned NaN"),
        ("np.ma.masked_less(series[:, 0], 0)", "returned NaN"),
        ("np.exp(1e3 * series[:, 0])", "returned an infinite value"),
        ("series[:, 0] / series.std()", "its own row alone"),
        ("np.random.default_rng().random(len(series))", "a random draw"),
        ("np.maximum(series[:, 0], -2)", r"exactly -2 for 2\.\d% of series"),
        ("(series > 0).sum(axis=1)", "needs a continuous statistic"),
        ("(", "Loading mine.py raised SyntaxError"),
    ],
)
def test_a_faulty_function_gets_an_error_that_names_the_fault(tmp_path, value, words):
    with pytest.raises(StatisticError, match=words):
        tabulate(write(tmp_path, value))


def test_a_function_may_overwrite_its_series(tmp_path):
    value, blocks = "np.add(series, shift, out=series)[:, 0]", f"{SMALL}\nshift = [5, 0.5]"
    medians = tabulate(write(tmp_path, value, blocks, ", shift")).quantiles[:2, 112]
    assert medians[0] - medians[1] == pytest.approx(4.5)


def test_a_statistic_that_jumps_with_n_fails_its_check(tmp_path):
    with pytest.raises(InvalidRequest, match=r"check between the nodes failed: at n=15 "):
        tabulate(write(tmp_path, "series[:, 0] + series.shape[1] % 2", f"{SMALL}\n[[check]]\nn = 15"))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"name": "../up"}, "name must be lower-case"),
        ({"null": "walk"}, "null must be random-walk or white-noise"),
        ({"tail": None}, "tail is required"),
        ({"sead": 1}, "Did you mean seed"),
        ({"statistic": "f"}, "statistic must name a file"),
        ({"statistic": "other.py:f"}, "other.py, which the plan names, cannot be opened"),
        ({"blocks": "[[grid"}, "is not TOML"),
        ({"blocks": "[[grid]]\nn = 10"}, "block has no paths"),
        ({"blocks": "[[grid]]\nn = ['limit']\npaths = 2000"}, "Each n must be a whole number"),
        ({"blocks": "[[grid]]\nn = 10\npaths = 5"}, "paths must be one whole number"),
        ({"blocks": f"{SMALL}\nq = {{ from = 1 }}"}, "must be a value, a list, or"),
        ({"blocks": f"{SMALL}\nq = {{ from = 1, to = 1e12 }}"}, "must be a value, a list, or"),
        ({"blocks": f"{SMALL}\nq = 2020-01-01"}, "must be all numbers"),
        ({"blocks": f"{SMALL}\nq = nan"}, "must be all numbers"),
        ({"blocks": f"{SMALL}\nq = ['=1+1', 'b']"}, "must be all numbers"),
        ({"blocks": f"{SMALL}\nq = [1, 'b']"}, "must be all numbers"),
        ({"blocks": f"{SMALL}\nlevel = 1"}, "cannot be named level"),
        ({"blocks": f"{SMALL}\nq = 1\n{SMALL}"}, "all the same parameters"),
        ({"blocks": f"{SMALL}\nq = 1\n[[check]]\nn = 15\nq = 2"}, "Only n is interpolated"),
    ],
)
def test_a_faulty_plan_is_refused_before_its_function_runs(tmp_path, change, words):
    with pytest.raises(InvalidRequest, match=words):
        OwnPlan.read(write(tmp_path, before="raise SystemExit", **change))


def test_a_run_resumes_to_the_same_table_and_an_edited_function_starts_afresh(tmp_path, sqlite_url):
    checkpoints, path, shares = Checkpoints(open_store(sqlite_url), "custom/mine"), write(tmp_path), []

    def stop_halfway(share):
        if share > 0.5:
            raise Interrupted

    with pytest.raises(Interrupted):
        tabulate(path, checkpoints=checkpoints, report=stop_halfway)
    resumed = tabulate(path, checkpoints=checkpoints, report=shares.append)
    assert resumed.version == tabulate(path).version
    assert (
        resumed.provenance.statistic.source_hash
        == hashlib.sha256((tmp_path / "mine.py").read_bytes()).hexdigest()
    )
    write(tmp_path, f"np.cbrt({T_RATIO})")
    assert tabulate(path, checkpoints=checkpoints).version == tabulate(path).version != resumed.version


@pytest.mark.slow
def test_dask_workers_need_no_copy_of_the_file(tmp_path):
    path, dask = write(tmp_path), Dask(tmp_path)
    expected, plan = tabulate(path), OwnPlan.read(path)
    (tmp_path / "mine.py").unlink()
    with dask.scheduler(), dask.worker(), cluster(dask.address) as executor:
        assert tabulate_own(plan, Tabulator(executor))[0].version == expected.version


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """A pack of a numba function that was run in two processes. Its file is gone."""
    folder = tmp_path_factory.mktemp("own")
    store, file = f"sqlite:///{folder}/store.db", "50%_{of}.py"
    blocks = f"{SMALL}\nside = ['as_is', 'flipped']\nscale = 2"
    value = "scale * series[:, 0] if side == 'as_is' else 1 - scale * series[:, 0]"
    path = write(folder, value, blocks, ", side, scale", "import numba\n@numba.njit", file)
    status, text = terminal_output(["generate", path, "--workers", 2], store, 200)
    assert status == 0, text
    assert "The check between the nodes holds" in text
    assert terminal_output(["export", folder / "mine.pack", "--no-shipped"], store, 200)[0] == 0
    (folder / file).unlink()
    return folder / "mine.pack"


def test_a_pack_serves_another_store_and_holds_no_code(published, sqlite_url):
    with zipfile.ZipFile(published) as pack:
        assert json.loads(pack.read("manifest.json"))["format"] == 2
        assert not [name for name in pack.namelist() if b"return" in pack.read(name)]
    with TestClient(create_app(Settings(database_url=sqlite_url))) as http:
        missing = http.get("/v1/custom/mine/critical-values")
        assert (missing.status_code, http.get("/v1/custom").json()) == (404, {"tables": []})
        assert terminal_output(["import", published], sqlite_url, 200)[0] == 0
        found = http.get("/v1/custom/mine/p-value?side=flipped&statistic=1&n=30").json()
        assert found["p_value"] == pytest.approx(0.5, abs=4 * found["standard_error"])
        assert found["parameters"] == {"side": "flipped", "scale": 2, "n": 30}
        (listed,) = http.get("/v1/custom").json()["tables"]
        assert (listed["name"], listed["table_version"]) == ("mine", found["source"]["table_version"])
        latex = http.get("/v1/custom/mine/table?side=as_is,flipped&n=10:30:10&format=latex&float=true").text
        assert r"as\_is" in latex
        assert r"50\%\_\{of\}.py" in latex
        for query, field in [("n=30", "side"), ("side=as_is&scale=3&n=30", "scale"), ("side=as_is&n=9", "n")]:
            refused = http.get(f"/v1/custom/mine/critical-values?{query}")
            assert (refused.status_code, refused.json()["field"]) == (422, field)
            assert "simulation" not in refused.json()
        assert http.post("/v1/custom/mine/simulations", json={}).status_code == 404
    lookup = ["p-value", "custom/mine", "--side", "flipped", "--statistic", 1, "--n", 30, "--json"]
    assert json.loads(terminal_output(lookup, sqlite_url, 200)[1]) == found


def test_a_pack_whose_description_does_not_fit_its_cells_is_refused(published):
    (table,) = read_pack(published.read_bytes())
    for change in ({"family": "adf"}, {"regions": table.provenance.regions[:1]}):
        with pytest.raises(DamagedPack):
            check_readable(Table(table.provenance.model_copy(update=change), table.units))
    with pytest.raises(DamagedPack, match="does not fit"):
        read_pack(write_pack([replace(table, units=table.units * np.nan)]))


def test_the_table_that_was_generated_last_answers(tmp_path, sqlite_url):
    def median_after(value):
        path = write(tmp_path, value, "[[grid]]\nn = 10\npaths = 2000")
        assert terminal_output(["generate", path, "--workers", 1], sqlite_url, 200)[0] == 0
        lookup = ["critical-values", "custom/mine", "--n", 10, "--level", 0.5, "--json"]
        return round(json.loads(terminal_output(lookup, sqlite_url, 200)[1])["critical_values"][0]["value"])

    assert [median_after(f"series[:, 0] + {shift}") for shift in (1, 7, 1)] == [1, 7, 1]


def test_a_fault_in_a_worker_process_is_one_clear_error(tmp_path, sqlite_url):
    """The pilot's 10,000 paths do not reach it."""
    path = write(tmp_path, "np.log(4.2 + series[:, 0])", "[[grid]]\nn = 2\npaths = 1_000_000")
    status, text = terminal_output(["generate", path, "--workers", 1], sqlite_url, 200)
    assert status == 2
    assert "f(series) at n = 2 returned NaN. It must be finite for every series. No table was stored." in text
    assert "custom/mine" not in terminal_output(["families", "custom"], sqlite_url, 200)[1]


def test_the_manuals_example_is_short_and_prints_what_is_shown(tmp_path, sqlite_url, monkeypatch):
    page = (ROOT / "docs/own-statistic.md").read_text()
    source, plan, session = (
        re.search(rf"```{kind}\n(.*?)```", page, re.S)[1] for kind in ("python", "toml", "console")
    )
    assert len((source + plan).splitlines()) + session.count("$ ") < 30
    (tmp_path / "mine.py").write_text(source)
    (tmp_path / "plan.toml").write_text(plan)
    monkeypatch.chdir(tmp_path)
    for step in session.split("$ critval ")[1:]:
        command, _, shown = step.partition("\n")
        status, printed = terminal_output(command.split(), sqlite_url, 100)
        assert status == 0
        assert printed.endswith(shown.removeprefix("...\n")), printed
    with TestClient(create_app(Settings(database_url=sqlite_url))) as http:
        paths = http.get("/openapi.json").json()["paths"]
        for route in ("critical-values", "p-value", "table"):
            parameters = paths[f"/v1/custom/{{name}}/{route}"]["get"]["parameters"]
            examples = {own["name"]: own["example"] for own in parameters if "example" in own}
            name, arguments = examples.pop("name"), examples.pop("arguments")
            assert http.get(f"/v1/custom/{name}/{route}", params=examples | arguments).is_success
