"""The contract over HTTP, against a real server."""

import csv
import io
import json

import openpyxl
import pytest

from app.families.registry import FAMILIES
from app.web.example import example_columns, example_series, example_text
from tests.helpers.http import problem
from tests.helpers.series import SEVERAL, SINGLE, walk


def test_every_route_succeeds_with_its_example_as_it_stands(http):
    operations = [
        (method, path, operation)
        for path, item in http.get("/openapi.json").json()["paths"].items()
        for method, operation in item.items()
    ]
    assert len(operations) == 9 * len(SINGLE) + 7 * len(SEVERAL) + 14
    for method, path, operation in sorted(operations, key=lambda entry: "{id}" in entry[1]):
        if "{name}" in path:  # these need the manual's table, and tests/tabulate tries them on it
            continue
        query, body = {}, {}
        for parameter in operation.get("parameters", []):
            if parameter["in"] == "path":
                path = path.format(id=parameter["examples"]["example"]["value"])
            elif (value := parameter.get("example", parameter["schema"].get("default"))) is not None:
                query[parameter["name"]] = value
        for kind, content in list(operation.get("requestBody", {}).get("content", {}).items())[:1]:
            example = content.get("example") or next(iter(content["examples"].values()))["value"]
            body = {"content" if kind == "text/csv" else "json": example}
        response = http.request(method, path, params=query, **body)
        assert response.is_success, (path, response.text)
        assert '"error":{' not in response.text, path


def test_the_catalogue(http):
    families = {entry["name"]: entry for entry in http.get("/v1/families").json()["families"]}
    assert list(families) == list(FAMILIES)
    assert (families["mw"]["tail"], families["mw"]["ranges"]["delta"]) == ("right", "0 to 1.5")


def test_lookups_have_the_contracts_shape(http):
    answer = http.get("/v1/mw/critical-values?delta=0.4").json()
    variant = {"functional": "mean", "model": "slope"}
    assert answer["parameters"] == {"b": 0.05, "delta": 0.4, "trim": 0.1, "n": None, **variant}
    assert [entry["level"] for entry in answer["critical_values"]] == [0.01, 0.05, 0.1]
    assert (answer["tail"], answer["warnings"], answer["source"]["replications"]) == ("right", [], 250_000)
    back = http.get(
        "/v1/mw/p-value", params={"delta": 0.4, "statistic": answer["critical_values"][1]["value"]}
    ).json()
    assert (back["p_value"], back["p_value_bound"]) == (pytest.approx(0.05), None)
    assert http.get("/v1/sv/p-value?delta=1&b=0.3&c_level=0.1&statistic=2").json()["c"] > 0


def test_a_grid_is_the_same_in_every_format(http):
    query = "/v1/kss-ff/table?k=1.5&k=2&n=100&n=limit&level=0.05"
    rows = http.get(query).json()["rows"]
    assert [(row["parameters"]["k"], row["parameters"]["n"]) for row in rows] == [
        (1.5, 100),
        (1.5, None),
        (2, 100),
        (2, None),
    ]
    assert rows[1] == http.get("/v1/kss-ff/critical-values?k=1.5&level=0.05").json()
    values = [row["critical_values"][0]["value"] for row in rows]
    lines = list(csv.DictReader(http.get(query + "&format=csv").text.splitlines()))
    assert [float(line["value"]) for line in lines] == pytest.approx(values, rel=1e-5)
    assert rf"1.5 & c & two-step & $\infty$ & ${values[1]:.3f}$ \\" in http.get(query + "&format=latex").text
    assert len(http.get("/v1/adf/table", params={"n": list(range(20, 220))}).json()["rows"]) == 200
    problem(
        http.get("/v1/adf/table", params={"n": list(range(20, 220)), "level": [0.1] * 51}), 422, "too_large"
    )


@pytest.mark.parametrize(
    ("path", "field", "words"),
    [
        ("adf/critical-values?tren=c", "tren", "Did you mean trend?"),
        ("johansen/critical-values?trends=2&trend=c", "trend", "Did you mean case?"),
        ("johansen/critical-values?n=100", "trends", "required. The number of common trends"),
        ("adf/critical-values?n=ten", "n", "whole number"),
        ("adf/critical-values?n=50&n=60", "n", "twice"),
        ("adf/critical-values?level=0.00001", "level", "0.0001"),
        ("adf/p-value?statistic=nan", "statistic", "finite"),
        ("adf/p-value", "statistic", "required"),
        ("sv/critical-values?delta=1", "b", "required"),
        ("mw/p-value?delta=1&statistic=-1", "statistic", "negative"),
        ("kss-ff/table?k=1&k_max=3", "k_max", "conflicts"),
    ],
)
def test_a_bad_query_names_its_field(http, path, field, words):
    body = problem(http.get(f"/v1/{path}"), 422, "invalid_request")
    assert (body["field"], words in body["detail"]) == (field, True)


SERIES = json.dumps(walk(110))[1:-1]


@pytest.mark.parametrize(
    ("body", "code", "words"),
    [
        (f'{{"series": [1, NaN, {SERIES}]}}', "missing_value", "Position 2 "),
        (f'{{"series": [{SERIES}, 1e999]}}', "missing_value", "Position 111 "),
        (f'{{"series": [1, 2, null, {SERIES}]}}', "missing_value", "Position 3 "),
        (f'{{"series": [1, "2", {SERIES}]}}', "invalid_request", "position 2"),
        (f'{{"series": [true, {SERIES}]}}', "invalid_request", "position 1"),
        (f'{{"series": [{"9" * 400}, {SERIES}]}}', "invalid_request", "position 1"),
        (f'{{"series": [{SERIES}], "lags": true}}', "invalid_request", "lags"),
        (f'{{"series": [{SERIES}], "level": NaN}}', "invalid_request", "level"),
        (f'{{"series": [{SERIES}], "lags": 1, "lags": 2}}', "invalid_request", "twice"),
        (f'{{"series": [{SERIES}], "\\ud800": 1}}', "invalid_request", ""),
        ('{"series": [1], "labels": ["\\ud800"]}', "invalid_request", "labels"),
        ('{"series": [1, 2', "invalid_request", "not JSON"),
        ("[1, 2]", "invalid_request", "JSON object"),
        ("[" * 100_000, "invalid_request", "nested"),
        (b"\xff\xfe\xfd", "invalid_request", "not JSON"),
    ],
    ids=range(15),
)
def test_a_bad_body(http, body, code, words):
    response = http.post("/v1/adf/test", content=body)
    assert words in problem(response, 422, code)["detail"]
    assert len(response.content) < 1000


def test_errors_outside_the_routes_are_problems_too(http):
    problem(http.get("/v1/adff/p-value"), 404, "not_found")
    problem(http.get("/v1/simulations/nothing"), 404, "not_found")
    problem(http.get("/v1/adf/test"), 405, "method_not_allowed")
    problem(http.post("/v1/adf/test?lags=2", json={"series": walk(110)}), 422, "invalid_request")


@pytest.mark.parametrize("family", SINGLE)
def test_one_bad_series_does_not_fail_the_batch(http, family):
    series = {"good": walk(110), "flat": [1] * 110, "short": [1, 2], "gap": [1, None, *walk(110)]}
    results = http.post(f"/v1/{family}/batch", json={"series": series}).json()["results"]
    assert [item["error"] and item["error"]["code"] for item in results] == [
        None,
        "degenerate_series",
        "series_too_short",
        "missing_value",
    ]
    assert results[0]["result"] == http.post(f"/v1/{family}/test", json={"series": series["good"]}).json()


def test_a_batch_is_costed_as_a_whole(http):
    assert (
        "5,000"
        in problem(
            http.post("/v1/adf/batch", json={"series": {i: [] for i in range(5001)}}), 422, "too_large"
        )["detail"]
    )
    heavy = {"series": dict.fromkeys(range(200), walk(400)), "breaks": 3}
    assert "number of series" in problem(http.post("/v1/mdf/batch", json=heavy), 422, "too_large")["detail"]


def workbook():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in [
        ("quarter", "unemployment"),
        *zip(example_columns()["quarter"], example_series("unemployment"), strict=True),
    ]:
        book.active.append(row)
    book.save(out)
    return out.getvalue()


def test_files_give_the_answer_of_the_series_itself(http):
    sent = {"series": example_series("unemployment"), "labels": example_columns()["quarter"]}
    expected = http.post("/v1/mw/test", json=sent).json()
    german = example_text().replace(",", ";").replace(".", ",").encode("utf-16")
    for body in (
        {"files": {"file": example_text().encode()}},
        {"files": {"file": workbook()}},
        {"content": german},
    ):
        (item,) = http.post("/v1/mw/file?column=unemployment", **body).json()["results"]
        assert item["result"] == expected
    head, *rows = example_text().splitlines()
    answer = http.post("/v1/mw/file", content="\n".join([head, *reversed(rows)])).json()
    assert [item["name"] for item in answer["results"]] == head.split(",")[1:]
    assert answer["results"][2]["result"] == expected | {"warnings": answer["warnings"]}
    assert answer["warnings"][0]["code"] == "dates_reversed"


def test_a_bad_upload(http):
    problem(http.post("/v1/adf/file", files={"data": b"1"}), 422, "invalid_request")
    problem(http.post("/v1/adf/file", files={"file": b"1"}, data={"lags": "2"}), 422, "invalid_request")
    problem(
        http.post("/v1/adf/file", content=b"x", headers={"content-type": "multipart/form-data"}),
        422,
        "invalid_request",
    )
    problem(http.post("/v1/adf/file", files={"file": b""}), 422, "invalid_file")


def test_an_identical_simulation_joins_and_can_be_cancelled(http):
    first = http.post("/v1/mw/simulations", json={"delta": 1, "b": 0.7})
    again = http.post("/v1/mw/simulations", json={"b": 0.7, "trim": 0.1, "delta": 1.0, "seed": 0})
    assert (first.status_code, first.json()["status"], first.json()["progress"]) == (202, "queued", 0)
    assert again.json()["id"] == first.json()["id"]
    assert http.delete(first.headers["Location"]).json()["status"] == "cancelled"
    assert http.get(first.headers["Location"]).json()["status"] == "cancelled"
