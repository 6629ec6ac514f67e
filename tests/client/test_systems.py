"""The tests on several series, from Python."""

import pickle
import re

import critval
import numpy as np
import pandas
import pytest

from tests.helpers.series import SEVERAL
from tests.helpers.system_data import HOSTILE, NAMES, QUICK, panel, related


def test_every_kind_of_data_gives_the_routes_result(client, http, frame, example):
    options = QUICK | {"lags": 2}
    body = options | {"series": {name: frame[name].tolist() for name in NAMES}}
    wanted = http.post("/v1/engle-granger/test", json=body).json()
    assert wanted["statistic"] == pytest.approx(-2.319458, abs=1e-6)
    others = ["inflation", "tbill_rate", "unemployment"]
    for data, more in [
        (frame[NAMES], {}),
        (frame, {"column": NAMES}),
        (frame[others], {"dependent": "tbill_rate"}),
        ({name: frame[name] for name in NAMES}, {}),
        ([frame[name] for name in NAMES], {}),
        (example, {"column": others, "dependent": "tbill_rate"}),
    ]:
        result = client.test("engle-granger", data, **options, **more)
        assert isinstance(result, critval.SystemResult)
        assert (result.names, result.p_value, result.details) == (NAMES, wanted["p_value"], wanted["details"])
        assert result.first_label == "1959Q2"
    result = client.test("engle-granger", frame[others].to_numpy(), dependent=1, **options)
    assert result.statistic == wanted["statistic"]
    assert "column 1 = 1.087 + 0.5233 × column 0 + 0.366 × column 2" in result.conclusion


def test_series_on_different_dates_are_matched_by_date(client, frame):
    y, x = frame["tbill_rate"].iloc[:150], frame["inflation"].iloc[30:180].iloc[::-1]
    result = client.test("engle-granger", {"y": y, "x": x}, **QUICK)
    common = client.test("engle-granger", frame[["tbill_rate", "inflation"]].iloc[30:150], **QUICK)
    assert (result.n, result.first_label, result.statistic) == (120, "1966Q4", common.statistic)
    assert "common_dates" in [own.code for own in result.warnings]


@pytest.mark.parametrize(
    "pack", [lambda y, x: {"y": y, "x": x}, lambda y, x: [y, x], lambda y, x: iter([y, x])]
)
def test_series_without_dates_are_not_matched_by_position(client, frame, pack):
    y, x = (frame[name].iloc[start:].reset_index(drop=True) for start, name in enumerate(NAMES[:2]))
    with pytest.raises(critval.Error, match="different row numbers and no dates"):
        client.test("engle-granger", pack(y, x), **QUICK)


def test_the_frame_has_a_row_for_each_statistic(client, frame):
    ranks = client.test("johansen", frame[NAMES], lags=2, **QUICK)
    table = ranks.to_frame()
    assert table.index.tolist() == ["rank 0", "rank 1", "rank 2"]
    assert table["statistic"].tolist() == pytest.approx([58.36615, 16.99834, 4.35051], abs=1e-5)
    assert table["p_value"].tolist() == [own.p_value for own in ranks.details.tests]
    assert table["vector[inflation]"].tolist() == [own["inflation"] for own in ranks.details.vectors]
    assert "standard_error" not in table  # it is only the first row's
    bounds = client.test("ardl-bounds", frame[NAMES], order=2, inference="simulation")
    assert bounds.to_frame()["statistic"].tolist()[:2] == pytest.approx([8.125329, -3.475219], abs=1e-6)
    assert re.search(r"t, dependent +-3.4752 +-2.8\d+ +-3.5\d+ +0.05\d+ +undecided", str(bounds))


@pytest.mark.parametrize("family", SEVERAL)
def test_a_result_prints_pickles_and_draws_whatever_the_names(client, family, monkeypatch):
    monkeypatch.setenv("COLUMNS", "88")
    data = dict(zip([HOSTILE, "_long " * 60, "constant"], related(3).values(), strict=True))
    result = client.test(family, data, **QUICK)
    assert max(map(len, str(result).splitlines())) <= 88
    assert "\x1b" not in str(result)
    assert "<script" not in result._repr_html_()
    assert re.search(r"^term +(up to|.*coefficient|cointegrating vector 1)", str(result), re.MULTILINE)
    copy = pickle.loads(pickle.dumps(result))
    assert (str(copy), copy.to_csv()) == (str(result), client.test(family, data, format="csv", **QUICK))
    chart = result.plot()
    together, relation, _, gap = chart.axes
    assert len(together.get_legend().get_texts()) == 3
    y, fit = (line.get_ydata() for line in relation.lines[:2])
    assert list(y) == data[HOSTILE]
    assert gap.lines[0].get_ydata() == pytest.approx(np.subtract(y, fit))
    assert np.std(gap.lines[0].get_ydata()) < 1.3  # the errors of the relation have a deviation of 1
    assert chart._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("form", ["group", "index", "file"])
def test_a_panel_gives_a_mapping_by_group(client, form):
    stacked = pandas.DataFrame(panel())
    data, more = {
        "group": (stacked, {"group": "country"}),
        "index": (stacked.set_index(["country", "year"]), {}),
        "file": (stacked.to_csv(index=False).encode(), {}),
    }[form]
    with pytest.warns(critval.SeriesFailed, match="1 of 3 groups failed"):
        results = client.test("johansen", data, dependent="x1", **more, **QUICK)
    assert (list(results), list(results.errors)) == (["Peru", "Fiji"], ["Chad"])
    rows = stacked[stacked["country"] == "Fiji"]
    alone = client.test("johansen", rows, column=["x1", "y"], **QUICK)
    assert results["Fiji"].details == alone.details
    assert results.to_frame().index.tolist() == ["Peru", "Peru", "Fiji", "Fiji", "Chad"]
    assert re.search(r"Peru +80 .* rank 1 +simulation\nFiji +80 .* rank 0", str(results))
    assert results["Fiji"].to_csv().splitlines()[1].startswith(f"Fiji,80,{alone.statistic},")
    assert [axes.get_title("left") for axes in results.plot().axes] == [
        "Peru\nrank 1 at 5%",
        "Fiji\nrank 0 at 5%",
    ]


def test_what_cannot_be_done_is_explained(client, frame):
    with pytest.raises(critval.Error, match="Power experiments are not available"):
        client.power("johansen", n=100, process={})
    with pytest.raises(critval.Error, match="two or more series together, and got only 'inflation'"):
        client.test("johansen", frame["inflation"])
    with pytest.raises(critval.Error, match="name the groups' column in `group`"):
        client.test("johansen", pandas.DataFrame(panel()))
    assert "trends (required)" in str(client.families()["johansen"])
