"""Swagger UI and generated clients send each option's default. That must change no answer."""

import pytest

from app.families.registry import FAMILIES
from tests.helpers.error_processes import with_errors
from tests.helpers.series import SEVERAL, walk

SERIES = with_errors("volatility ×10 at 70%", 1, 60)[0].tolist()
CHEAP = {"replications": 19}


@pytest.fixture(scope="module")
def document(http):
    return http.get("/openapi.json").json()


def defaults(schema, document, given):
    """Of a body's fields, and of those of each object that it is given."""
    for branch in schema.get("anyOf", [schema]):
        if "items" in branch and isinstance(given, list):
            return [defaults(branch["items"], document, own) for own in given]
        if "$ref" in branch and isinstance(given, dict):
            fields = document["components"]["schemas"][branch["$ref"].rpartition("/")[2]]["properties"]
            filled = {name: field["default"] for name, field in fields.items() if "default" in field}
            return filled | {name: defaults(fields[name], document, own) for name, own in given.items()}
    return given


def check(http, document, path, query=None, body=None, content=None):
    ((method, operation),) = document["paths"][path].items()
    schemas = {own["name"]: own["schema"] for own in operation.get("parameters", [])}
    full_query = {name: own["default"] for name, own in schemas.items() if "default" in own} | (query or {})
    full_body = body and defaults(
        operation["requestBody"]["content"]["application/json"]["schema"], document, body
    )
    bare, full = (
        http.request(method, path, params=params, json=json, content=content)
        for params, json in ((query, body), (full_query, full_body))
    )
    assert bare.status_code in (200, 202), bare.text
    assert full.text == bare.text, path


@pytest.mark.parametrize("name", FAMILIES)
def test_every_route_of_a_family(http, document, name):
    family, text = FAMILIES[name], "\n".join(map(str, SERIES))
    needed = {"n": 100} | {
        k: v for k, v in family.example.items() if family.lookup_model.model_fields[k].is_required()
    }
    statistic, process = (
        family.example_statistic,
        {"volatility": {"ratio": 5}, "mean": [{"shape": "drift", "size": 1}]},
    )
    requests = {
        "critical-values": {"query": needed},
        "p-value": {"query": needed | {"statistic": statistic}},
        "p-values": {"body": needed | {"statistic": [statistic]}},
        "table": {"query": needed},
        "test": {"body": CHEAP | {"series": SERIES}},
        "batch": {"body": CHEAP | {"series": {"y": SERIES}, "format": "csv"}},
        "file": {"query": CHEAP | {"format": "latex"}, "content": text},
        "power": {"body": CHEAP | {"n": 60, "experiments": 10, "process": process}},
        "simulations": {"body": needed},
    }
    if name in SEVERAL:
        del requests["batch"], requests["power"]
        other = walk(len(SERIES), 7)
        requests["test"]["body"]["series"] = {"y": SERIES, "x": other}
        requests["file"]["content"] = "y,x\n" + "\n".join(
            f"{y},{x}" for y, x in zip(SERIES, other, strict=True)
        )
    for route, request in requests.items():
        check(http, document, f"/v1/{name}/{route}", **request)


def test_the_other_routes(http, document):
    text = "\n".join(map(str, SERIES))
    check(http, document, "/v1/report", body=CHEAP | {"series": {"y": SERIES}, "format": "csv"})
    check(http, document, "/v1/report/file", CHEAP, content=text)
    check(http, document, "/v1/read", content=text)
    check(http, document, "/v1/mdf/power", body={"n": 60, "experiments": 10, "background": True})
