"""Warnings that a test does not suit a series, whatever judges it."""

from collections.abc import Iterator

from app.families.testing.base import AnyTest
from app.families.testing.options import Options
from app.inference.findings import place
from app.notices import Notice
from app.series.checked import Series
from simulate.arrays import Floats
from simulate.screen import shapes

_ALLOW_LEVEL_SHIFTS = "pooled-small-b, pooled-fixed-b or lee-strazicich, which do"


def _seasonality(series: Series, change: Floats) -> Iterator[Notice]:
    labelled = series.labelled_period
    periods = (4, 12) if labelled is None else (labelled,) if labelled > 1 else ()
    if period := shapes.seasonal_period(change, series.positions[1:], periods):
        message = (
            f"The series has a seasonal pattern of period {period}, which can make the test reject a true "
            f"null. Use period={period}, or seasonally adjusted data."
        )
        yield Notice(code="seasonality", message=message)


def _explosive(series: Series) -> Notice:
    cure = {
        None: "transform=log" if series.scaled.min() > 0 else "transform=diff",
        "log": "transform=log-diff",
        "diff": "transform=log-diff, if the series is positive",
        "log-diff": "start and end to leave that stretch out",
    }[series.transform]
    message = (
        "The series moves ever faster as it grows, which neither the null nor the alternative allows, so "
        f"the verdict says little. Use {cure}."
    )
    return Notice(code="explosive", message=message)


def cautions(test: AnyTest, series: Series, options: Options) -> Iterator[Notice]:
    y = series.centred
    change = y[1:] - y[:-1]
    if share := shapes.flat_share(change):
        message = (
            f"The series stands still at {min(share, 0.99):.0%} of its steps, so its few moves decide the "
            "test. No family suits it: test it at a lower frequency, or use start and end to keep a stretch "
            "in which it moves."
        )
        yield Notice(code="mostly_flat", message=message)
    elif options.period is None:
        yield from _seasonality(series, change)
    if not test.allows_level_shifts(options) and (index := shapes.level_shift(y)):
        others = "mw with model=both" if test.family.null == "no-break" else _ALLOW_LEVEL_SHIFTS
        message = (
            f"The level shifts at {place(series, index)[2]}, which this test does not allow for. Use "
            f"{others}, or test each side with start and end."
        )
        yield Notice(code="level_shift", message=message)
    if not share and shapes.explosive(series.scaled):
        yield _explosive(series)
    if not test.has_trend(options) and shapes.drifts(change):
        cure = "Use a test with a linear trend, such as dfgls with trend=ct."
        harm = "leaves a test with no trend without power: not rejecting says little"
        if test.family.null == "stationary":
            harm = "makes a test with no trend reject, even if the series is stationary around that trend"
        cure = "Use trend=ct." if "trend" in type(options).model_fields else cure
        message = f"The series drifts steadily, which {harm}. {cure}"
        yield Notice(code="strong_drift", message=message)
