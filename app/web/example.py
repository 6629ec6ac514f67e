"""The example data: US quarterly series, 1959Q2 to 2009Q3 (FRED and BLS, public domain, via statsmodels)."""

import csv
from functools import cache
from importlib import resources


@cache
def example_text() -> str:
    return resources.files("app.web").joinpath("us-macro.csv").read_text("utf-8")


def example_columns() -> dict[str, list[str]]:
    return {name: values for name, *values in zip(*csv.reader(example_text().splitlines()), strict=True)}


def example_series(name: str) -> list[float]:
    return [float(value) for value in example_columns()[name]]
