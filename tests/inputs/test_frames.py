"""Stata and Parquet."""

import io

import pandas as pd
import pytest

from app.errors import TooLarge
from app.inputs.cells import frames
from tests.inputs.samples import labels_of, read, refusal, series, walk

X, Y = walk(24), walk(24, 1)
PANEL = pd.DataFrame(
    {"country": ["Aland"] * 24 + ["Bland"] * 24, "year": [*range(1990, 2014)] * 2, "gdp": X + Y}
)


def stata(frame, **options):
    frame.to_stata(buffer := io.BytesIO(), write_index=False, **options)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        stata(PANEL.astype({"country": "category"}), version=114),
        stata(PANEL, version=118),
        PANEL.set_index(["country", "year"]).to_parquet(),
    ],
    ids=["labelled codes in Stata 10", "Stata 14", "Parquet"],
)
def test_a_panel(content):
    assert series(read(content)) == {"Aland / gdp": X, "Bland / gdp": Y}


def test_statas_quarters_and_missing_values():
    frame = pd.DataFrame({"when": pd.date_range("1990", periods=24, freq="QS"), "x": [None, *X[1:]]})
    dataset = read(stata(frame, convert_dates={"when": "tq"}))
    assert (series(dataset), labels_of(dataset)[:2]) == ({"x": [None, *X[1:]]}, ["1990Q1", "1990Q2"])


def test_parquet_with_dates_as_its_index():
    dataset = read(pd.DataFrame({"x": X}, pd.date_range("1990", periods=24, freq="MS")).to_parquet())
    assert (series(dataset), labels_of(dataset)[-1]) == ({"x": X}, "1991-12-01")


@pytest.mark.parametrize("content", [stata(PANEL), PANEL.to_parquet()], ids=["Stata", "Parquet"])
def test_without_the_library_the_error_names_the_extra(content, monkeypatch):
    monkeypatch.setattr(frames, "find_spec", lambda name: None)
    assert "critval[formats]" in refusal(content)


def test_damaged_and_oversized_files(monkeypatch):
    assert "damaged" in refusal(stata(PANEL, version=118)[:400])
    monkeypatch.setattr(frames, "MAX_CELLS", 100)
    assert "`where`" in refusal(PANEL.to_parquet(), TooLarge)
