import io
import json
import os
import subprocess
import sys

import pytest

from app.cli.main import main
from app.families.registry import FAMILIES
from app.store.database import Database
from app.store.packs import read_pack, write_pack
from app.store.table import Table
from app.store.tables import install_shipped, list_tables
from app.web.example import example_columns, example_series, example_text
from simulate.engine import Run
from tests.helpers.processes import ROOT
from tests.helpers.tables import migrated, small_table

EXAMPLE = ROOT / "app/web/us-macro.csv"


@pytest.fixture
def critval(monkeypatch, capsys, shipped_store):
    def run(*words, store=shipped_store):
        monkeypatch.setenv("CRITVAL_DATABASE_URL", store)
        monkeypatch.delenv("COLUMNS", raising=False)
        monkeypatch.setattr(sys, "argv", ["critval", *map(str, words)])
        with pytest.raises(SystemExit) as exit_:
            main()
        return (exit_.value.code, *capsys.readouterr())

    return run


def test_a_file_gives_one_row_a_series(critval):
    status, out, err = critval("test", "pooled-fixed-b", EXAMPLE)
    rows = [line.split() for line in out.splitlines()[2:8]]
    assert (status, [row[0] for row in rows]) == (0, example_text().splitlines()[0].split(",")[1:])
    assert rows[2][:3] == ["unemployment", "202", "-1.0159"]
    assert "log_real_gdp, log_cpi: The series drifts" in err


def test_json_is_the_routes_answer(critval, product):
    _, out, _ = critval(
        "test", "kss-ff", EXAMPLE, "--column", "real_rate", "--k-max", 3, "--lags", "aic", "--json"
    )
    labels = next(iter(example_columns().values()))
    expected = product.test("kss-ff", example_series("real_rate"), labels, k_max=3, lags="aic")
    assert json.loads(out)["results"][0]["result"] == expected.model_dump()


def test_users_text_stays_text_and_a_bad_series_sets_the_status(critval, tmp_path):
    name, file = "[bold]\x1b[2J\u202eü", tmp_path / "data.csv"
    file.write_text("\n".join([f"{name},flat", *(f"{y},1.5" for y in example_series("real_rate"))]), "utf-8")
    status, out, _ = critval("test", "adf", file)
    assert (status, "degenerate_series" in out) == (1, True)
    assert r"[bold]\x1b[2J" in out
    assert not {"\x1b", "\u202e"} & set(out + critval("test", "adf", file, "--json")[1])


def test_lookups(critval, product):
    value = product.critical_value("mw", 0.025, delta=0.4, n=100)
    where = ("mw", "--delta", 0.4, "--n", 100)
    assert f"{value:.5g}" in critval("critical-values", *where, "--level", 0.025)[1]
    assert "0.0250" in critval("p-value", *where, "--statistic", value)[1]
    assert json.loads(critval("p-value", "pooled-small-b", "--statistic", -1.96, "--json")[1])[
        "p_value"
    ] == pytest.approx(0.025, abs=1e-5)
    assert len(critval("table", *where, "--n", "limit", "--format", "csv")[1].splitlines()) == 7


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["test", "adf", "absent.csv"], "cannot be opened"),
        (["test", "adf", EXAMPLE, "--column", "gdp"], "log_real_gdp"),
        (["critical-values", "mw"], "delta is required"),
        (["critical-values", "kss-ff", "--k", 12], "outside_table"),
        (["generate", "adff"], "no family"),
        (["export", "absent/x.pack", "--family", "adf"], "cannot be written"),
    ],
)
def test_errors_are_in_words(critval, words, message):
    status, out, err = critval(*words)
    assert (status, out, message in err) == (2, "", True)


def test_a_bad_setting_is_named(critval, monkeypatch):
    monkeypatch.setenv("CRITVAL_API_KEYS", " , ")
    assert "CRITVAL_API_KEYS" in critval("critical-values", "adf")[2]


def test_tables_move_between_stores_and_a_damaged_pack_changes_nothing(critval, tmp_path, sqlite_url):
    table, good, bad, out = (
        small_table(),
        tmp_path / "good.pack",
        tmp_path / "bad.pack",
        tmp_path / "out.pack",
    )
    good.write_bytes(write_pack([table]))
    bad.write_bytes(good.read_bytes()[:-100])
    assert critval("export", out, "--no-shipped", store=sqlite_url)[0] == 2
    status, _, err = critval("import", good, bad, store=sqlite_url)
    assert (status, "damaged_pack" in err) == (2, True)
    assert all(row.shipped for row in list_tables(Database(sqlite_url)))
    assert "Imported" in critval("import", good, store=sqlite_url)[1]
    assert "Already here" in critval("import", good, store=sqlite_url)[1]
    assert critval("export", out, "--no-shipped", store=sqlite_url)[0] == 0
    assert out.read_bytes() == good.read_bytes()


def test_verify_fails_on_a_wrong_table(critval, tmp_path, sqlite_url):
    command = ("verify", "adf", "--replications", 2000, "--report", tmp_path / "report.md")
    assert critval(*command, store=sqlite_url)[0] == 0
    table = small_table()
    slices = [part.model_copy(update={"paths": 10**7}) for part in table.provenance.slices]
    wrong = Table(table.provenance.model_copy(update={"slices": slices}), table.units + 5000)
    (tmp_path / "wrong.pack").write_bytes(write_pack([wrong]))
    critval("import", tmp_path / "wrong.pack", store=sqlite_url)
    status, out, _ = critval(*command, store=sqlite_url)
    assert (status, out.split()[0]) == (1, "MISS")
    assert "**misses**" in (tmp_path / "report.md").read_text()


def test_a_second_verify_draws_again(critval, sqlite_url, monkeypatch):
    command, batches = ("verify", "adf", "--replications", 2000), Run.batches
    assert critval(*command, store=sqlite_url)[0] == 0
    monkeypatch.setattr(Run, "batches", lambda *args: (values + 1 for values in batches(*args)))
    assert critval(*command, store=sqlite_url)[0] == 1


def test_another_releases_shipped_table_is_not_served_but_can_be_exported(critval, tmp_path, sqlite_url):
    table, pack = small_table(), tmp_path / "out.pack"
    slices = [part.model_copy(update={"paths": 10**7}) for part in table.provenance.slices]
    other = Table(table.provenance.model_copy(update={"slices": slices}), table.units)
    install_shipped(migrated(sqlite_url), [write_pack([other])])
    answer = json.loads(critval("critical-values", "adf", "--n", 60, "--json", store=sqlite_url)[1])
    ours = answer["source"]["table_version"]
    for choice, expected in ((("--family", "adf"), ours), (("--version", other.version), other.version)):
        assert critval("export", pack, *choice, store=sqlite_url)[0] == 0
        assert [each.version for each in read_pack(pack.read_bytes())] == [expected]
    assert ours != other.version


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_help_prints_in_any_encoding(critval, monkeypatch, encoding):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding, write_through=True))
    assert {critval("test", name, "--help")[0] for name in FAMILIES} == {0}
    assert critval("test", "--help")[0] == 0
    shown = sys.stdout.buffer.getvalue().decode(encoding)
    assert ("--delta" in shown, "\\u" in shown, "<bool>" in shown) == (True, False, False)


def test_power_takes_a_process_whole_or_in_parts(critval, product, tmp_path):
    (tmp_path / "errors.json").write_text('{"ma": [0.5]}')
    flags = ["--n", 100, "--n", 150, "--inference", "table", "--target", 0.5, "--with-size", "true"]
    flags += ["--process", "root=0.9", "--process", '{"degrees": 5}', "--process", f"@{tmp_path}/errors.json"]
    process = {"root": 0.9, "degrees": 5, "ma": [0.5]}
    expected = product.power(
        "adf", n=[100, 150], inference="table", target=0.5, with_size=True, process=process
    )
    assert json.loads(critval("power", "adf", *flags, "--json")[1]) == expected.model_dump()
    status, out, _ = critval("power", "adf", *flags)
    assert (status, out.splitlines()[2].split()[:2]) == (0, ["100", f"{expected.rows[0].rejection_rate:.4f}"])
    assert out.endswith(f"is {expected.least_n}.\n")
    for bad, words in [("root=high", "cannot be read"), ("[1]", "cannot be read"), ("root=1", "given twice")]:
        status, _, err = critval("power", "adf", *flags, "--process", bad)
        assert (status, words in err) == (2, True)


def test_power_in_the_background_queues_a_job(critval, sqlite_url):
    status, out, _ = critval("power", "adf", "--n", 100, "--background", "true", store=sqlite_url)
    assert (status, "is queued" in out) == (0, True)


def test_the_report_has_a_row_and_a_conclusion_for_each_series(critval, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")  # the progress bar is for a terminal
    status, out, err = critval("report", EXAMPLE)
    assert (status, out.splitlines()[1].split()[:3]) == (0, ["log_real_gdp", "202", "1"])
    assert "log_real_gdp: Difference the series once" in out
    assert "100%" in err


def test_p_values_are_added_to_a_files_rows(critval, product, tmp_path):
    (file := tmp_path / "found.csv").write_text("\ufeffstatistic, n\r\n5,100\r\n1e9,limit\r\n", "utf-8")
    status, out, _ = critval("p-values", "mw", file, "--delta", 0.4)
    p = product.p_value("mw", 5, n=100, delta=0.4).p_value
    assert (status, out.split()) == (
        0,
        ["statistic,n,p_value,p_value_bound", f"5,100,{p!r},", "1e9,limit,0.0001,at_most"],
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("statistic,N\n1,100\n", "'N' is not an option"),
        ("statistic,n\n1,100\n2,\n", "n, position 2"),
        ("statistic,delta\n1,0.4\n", "'delta' is given twice"),
        ("statistic,n\n1\n", "Row 1 has 1 cells"),
        ("1\n2\n", "needs a header"),
    ],
)
def test_a_file_of_statistics_is_never_half_read(critval, tmp_path, text, words):
    (file := tmp_path / "found.csv").write_text(text)
    status, out, err = critval("p-values", "mw", file, "--delta", 0.4)
    assert (status, out, words in err) == (2, "", True), err


@pytest.mark.parametrize(
    ("words", "spared"),
    [
        ("--help", ["numpy", "pydantic", "sqlalchemy"]),
        ("critical-values sv --delta 0.4 --b 0.1 --n 100", ["numba", "scipy.special", "alembic", "fastapi"]),
        ("test adf app/web/us-macro.csv --inference table", ["scipy.signal", "scipy.stats", "alembic"]),
    ],
)
def test_a_command_imports_only_what_it_needs(product, shipped_store, words, spared):
    """`product` has brought the store up to date."""
    script = "import atexit, sys, app.cli.main as c; atexit.register(lambda: print(*sys.modules)); c.main()"
    env = os.environ | {"CRITVAL_DATABASE_URL": shipped_store}
    printed = subprocess.check_output(
        [sys.executable, "-c", script, *words.split()], cwd=ROOT, env=env, text=True
    )
    assert "typer" in (imported := printed.splitlines()[-1].split())
    assert set(spared).isdisjoint(imported)
