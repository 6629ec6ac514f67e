"""Choosing the values to test: the range, then the gaps, then the transform."""

import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.inputs.notation.timeline import Timeline
from app.prepare.labels import Label, window
from app.prepare.options import DataOptions, Missing, Transform
from app.runtime.errors import InvalidRequest, MissingValue, TooLarge
from app.runtime.limits import MAX_VALUES
from app.runtime.notices import Notice
from simulate.arrays import Floats, Ints
from simulate.statistics.survey import extremes

_LONGEST_HOLIDAY = 15
"""Days between two values. Exchanges close for up to about eleven, at the Lunar New Year or a bayram."""
_CURES = (
    "Fill it in, set `missing` to longest for the longest unbroken stretch, "
    "or cut it off with `start` or `end`."
)


@dataclass(frozen=True)
class Sent:
    values: Sequence[float | None]
    labels: Sequence[Label] | None = None
    timeline: Timeline | None = None
    """The dates, in order, if a file gave them."""
    stacked: bool = False
    """Whether it is from a panel, where a missing value is often an absent row."""
    gap_advice: str = ""
    """A sentence to add to whatever is said of its missing values."""

    def place(self, index: int) -> str:
        return f"Position {index + 1}" + ("" if self.labels is None else f" ({self.label(index)})")

    def label(self, index: int) -> str:
        return f"position {index + 1}" if self.labels is None else str(self.labels[index])[:40]


class Selection(NamedTuple):
    values: Floats
    """The values are all finite."""
    places: range | Ints
    """The place of each, counted from 0 in the series as sent."""
    notices: tuple[Notice, ...]
    origin: float = 0.0
    """The size of the numbers that a transform computed them from."""


def select(sent: Sent, options: DataOptions) -> Selection:
    values, labels = sent.values, sent.labels
    if len(values) > MAX_VALUES:
        raise TooLarge(f"The series has {len(values):,} values. Reduce it to at most {MAX_VALUES:,}.")
    if labels is not None and len(labels) != len(values):
        raise InvalidRequest(
            f"There are {len(labels)} labels for {len(values)} values. Give one for each.", field="labels"
        )
    first, stop = 0, len(values)
    if options.start is not None or options.end is not None:
        asked = window(labels, sent.timeline, options.start, options.end)
        first, stop = asked.start, asked.stop
    chosen = _without_ends(sent, first, stop, nan_too=options.missing in ("drop", "longest"))
    if sent.timeline or extremes(chosen.values)[2] >= 0:
        chosen = _without_gaps(sent, chosen, options.missing)
    return _transformed(sent, chosen, options.transform) if options.transform else chosen


def as_floats(values: Sequence[float | None]) -> Floats:
    """A None becomes NaN. Packing is several times quicker than numpy's way with a list."""
    pack = struct.Struct(f"{len(values)}d").pack
    try:
        return np.frombuffer(pack(*values))
    except struct.error:
        return np.frombuffer(pack(*(math.nan if value is None else value for value in values)))


def _without_ends(sent: Sent, first: int, stop: int, nan_too: bool) -> Selection:
    values, low, high = sent.values, first, stop
    while low < high and (values[low] is None or (nan_too and values[low] != values[low])):
        low += 1
    while low < high and (values[high - 1] is None or (nan_too and values[high - 1] != values[high - 1])):
        high -= 1
    notices: tuple[Notice, ...] = ()
    if high - low < stop - first:
        message = f"Missing values were dropped: {low - first} at the start and {stop - high} at the end."
        message += sent.gap_advice
        notices = (Notice(code="missing_ends_dropped", message=message),)
    return Selection(as_floats(values[low:high]), range(low, high), notices)


def _without_gaps(sent: Sent, chosen: Selection, missing: Missing | None) -> Selection:
    """A gap is a missing value, or a period that the dates pass over."""
    y, timeline = chosen.values, sent.timeline
    if not y.size:
        return chosen
    first = int(chosen.places[0])
    jumps = [index for index in timeline.jumps if first < index < first + y.size] if timeline else []
    holes = np.flatnonzero(~np.isfinite(y)) + first
    if not holes.size and not jumps:
        return chosen
    if (infinite := np.flatnonzero(np.isinf(y))).size:
        raise _gap(sent, first + int(infinite[0]), "is NaN or infinite. Correct it, or mark it as missing.")
    places = np.flatnonzero(~np.isnan(y)) + first
    if missing == "longest":
        return _longest(sent, chosen, places, jumps)

    notices = list(chosen.notices)
    if holes.size:
        notices.append(_dropped(sent, holes, places, missing))
    if jumps and sent.stacked:  # a single table's jumps are the reader's to report
        passed = f"The dates jump from {sent.label(jumps[0] - 1)} to {sent.label(jumps[0])}"
        if missing != "drop" and timeline and timeline.frequency != "day":
            raise MissingValue(f"{passed}, and the tests need unbroken data. {_CURES}", position=jumps[0] + 1)
        more = f", and in {len(jumps) - 1:,} more places" if len(jumps) > 1 else ""
        message = f"{passed}{more}. The tests take the observations as evenly spaced."
        notices.append(Notice(code="date_gap", message=message))
    return Selection(y[places - first], places, tuple(notices))


def _dropped(sent: Sent, holes: Ints, places: Ints, missing: Missing | None) -> Notice:
    """Say that the missing values were dropped, if they may be."""
    hole, timeline = int(holes[0]), sent.timeline
    count = (
        f"{holes.size:,}, the first at {sent.label(hole)}" if holes.size > 1 else f"1, at {sent.label(hole)}"
    )
    if missing == "drop":
        message = (
            f"Missing values inside the series were dropped: {count}. The rest were taken as evenly spaced."
        )
        return Notice(code="missing_dropped", message=message + sent.gap_advice)
    if missing is None and timeline and timeline.frequency == "day":
        closed = np.diff(np.asarray(timeline.ticks)[places])
        long = np.flatnonzero((closed > _LONGEST_HOLIDAY) & (np.diff(places) > 1))
        if not long.size:
            message = (
                f"Blank days were dropped as days without trading: {count}. "
                "If they are gaps in the data, set `missing` to refuse."
            )
            return Notice(code="blank_days_dropped", message=message + sent.gap_advice)
        raise _gap(
            sent,
            int(places[long[0]]) + 1,
            f"is missing, and there is no value for {closed[long[0]]:.0f} days: too long for a holiday. "
            "Test one side of it with `start` or `end`.",
        )
    what = "is missing" if sent.values[hole] is None else "is NaN or infinite"
    others = f" ({holes.size:,} in all)" if holes.size > 1 else ""
    raise _gap(sent, hole, f"{what}{others}.{sent.gap_advice} The tests need unbroken, finite data. {_CURES}")


def _gap(sent: Sent, index: int, what: str) -> MissingValue:
    return MissingValue(f"{sent.place(index)} {what}", position=index + 1)


def _longest(sent: Sent, chosen: Selection, places: Ints, jumps: list[int]) -> Selection:
    """Keep the longest unbroken stretch, or the latest of several as long."""
    begins = np.flatnonzero((np.diff(places, prepend=-2) > 1) | np.isin(places, jumps))
    lengths = np.diff(begins, append=places.size)
    best = lengths.size - 1 - int(np.argmax(lengths[::-1]))
    low, count = int(places[begins[best]]), int(lengths[best])
    message = (
        f"The series has gaps, so only its longest unbroken stretch was used: {count:,} of {places.size:,} "
        f"values, from {sent.label(low)} to {sent.label(low + count - 1)}."
    )
    offset = low - int(chosen.places[0])
    notices = (*chosen.notices, Notice(code="longest_stretch", message=message + sent.gap_advice))
    return Selection(chosen.values[offset : offset + count], range(low, low + count), notices)


def _transformed(sent: Sent, chosen: Selection, transform: Transform) -> Selection:
    y, places = chosen.values, chosen.places
    if not y.size:
        return chosen
    origin = float(np.abs(y).max())
    if transform != "diff":
        if (bad := np.flatnonzero(y <= 0)).size:
            index = int(places[bad[0]])
            others = f" ({bad.size:,} such values in all)" if bad.size > 1 else ""
            raise InvalidRequest(
                f"{sent.place(index)} is {y[bad[0]]:g}, which has no logarithm{others}. "
                f"transform={transform} needs positive values.",
                field="transform",
                position=index + 1,
            )
        y = np.log(y)
        origin = max(1.0, float(np.abs(y).max()))  # a relative error in a value is an absolute one in its log
    if transform != "log":
        with np.errstate(over="ignore"):
            y, places = np.diff(y), places[1:]
        if (bad := np.flatnonzero(np.isinf(y))).size:
            raise _gap(sent, int(places[bad[0]]), "has a difference too large to hold. Rescale the series.")
    return Selection(y, places, chosen.notices, origin)
