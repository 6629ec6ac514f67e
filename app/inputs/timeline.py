"""A column of dates as positions in time."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from app.errors import InvalidFile
from app.inputs.dates import Stamp, parse_stamp
from app.inputs.phrases import quote

_PER_YEAR = {"year": 1, "half": 2, "quarter": 4, "month": 12}
_DAY = 86_400


@dataclass(frozen=True)
class Timeline:
    """When each observation was made."""

    labels: list[str]
    ticks: Sequence[float]
    """Rising with time: a count of periods if `periodic`, and otherwise usually of days."""
    periodic: bool = True
    sortable: bool = True
    """False when years have two digits, and only the order of the rows tells the century."""

    def steps(self) -> list[float]:
        return [later - earlier for earlier, later in pairwise(self.ticks)]

    def usual_step(self) -> tuple[float, float]:
        """The commonest step other than zero, and its share of those steps."""
        moves = Counter(step for step in self.steps() if step)
        if not moves:
            return 0.0, 0.0
        step, count = moves.most_common(1)[0]
        return step, count / moves.total()

    def order(self) -> list[int]:
        return sorted(range(len(self.ticks)), key=self.ticks.__getitem__)


def from_days(labels: list[str], days: Sequence[float]) -> Timeline:
    """Days from year 1. If they stand for months, quarters or years, they are counted in months."""
    apart = [later - earlier >= 26 for earlier, later in pairwise(sorted(set(days)))]
    if sum(apart) >= 0.8 * len(apart) > 0:
        dates = (date.fromordinal(min(max(round(day), 1), date.max.toordinal())) for day in days)
        months = [12 * day.year + day.month for day in dates]
        if len(set(months)) == len(set(days)):
            return Timeline(labels, months)
    return Timeline(labels, days, periodic=False)


def from_text(labels: list[str], date_order: str | None, place: Callable[[int], str]) -> Timeline:
    """Read every label as a date, or say which one is not."""
    stamps = []
    for index, label in enumerate(labels):
        stamp = parse_stamp(label)
        if stamp is None:
            raise not_a_date(label, place(index))
        stamps.append(stamp)
    stamps = _settle_parts(stamps)
    if not any(stamp.kind == "numeric" for stamp in stamps):
        return from_stamps(labels, stamps, place)

    dotted = any("." in label[:3] for label in labels)  # nobody writes month.day.year
    readings, failures = [], []
    for order in [date_order] if date_order else ["dmy", "mdy"]:
        try:
            readings.append(from_stamps(labels, [_as_day(stamp, order) for stamp in stamps], place))
        except _BadDate as failure:
            failures.append(failure)
    if not readings:
        raise max(failures, key=lambda failure: failure.index)
    if len(readings) == 1 or dotted:
        return readings[0]
    for first, second in zip(readings[0].order(), readings[1].order(), strict=True):
        if first != second:
            raise InvalidFile(
                f"Dates such as {quote(labels[first])} at {place(first)} can be read day first or month "
                "first, and the choice changes their order. Set `date_order` to dmy or mdy."
            )
    return max(readings, key=lambda reading: reading.usual_step()[1])


class _BadDate(InvalidFile):
    index = 0


def not_a_date(label: str, place: str, index: int = 0) -> InvalidFile:
    error = _BadDate(
        f"{f'{quote(label)} is not a valid date' if label else 'The date is missing'} at {place}. "
        "Correct it, or remove it if it is not an observation. For other date forms set `date_order`, "
        "or set `row_order` to keep to leave the dates unchecked."
    )
    error.index = index
    return error


def from_stamps(labels: list[str], stamps: list[Stamp], place: Callable[[int], str]) -> Timeline:
    kind = stamps[0].kind
    years = _with_centuries([stamp.year for stamp in stamps])
    ticks: list[float] = []
    for index, (stamp, year) in enumerate(zip(stamps, years, strict=True)):
        if stamp.kind != kind:
            raise InvalidFile(
                f"The dates mix frequencies: {quote(labels[0])} at {place(0)} is a {kind}, but "
                f"{quote(labels[index])} at {place(index)} is a {stamp.kind}. Keep one frequency in the file."
            )
        try:
            ticks.append(_tick(stamp, year))
        except (ValueError, OverflowError):
            raise not_a_date(labels[index], place(index), index) from None
    timeline = Timeline(labels, ticks) if kind in _PER_YEAR else from_days(labels, ticks)
    short = any(stamp.year < 100 for stamp in stamps)
    return replace(timeline, sortable=not short or max(years) - min(years) < 50)


def _tick(stamp: Stamp, year: int) -> float:
    if stamp.kind == "day":
        return date(year, stamp.part, stamp.day).toordinal() + stamp.seconds / _DAY
    if stamp.kind == "week":
        return date(year, 1, 1).toordinal() + 7 * (stamp.part - 1)
    if not 1 <= stamp.part <= _PER_YEAR[stamp.kind]:
        raise ValueError(stamp)
    return year * _PER_YEAR[stamp.kind] + stamp.part


def _settle_parts(stamps: list[Stamp]) -> list[Stamp]:
    """Decide whether 2001-02 is a fiscal year, a second quarter or February."""
    parts = [stamp for stamp in stamps if stamp.kind == "part"]
    if not parts:
        return stamps
    if all(stamp.part == (stamp.year + 1) % 100 for stamp in parts):
        return [Stamp("year", stamp.year) if stamp.kind == "part" else stamp for stamp in stamps]
    monthly = max(stamp.part for stamp in parts) > 4 or any(stamp.kind == "month" for stamp in stamps)
    return [
        Stamp("month" if monthly else "quarter", stamp.year, stamp.part) if stamp.kind == "part" else stamp
        for stamp in stamps
    ]


def _as_day(stamp: Stamp, order: str) -> Stamp:
    if stamp.kind != "numeric":
        return stamp
    fields = dict(zip(order, (stamp.year, stamp.part, stamp.day), strict=True))
    return Stamp("day", fields["y"], fields["m"], fields["d"], stamp.seconds)


def _with_centuries(years: list[int]) -> list[int]:
    """Give each two-digit year the century that puts it nearest to the row before."""
    if min(years) >= 100:
        return years
    previous = next((year for year in years if year >= 100), 2000)
    full = []
    for year in years:
        previous = year if year >= 100 else previous + (year - previous + 50) % 100 - 50
        full.append(previous)
    return [year - 100 for year in full] if max(years) < 100 and max(full) > 2060 else full
