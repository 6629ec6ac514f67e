"""The named examples in the OpenAPI document, each of which succeeds as it stands.

Swagger UI prints a list one value to a line, and slows with the size of the document. So the series are
short, and the options come before them.
"""

from typing import Any

from app.families.base.family import AnyFamily
from app.families.registry import full_test
from app.web.example import example_columns, example_series

Json = dict[str, Any]
Examples = dict[str, Json]
"""Each name has a `summary` for the menu, and the request body as `value`."""

_USUAL_YEARS, _FILE_YEARS = 40, 50
_SHOWN_OPTIONS = {"trend": "ct", "lags": 1, "bandwidth": 3, "breaks": 2, "case": 2, "level": 0.1}
"""Values other than the defaults, for the tests that have these options."""


def _named(**examples: tuple[str, Json]) -> Examples:
    return {name: {"summary": summary, "value": body} for name, (summary, body) in examples.items()}


def _yearly(name: str, years: int) -> list[float]:
    """A series of the example data, in the second quarter of each of its last years."""
    return example_series(name)[::4][-years:]


def _years(years: int) -> list[int]:
    return [int(quarter[:4]) for quarter in example_columns()["quarter"][::4][-years:]]


def _two_series(years: int) -> Json:
    return {name: _yearly(name, years) for name in ("unemployment", "tbill_rate")}


def _own_options(family: AnyFamily) -> Json:
    known = full_test(family).options_model.model_fields
    return {name: value for name, value in {**family.example, **_SHOWN_OPTIONS}.items() if name in known}


def short_file() -> str:
    columns = {"year": _years(_FILE_YEARS), **_two_series(_FILE_YEARS)}
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def for_test(family: AnyFamily) -> Examples:
    years = max(_USUAL_YEARS, family.least_n)
    series = {"series": _yearly("unemployment", years)}
    bootstrap = {"transform": "log", "inference": "bootstrap", "replications": 199, "seed": 1}
    return _named(
        options=("With this test's options", _own_options(family) | series),
        defaults=("A series alone, with every default", series),
        bootstrap=("In logs, with dates and a bootstrap", bootstrap | series | {"labels": _years(years)}),
    )


def for_systems(family: AnyFamily) -> Examples:
    series = {"series": {name: _yearly(name, _USUAL_YEARS) for name in ("tbill_rate", "inflation")}}
    bootstrap = {"inference": "bootstrap", "replications": 199, "seed": 1, "format": "csv"}
    return _named(
        options=("With this test's options", _own_options(family) | series),
        defaults=("Two series, with every default", series),
        bootstrap=(
            "With dates and a bootstrap, as CSV",
            bootstrap | series | {"labels": _years(_USUAL_YEARS)},
        ),
    )


def for_batch(family: AnyFamily) -> Examples:
    series = {"series": _two_series(max(_USUAL_YEARS, family.least_n))}
    return _named(
        options=("Two series, with this test's options", _own_options(family) | series),
        csv=("As CSV, with tabulated p-values", {"format": "csv", "inference": "table"} | series),
    )


def for_power(curve: Json) -> Examples:
    """`curve` asks for the test's power at a few sample sizes."""
    quick = {"n": 100, "experiments": 200, "inference": "table"}
    return _named(
        power=("Power at two sample sizes", curve),
        size=("Size: the rejection rate under the null", quick),
        adjusted=(
            "Size-adjusted power under MA(1) errors",
            quick | {"size_adjusted": True, "with_size": True, "process": curve["process"] | {"ma": [-0.5]}},
        ),
    )


def for_report() -> Examples:
    series = _two_series(_USUAL_YEARS)
    dated = {"series": series, "labels": _years(_USUAL_YEARS)}
    return _named(
        options=(
            "In logs from 1975, with no linear trend",
            {"transform": "log", "start": 1975, "trend": "c", "level": 0.1} | dated,
        ),
        defaults=("Two series, with every default", {"series": series}),
        latex=("As a LaTeX table", {"format": "latex", "replications": 199, "seed": 1} | dated),
    )
