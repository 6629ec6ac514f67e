"""What the pages are told by the service: the examples for Swagger UI, and the formats that it can read."""

import json
import subprocess
import sys

import pytest

from app.families.registry import FAMILIES
from app.inputs.cells.frames import read_frame
from app.runtime.errors import InvalidFile
from app.schemas.catalogue import catalogue
from tests.helpers.series import SEVERAL


@pytest.fixture(scope="module")
def bodies(http):
    """By path: the description of its JSON or CSV body."""
    return {
        path: next(iter(item["post"]["requestBody"]["content"].values()))
        for path, item in http.get("/openapi.json").json()["paths"].items()
        if "post" in item
    }


def as_json(body):
    """The same request for JSON, if it asks for a table, where a series' error would be a mere row."""
    return [body | {"format": "json"}] if "format" in body else []


@pytest.mark.parametrize("name", ["report", *FAMILIES])
def test_every_named_example_succeeds_as_it_stands(http, bodies, name):
    routes = [""] if name == "report" else ["/test"] if name in SEVERAL else ["/test", "/batch", "/power"]
    for path in (f"/v1/{name}{route}" for route in routes):
        for example in bodies[path]["examples"].values():
            for body in (example["value"], *as_json(example["value"])):
                response = http.post(path, json=body)
                assert response.status_code == 200, (path, example["summary"], response.text)
                assert '"error":{' not in response.text, (path, example["summary"])
    answer = http.post(f"/v1/{name}/file", content=bodies[f"/v1/{name}/file"]["example"]).json()
    assert [item["error"] for item in answer["results"]] == [None] * (1 if name in SEVERAL else 2)


def test_the_examples_are_short_and_open_on_options(http, bodies):
    for name in FAMILIES:
        first = next(iter(bodies[f"/v1/{name}/test"]["examples"].values()))["value"]
        *options, last = first
        assert (last, len(options) >= 2, len(first["series"]) <= 50) == ("series", True, True), name
    assert len(json.dumps(bodies)) < len(http.get("/openapi.json").text) / 8


@pytest.mark.parametrize(
    ("absent", "unreadable"), [("pandas", ["Stata", "Parquet"]), ("pyarrow", ["Parquet"])]
)
def test_the_catalogue_offers_no_format_that_the_reader_lacks_a_library_for(monkeypatch, absent, unreadable):
    monkeypatch.setitem(sys.modules, absent, None)
    assert catalogue().file_formats == [
        f for f in ("CSV", "Excel", "Stata", "Parquet") if f not in unreadable
    ]
    for kind in unreadable:
        with pytest.raises(InvalidFile, match="optional extra"):
            read_frame(b"", kind)


def test_the_formats_are_found_without_importing_pandas():
    code = "import sys, app.schemas.catalogue as c; print(*c.readable_formats(), 'pandas' in sys.modules)"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert printed.split() == ["CSV", "Excel", "Stata", "Parquet", "False"]
