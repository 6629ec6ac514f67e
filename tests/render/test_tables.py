"""Reports, batches and files as CSV and LaTeX, over HTTP and on the command line."""

import csv
import io
import re

import pytest
from typer.testing import CliRunner

from app.cli.main import build
from app.render.escaping import csv_text, latex_text
from app.render.series_tables import release
from app.web.example import example_text
from tests.helpers.latex import complaints
from tests.helpers.series import SINGLE, paths

NAMES = [
    '=HYPERLINK("x")',
    r"\input{nowhere} 100% & $x_1^2$ #~{",
    "[1] *a--b <|> `!`",
    "two\nlines\\end{table}\x00",
    "Türkiye, Łódź, İş ğ ąþ ḯ",
    "国内生产总值 ВВП 😀 δΔλς €£¥°−×",
    "long " * 150,
    "WMWMWM_UNBREAKABLE" * 20,
    "Валовой внутренний продукт в постоянных ценах " * 3,
    "Śląsk, Timișoara, ΑΕΠ, Ελλάδα, Đà Nẵng",
    "x;=1+1",
    "",
]
SERIES = dict(zip(NAMES, paths(len(NAMES), 60).tolist(), strict=True)) | {"fl@t_%": [1.0] * 60}
BODY = {"series": SERIES, "labels": [f"=_%{i}&" for i in range(60)], "replications": 19}


def rows(response):
    assert response.headers["content-type"].startswith("text/csv")
    return list(csv.DictReader(io.StringIO(response.text)))


@pytest.mark.parametrize("path", ["/v1/report", "/v1/mdf/batch"])
def test_csv_has_the_answers_numbers_and_keeps_names_as_text(live_server, path):
    results = live_server.http.post(path, json=BODY).json()["results"]
    table = rows(live_server.http.post(path, json=BODY | {"format": "csv"}))
    assert table == rows(live_server.http.post(path, json=BODY, params={"format": "csv"}))
    assert [row["series"] for row in table] == [csv_text(name) for name in SERIES]
    assert table[0]["series"] == f"'{NAMES[0]}"
    assert not [cell for row in table for cell in row.values() if cell.startswith(("=", "@", "+"))]
    for row, item in zip(table[:-1], results, strict=False):
        assert (float(row["p_value"]), row["method"]) == (item["result"]["p_value"], "bootstrap")
        assert row["warnings"].split() == list(dict.fromkeys(w["code"] for w in item["result"]["warnings"]))
        assert (row["options"], row["release"]) == ("replications=19", release())
    assert (table[-1]["p_value"], table[-1]["error"].partition(":")[0]) == ("", "degenerate_series")


def test_a_reader_that_splits_at_semicolons_gets_no_formula(live_server):
    body = BODY | {"labels": [f"{i}; =1+1" for i in range(60)], "format": "csv"}
    text = live_server.http.post("/v1/mdf/batch", json=body).text
    cells = [cell.strip() for row in csv.reader(io.StringIO(text), delimiter=";") for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


def test_latin_and_greek_letters_are_never_code_points():
    assert "U+" not in latex_text("Śląsk Timișoara ΑΕΠ Ελλάδα Đà Nẵng")


def test_format_is_given_once_and_only_where_there_is_a_table(live_server):
    post, asked = live_server.http.post, {"format": "csv"}
    assert "twice" in post("/v1/report", json=BODY | asked, params=asked).json()["detail"]
    assert post("/v1/report", json=BODY, params={"level": 0.1}).json()["field"] == "level"
    assert post("/v1/adf/test", json={"series": SERIES[""]}, params=asked).json()["field"] == "format"


def test_the_latex_compiles_with_no_package_and_fits_its_page(live_server, tmp_path):
    post, asked = live_server.http.post, {"format": "latex"}
    many = {"series": {f"s{i}": y for i, y in enumerate(paths(80, 60).tolist())}, "replications": 19}
    tables = [post(f"/v1/{name}/batch", json=BODY | asked) for name in SINGLE]
    tables += [post("/v1/report", json=body | asked) for body in (BODY, many, {"series": {"none": [1]}})]
    tables += [post("/v1/report/file", content=example_text(), params=asked | {"transform": "diff"})]
    stamps = [f"2024-01-{1 + i // 24:02} {i % 24:02}:00:00+01:00" for i in range(60)]
    stepped = {name: [value + 30 * (t > 25) for t, value in enumerate(y)] for name, y in SERIES.items()}
    timed = BODY | asked | {"series": stepped, "labels": stamps}
    tables += [post(path, json=timed) for path in ("/v1/report", "/v1/mw/batch", "/v1/zivot-andrews/batch")]
    tables += [post("/v1/mdf/batch", json=timed | {"breaks": 3, "inference": "table"})]
    assert {table.status_code for table in tables} == {200}
    assert all(release() in table.text for table in tables)
    body = "\\clearpage\n".join(table.text for table in tables)
    assert complaints(tmp_path, body) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a_b & 5%", r"a\_b \& 5\%"),
        ("Côte δ", r"C\^{o}te $\delta$"),
        ("Timișoara ΑΕΠ ά", r"Timi\textcommabelow{s}oara AE$\Pi$ $\acute{\alpha}$"),
        ("x 中", r"x {\ifdefined\Umathcode 中\else (U+4E2D)\fi}"),
    ],
)
def test_latex_text(text, expected):
    assert latex_text(text) == expected


@pytest.mark.parametrize("form", ["csv", "latex"])
@pytest.mark.parametrize(("words", "path"), [(["report"], "report"), (["test", "kpss"], "kpss")])
def test_a_command_prints_its_routes_table(live_server, shipped_store, words, path, form):
    query = {"column": "inflation", "format": form}
    words = [*words, "-", "--column", "inflation", "--format", form]
    done = CliRunner().invoke(build(words), words, example_text(), {"CRITVAL_DATABASE_URL": shipped_store})
    assert done.stdout == live_server.http.post(f"/v1/{path}/file", content=example_text(), params=query).text


def test_results_for_a_paper_say_all_that_a_reader_needs(http):
    years, noise, walk = list(range(1901, 2001)), paths(1, 100, rho=0)[0].tolist(), paths(1, 100)[0].tolist()
    body = {
        "series": {"noise": noise, "walk": walk, "late": [None] * 10 + walk[10:]},
        "labels": years,
        "seed": 7,
    }
    results = http.post("/v1/fourier-adf/batch", json=body).json()["results"]
    text = http.post("/v1/fourier-adf/batch?format=latex", json=body).text.partition(r"\begin{table}")[2]
    assert [item["result"]["first_label"] for item in results] == ["1901", "1901", "1911"]
    assert rf"${results[0]['result']['statistic']:.3f}$$^{{***\phantom{{}}}}$" in text
    assert rf"${results[1]['result']['statistic']:.3f}$$^{{\phantom{{***}}}}$" in text
    for words in (
        "is 1901 to 2000, unless",
        "is 1911 to 2000.",
        "seed=7",
        "lags=bic",
        r"k\_max=5",
        "were dropped: 10 at",
    ):
        assert words in text
    report = http.post("/v1/report?format=latex", json=body | {"replications": 39}).text
    assert report.count(r"\begin{table}") == 3
    assert re.search(r"noise & .* & \$-\d+\.\d+\$\$\^\{\*+\\phantom\{\**\}\}\$ \(\d+\)", report)
