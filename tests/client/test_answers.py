"""The answers equal the routes', and print, pickle and convert faithfully."""

import csv
import io
import pickle
import re
import sys

import critval
import numpy as np
import pytest
from critval import charts
from critval.display import p_text
from hypothesis import given
from hypothesis import strategies as st

HOSTILE = "<script>$\\nope{$</script>\x1b[2J"


@pytest.fixture(scope="module")
def answers(client):
    rng = np.random.default_rng(3)
    several = {name: rng.normal(size=60).cumsum() for name in (HOSTILE, "long " * 60, "b")}
    labels = [f"<i>$\\no{{$ {row}" for row in range(60)]
    reports = client.report(several, labels=labels, replications=99)
    results = client.test("mdf", several, labels=labels, inference="table")
    return {
        "reports": reports,
        "report": reports[HOSTILE],
        "results": results,
        "result": results[HOSTILE],
        "critical_values": client.critical_values("sv", delta=0.4, b=0.1, n=250),
        "p_value": client.p_value("kpss", 0.52, n=120),
        "p_values": client.p_values("adf", np.linspace(-6, 1, 500), n=100),
        "table": client.table("mw", delta=[0.2, 0.4], n=[100, None], level=np.arange(1, 15) / 100),
        "power": client.power("adf", n=[50, 100], process={"root": 0.8}, experiments=50, inference="table"),
        "families": client.families(),
        "family": client.families()["mdf"],
        "read": client.read(f"date,{HOSTILE}\n1990,1\n1991,3\n1992,2\n".encode()),
    }


DRAWN = ["reports", "report", "results", "result", "critical_values", "p_value", "p_values", "table", "power"]
KINDS = [*DRAWN, "families", "family", "read"]


@pytest.mark.parametrize("kind", KINDS)
def test_each_answer_prints_within_the_terminal_and_pickles(answers, kind, monkeypatch):
    monkeypatch.setenv("COLUMNS", "88")
    answer = answers[kind]
    assert max(map(len, str(answer).splitlines())) <= 88
    assert "\x1b" not in str(answer)
    assert set(re.findall(r"<(\w+)", answer._repr_html_())) <= {
        *("div", "p", "strong", "table", "thead", "tbody", "tr", "th", "td")
    }
    copy = pickle.loads(pickle.dumps(answer))
    assert (str(copy), copy.to_dict()) == (str(answer), answer.to_dict())
    assert copy.to_frame().equals(answer.to_frame())
    assert len(answer.to_frame())


@pytest.mark.parametrize("kind", DRAWN)
def test_each_chart_is_drawn_with_the_users_text_as_text(answers, kind):
    """Read as mathematics, the names and the labels would not parse."""
    figure = answers[kind].plot()
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert figure.canvas.manager is None


def test_a_chart_shows_the_results_own_numbers(client, frame):
    result = client.test("mdf", frame["log_real_gdp"], inference="table", start=1970)
    series, null = result.plot().axes
    assert series.lines[0].get_ydata().tolist() == frame["log_real_gdp"]["1970":].tolist()
    (own,) = result.details.breaks
    assert (series.lines[2].get_xdata()[0], series.texts[0].get_text()) == (own.position, own.label)
    assert null.lines[2].get_xydata().tolist() == [[result.statistic, result.p_value]]
    for place, tick in zip(series.get_xticks(), series.get_xticklabels(), strict=True):
        assert tick.get_text() == str(frame.index[place - 1].to_period("Q"))


def test_the_charts_take_the_routes_json(http, example):
    def ask(path, **query):
        return http.post(path, params={"column": "real_rate", **query}, content=example.read_bytes()).json()

    assert "I(0)" in charts.results_chart(ask("/v1/report/file", plot=True)).get_suptitle()
    with pytest.raises(critval.Error, match="plot=true"):
        charts.results_chart(ask("/v1/adf/file"))
    table = http.get("/v1/mw/table?delta=0.4&delta=0.2&n=100&level=0.05").json()
    wanted = sorted([row["parameters"]["delta"], row["critical_values"][0]["value"]] for row in table["rows"])
    assert charts.table_chart(table).axes[0].lines[0].get_xydata().tolist() == wanted


def test_the_numbers_are_the_routes(client, http, frame):
    series = frame["unemployment"].tolist()
    direct = http.post("/v1/kss-ff/test", json={"series": series, "trend": "ct"}).json()
    result = client.test("kss-ff", series, trend="ct")
    assert result.to_dict() == direct
    assert (result.p_value, result.details.k) == (direct["p_value"], direct["details"]["k"])
    assert result.to_frame().loc["series", "statistic"] == direct["statistic"]
    assert result.conclusion in " ".join(str(result).split())
    lookup = client.critical_values("pooled-fixed-b", n=np.int64(250), robust=False, level=(0.025,))
    assert (
        lookup.to_dict()
        == http.get("/v1/pooled-fixed-b/critical-values?n=250&robust=false&level=0.025").json()
    )
    assert lookup[0.025] == lookup.critical_values[0].value
    many = client.p_values("adf", np.array([-3.0, -1.0]), n=[100, None])
    singles = [client.p_value("adf", -3, n=100).p_value, client.p_value("adf", -1).p_value]
    assert many.p_values == pytest.approx(singles)


@pytest.mark.parametrize("format", ["csv", "latex"])
def test_a_table_as_text_is_the_routes(client, http, format):
    direct = http.get(f"/v1/adf/table?n=100&n=limit&format={format}").text
    assert client.table("adf", n=[100, "limit"], format=format) == direct
    assert getattr(client.table("adf", n=[100, None]), f"to_{format}")() == direct


def test_csv_repeats_the_results_although_the_data_has_since_changed(client, frame):
    results = client.test("adf", frame)
    frame.iloc[:100] = 0
    rows = list(csv.DictReader(io.StringIO(results.to_csv())))
    assert [float(row["p_value"]) for row in rows] == [own.p_value for own in results.values()]
    (row,) = csv.DictReader(io.StringIO(pickle.loads(pickle.dumps(results["log_cpi"])).to_csv()))
    assert float(row["statistic"]) == results["log_cpi"].statistic
    assert r"log\_cpi" in results.to_latex()


def test_one_series_of_a_file_has_its_own_chart_and_table(client, example, frame):
    result = client.test("adf", example, inference="table")["inflation"]
    assert result.plot().axes[0].lines[0].get_ydata().tolist() == frame["inflation"].tolist()
    assert len(result.to_csv().splitlines()) == 2


def test_a_saved_result_holds_no_key_and_never_gets_another_results_table(live_server, frame):
    result = critval.Client(live_server.url, key="a-secret").test("adf", frame["log_cpi"], inference="table")
    saved = pickle.dumps(result)
    assert b"a-secret" not in saved
    earlier = pickle.loads(saved)
    earlier._fields["p_value"] /= 2  # as if another release had answered
    for method in (earlier.to_latex, earlier.plot):
        with pytest.raises(critval.Error, match="other numbers"):
            method()


def test_one_bad_series_does_not_fail_the_others(client, frame):
    with pytest.warns(critval.SeriesFailed, match="1 of 7 series failed"):
        results = client.test("adf", frame.assign(flat=1), inference="table")
    assert list(results) == list(frame)
    assert "flat" not in results
    assert results.errors["flat"].code == "degenerate_series"
    assert "Error: flat: The series is constant" in str(results)
    assert results.to_frame()["error"].notna().tolist() == [False] * 6 + [True]
    with pytest.raises(critval.Error, match="constant"):
        results["flat"]
    with pytest.raises(AttributeError, match=r"\['log_real_gdp'\].p_value"):
        _ = results.p_value


@pytest.mark.parametrize(
    ("family", "options", "code", "field", "words"),
    [
        ("adf", {"trnd": "c"}, "invalid_request", "trnd", "Did you mean trend"),
        ("adf", {"level": []}, "invalid_request", "level", "empty list"),
        ("adf", {"n": object()}, "invalid_request", "n", "holds a object"),
        ("adf", {"n": 11}, "outside_table", "n", r"simulate\('adf', trend='c', n=11\)"),
        ("KPSS", {}, "not_found", "family", "Did you mean 'kpss'"),
        ([1.0, 2.0], {}, "invalid_request", "family", "first argument"),
    ],
)
def test_errors(client, family, options, code, field, words):
    with pytest.raises(critval.Error, match=words) as raised:
        client.critical_values(family, **options)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.code, copy.field, str(copy)) == (code, field, str(raised.value))


@pytest.mark.parametrize(
    ("library", "method", "extra"), [("pandas", "to_frame", "pandas"), ("matplotlib", "plot", "plot")]
)
def test_a_missing_library_is_named_with_its_extra(answers, monkeypatch, library, method, extra):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(
        ImportError, match=rf"pip install {library}`, or `pip install '.\[{extra}\]'"
    ) as raised:
        getattr(answers["result"], method)()
    assert raised.value.code == "missing_library"


@given(st.floats(0, 1) | st.floats(0.0299, 0.0301), st.sampled_from([0.0001, 0.03, 0.05, 0.5]))
def test_a_shown_p_value_is_never_0_or_1_or_across_the_level(p, level):
    shown = float(p_text(p, None, level).lstrip("<>"))
    assert 0 < shown < 1
    assert (shown <= level) == (p <= level)


def test_bounds_are_shown(client):
    assert p_text(0.0500004) == "0.0500004"
    assert "≤0.0001" in str(client.p_value("adf", -20, n=100))
    assert "≥0.9999" in client.p_value("adf", 20, n=100)._repr_html_()
