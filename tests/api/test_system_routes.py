"""The routes of the tests on several series: posted series, files, panels and tables."""

import csv
import io
from dataclasses import replace

import pytest

from app.families.registry import FAMILIES
from app.resources.idle_cores import ONE_THREAD, IdleCorePool
from app.schemas.requests import series_requests
from tests.helpers.commands import terminal_output
from tests.helpers.http import problem
from tests.helpers.series import SEVERAL, walk

YEARS = list(range(1960, 2020))
SERIES = {name: [round(value, 4) for value in walk(60, seed)] for seed, name in enumerate("abc")}
OTHER = {name: values[::-1] for name, values in SERIES.items()}
CHEAP = {"inference": "bootstrap", "replications": 19}


def text(*rows):
    return "".join(",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)


def stacked(**groups):
    rows = ((group, *row) for group, own in groups.items() for row in zip(YEARS, *own.values(), strict=True))
    return text(("country", "year", *SERIES), *rows)


def wide(**groups):
    rows = ((group, name, *values) for group, own in groups.items() for name, values in own.items())
    return text(("country", "indicator", *YEARS), *rows)


def posted(http, series, family="engle-granger", **options):
    return http.post(f"/v1/{family}/test", json={"series": series, "labels": YEARS} | CHEAP | options).json()


def from_file(http, content, family="engle-granger", **options):
    return http.post(f"/v1/{family}/file", content=content, params=CHEAP | options)


def statistics(response):
    return {own["name"]: own["result"] and own["result"]["statistic"] for own in response.json()["results"]}


@pytest.mark.parametrize("family", SEVERAL)
def test_column_and_dependent_set_the_order_alike(http, family):
    content = text(("year", *SERIES), *zip(YEARS, *SERIES.values(), strict=True))
    expected = posted(http, {name: SERIES[name] for name in "cab"}, family)
    assert posted(http, SERIES, family, dependent="c") == expected
    for options in ({"column": ["c", "a", "b"]}, {"dependent": "C"}):
        (item,) = from_file(http, content, family, **options).json()["results"]
        assert (item["name"], item["result"]) == ("c, a, b", expected)


@pytest.mark.parametrize("layout", [stacked, wide])
def test_a_panel_gives_a_result_for_each_group_and_a_bad_one_fails_alone(http, layout):
    content = layout(Chile=SERIES, Peru=OTHER, Cuba=SERIES | {"a": SERIES["b"]})
    response = from_file(http, content, column=["b", "a"])
    chile, peru = (posted(http, {"b": own["b"], "a": own["a"]})["statistic"] for own in (SERIES, OTHER))
    assert statistics(response) == {"Chile": chile, "Peru": peru, "Cuba": None}
    assert "collinear" in response.json()["results"][2]["error"]["detail"]


def test_series_from_several_groups_are_matched_by_date(http):
    """One column of values, or series that are named in full, make one system."""
    rows = [("a", *row) for row in zip(YEARS[:55], SERIES["a"], strict=False)]
    rows += [("b", *row) for row in zip(YEARS[8:], SERIES["b"][8:], strict=True)]
    (item,) = from_file(http, text(("series", "year", "value"), *rows)).json()["results"]
    result, expected = (
        item["result"],
        posted(http, {name: SERIES[name] for name in "ab"}, start=1968, end=2014),
    )
    assert (item["name"], result["first_label"], result["last_label"]) == ("a, b", "1968", "2014")
    assert result["statistic"] == expected["statistic"]
    assert "common_dates" in [own["code"] for own in result["warnings"]]
    response = from_file(http, stacked(Chile=SERIES, Peru=OTHER), column=["Peru / a", "Chile / b"])
    assert statistics(response) == {
        "Peru / a, Chile / b": posted(http, {"y": OTHER["a"], "x": SERIES["b"]})["statistic"]
    }


def test_a_gap_or_a_negative_value_outside_the_common_dates_does_no_harm(http):
    series = {
        "a": [1, None, -1, *(50 + own for own in SERIES["a"][3:])],
        "b": [None] * 5 + [50 + own for own in SERIES["b"][5:]],
    }
    assert posted(http, series, transform="log")["n"] == 55


def test_the_orders_may_repeat_or_be_listed_in_a_query(http):
    content = stacked(Chile=SERIES)
    for order in ("2,1,3", ["2", "1", "3"]):
        (item,) = from_file(http, content, "ardl-bounds", order=order).json()["results"]
        assert item["result"]["details"]["orders"] == [2, 1, 3]


def test_the_csv_has_every_statistic_and_coefficient(http):
    body = {"series": SERIES} | CHEAP
    details = http.post("/v1/johansen/test", json=body).json()["details"]
    (row,) = csv.DictReader(io.StringIO(http.post("/v1/johansen/test?format=csv", json=body).text))
    assert float(row["tests_2_p_value"]) == details["tests"][2]["p_value"]
    assert float(row["vectors_1[b]"]) == details["vectors"][0]["b"]


@pytest.mark.parametrize("family", SEVERAL)
def test_power_experiments_and_batches_are_refused_in_words(http, shipped_store, family):
    for route, words in (("power", "not available for the tests on several"), ("batch", "has no batch")):
        assert words in problem(http.post(f"/v1/{family}/{route}", json={}), 422, "invalid_request")["detail"]
    status, shown = terminal_output(["power", family, "--n", "100"], shipped_store, 200)
    assert (status, "Power experiments are not available" in shown) == (2, True)


@pytest.mark.parametrize("family", ["johansen", "ardl-bounds"])
def test_the_answer_does_not_depend_on_the_threads_even_when_the_budget_runs_out(product, family):
    groups = {f"g{i}": {name: walk(60, 10 * i + j) for j, name in enumerate("abc")} for i in range(6)}
    query = series_requests(FAMILIES[family]).file(inference="bootstrap", level=0.3)
    tester = replace(product.service.tester(FAMILIES[family]), work_budget=0.45)
    one, four = (
        replace(tester, cores=own).file(stacked(**groups).encode(), query)
        for own in (ONE_THREAD, IdleCorePool(4))
    )
    assert one == four
    assert all(item.result for item in one.results)
