"""A posted series, checked and made safe for the kernels."""

import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.errors import DegenerateSeries, InvalidRequest, MissingValue, SeriesTooShort, TooLarge
from app.limits import MAX_VALUES
from app.notices import Notice
from simulate.arrays import Floats, Ints
from simulate.statistics.survey import extremes, rescale

Label = str | int | float

_EPSILON = float(np.finfo(np.float64).eps)


@dataclass(frozen=True)
class Series:
    scaled: Floats
    """The values over `unit`."""
    centred: Floats
    """The same, less the first value. Its range is near 1."""
    unit: float
    """A power of two, so that scaling loses nothing."""
    noise_floor: float
    """Residuals smaller than this, in the scaled units, are rounding errors."""
    skipped: int
    """Missing values dropped from the start."""
    labels: Sequence[Label] | None
    notices: tuple[Notice, ...]

    @property
    def n(self) -> int:
        return self.scaled.size

    @property
    def positions(self) -> Ints:
        """Of each tested value, counted from 1 in the series as sent."""
        return np.arange(self.skipped + 1, self.skipped + 1 + self.n)

    @property
    def labelled_period(self) -> int | None:
        """The values in a year, if the labels are halves, quarters or months; 1 if they are years."""
        return None

    def with_values(self, scaled: Floats) -> "Series":
        """The same places holding other values, given over `unit`."""
        other = check_series(scaled.tolist(), None, 0)
        floor = max(other.noise_floor, self.noise_floor / other.unit)
        if rescale(scaled, other.unit, other.scaled, other.centred) <= floor:
            raise DegenerateSeries(
                "What is left of the series is a straight line: it has no random part to test."
            )
        return replace(
            self, scaled=other.scaled, centred=other.centred, unit=self.unit * other.unit, noise_floor=floor
        )

    def label(self, position: int) -> str | None:
        """The label at a position, counted from 1 in the series as sent."""
        return None if self.labels is None else str(self.labels[position - 1])


def _refuse_gap(values: Sequence[float | None], index: int, labels: Sequence[Label] | None) -> None:
    where = f"Position {index + 1}" + ("" if labels is None else f" ({str(labels[index])[:40]})")
    what = "is missing" if values[index] is None else "is NaN or infinite"
    raise MissingValue(
        f"{where} {what}. The tests need unbroken, finite data: fill it in, or send one side of it.",
        position=index + 1,
    )


def _floats(values: Sequence[float | None]) -> Floats:
    """A None becomes NaN. Packing is several times quicker than numpy's way with a list."""
    pack = struct.Struct(f"{len(values)}d").pack
    try:
        return np.frombuffer(pack(*values))
    except struct.error:
        return np.frombuffer(pack(*(math.nan if value is None else value for value in values)))


def check_series(values: Sequence[float | None], labels: Sequence[Label] | None, least: int) -> Series:
    if len(values) > MAX_VALUES:
        raise TooLarge(f"The series has {len(values):,} values. Reduce it to at most {MAX_VALUES:,}.")
    if labels is not None and len(labels) != len(values):
        raise InvalidRequest(
            f"There are {len(labels)} labels for {len(values)} values. Give one for each.", field="labels"
        )
    start = next((i for i, value in enumerate(values) if value is not None), len(values))
    stop = next((i for i in range(len(values), start, -1) if values[i - 1] is not None), start)
    y = _floats(values[start:stop])
    low, high, gap = extremes(y)
    if gap >= 0:
        _refuse_gap(values, start + gap, labels)
    if y.size < least:
        raise SeriesTooShort(f"The series has {y.size} values, and this test needs at least {least}.")
    notices: tuple[Notice, ...] = ()
    if y.size < len(values):
        message = f"Missing values were dropped: {start} at the start and {len(values) - stop} at the end."
        notices = (Notice(code="missing_ends_dropped", message=message),)

    largest, spread = max(high, -low), high / 4 - low / 4  # quartered, so that it cannot overflow
    if spread <= 16 * _EPSILON * largest or spread < 1e-300:
        raise DegenerateSeries("The series is constant, so there is nothing to test.")
    unit = math.ldexp(1.0, math.frexp(spread)[1] - 1)
    scaled, centred = np.empty(y.size), np.empty(y.size)
    noise_floor = max(1e-8 * spread / unit, 16 * _EPSILON * largest / unit)
    if rescale(y, unit, scaled, centred) <= noise_floor:
        raise DegenerateSeries(
            "The series is a straight line, to within rounding: it has no random part to test."
        )
    return Series(scaled, centred, unit, noise_floor, start, labels, notices)
