"""Dates that are written as numbers, and telling them from data.

A column headed as time only has to hold possible dates. Any other has to tick like a calendar.
"""

import math
import re
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from itertools import pairwise

from app.inputs import names
from app.inputs.dates import ROMAN_QUARTERS, month_number, parse_stamp
from app.inputs.timeline import Timeline, from_days

_SERIAL_ZERO = date(1899, 12, 30).toordinal()
_NUMBER = re.compile(r"-?\d{1,18}([.,]\d{1,20})?")
_MONTH_DOT_YEAR = re.compile(r"\d\d?\.[12]\d{3}")
_PART = re.compile(r"(?:([qmkçt])(?:tr)? ?)?(\d\d?)(?:\.0)?", re.IGNORECASE)


def as_number(label: str) -> float | None:
    if _NUMBER.fullmatch(label):
        return float(label.replace(",", "."))
    stamp = parse_stamp(label)  # a year with a footnote flag
    return float(stamp.year) if stamp and stamp.kind == "year" else None


def is_year(value: float) -> bool:
    return 1000 <= value < 2300


def could_be_dates(labels: Sequence[str]) -> bool:
    """A quick test of a few numbers: they are large and whole, or run mostly one way through the years."""
    if all(_MONTH_DOT_YEAR.fullmatch(label) for label in labels):
        return bool(labels)
    numbers = [number for label in labels if (number := as_number(label) or 0.0) >= 1000]
    if 2 * len(numbers) <= len(labels):
        return False
    rises = sum(a < b for a, b in pairwise(numbers))
    steady = not 0.25 * len(numbers) < rises < 0.75 * (len(numbers) - 1)
    return all(number.is_integer() for number in numbers) or (steady and any(map(is_year, numbers)))


def recognise(labels: list[str], name: str = "") -> Timeline | None:
    """The timeline that a column of numbers spells, if it is one."""
    numbers = [number for label in labels if (number := as_number(label)) is not None]
    if len(numbers) < len(labels) or not numbers:
        return None
    named = names.names_time(name)
    readings = []
    for read in _READERS:
        if reading := read(labels, numbers):
            if _ticks_like_a_calendar(reading):
                return reading
            readings.append(reading)
    serials = _serials(numbers, names.DATE.fullmatch(names.fold(name)) is not None)
    return serials or (readings[0] if named and readings else None)


def _ticks_like_a_calendar(timeline: Timeline) -> bool:
    ticks = timeline.ticks
    if len(set(ticks)) < 3:
        return False
    if not timeline.periodic:  # eight-digit numbers are not all valid dates by chance
        return len(ticks) >= 5
    step, share = timeline.usual_step()
    shuffled = len(ticks) >= 10 and len(set(ticks)) == len(ticks) == max(ticks) - min(ticks) + 1
    return shuffled or (abs(step) == 1 and share >= 0.8) or (abs(step) in (3, 5, 10, 12) and share >= 0.95)


def _years(labels: list[str], numbers: list[float]) -> Timeline | None:
    return Timeline(labels, numbers) if all(is_year(n) and n.is_integer() for n in numbers) else None


def _packed(shift: int, scale: int, per_year: int) -> Callable[[list[str], list[float]], Timeline | None]:
    """A reader of year and period in one number: 1990.4, 19904, 1990.12 or 199012."""

    def read(labels: list[str], numbers: list[float]) -> Timeline | None:
        ticks = []
        for number in numbers:
            year, part = divmod(round(number * shift), scale)
            if not (is_year(year) and 1 <= part <= per_year) or abs(math.remainder(number * shift, 1)) > 1e-6:
                return None
            ticks.append(year * per_year + part)
        return Timeline(labels, ticks)

    return read


def _fractional(per_year: int) -> Callable[[list[str], list[float]], Timeline | None]:
    """A reader of decimal years such as 1990.25, which may be rounded or mark the middle of a period."""

    def read(labels: list[str], numbers: list[float]) -> Timeline | None:
        ticks = []
        for number in numbers:
            period = (number - numbers[0]) * per_year
            if not is_year(number) or abs(math.remainder(period, 1)) > 0.1:
                return None
            ticks.append(round(period))
        return Timeline(labels, ticks)

    return read


def _dotted_months(labels: list[str], numbers: list[float]) -> Timeline | None:
    """Months that only the text shows: 03.1990, and 1990.1 as distinct from 1990.10."""
    ticks = []
    for label in labels:
        stamp = parse_stamp(label)
        if stamp is None or stamp.kind != "part":
            return None
        ticks.append((stamp.year, stamp.part))
    per_year = 12 if max(part for _, part in ticks) > 4 else 4
    return Timeline(labels, [year * per_year + part for year, part in ticks])


def _packed_days(labels: list[str], numbers: list[float]) -> Timeline | None:
    if not all(number.is_integer() and is_year(number / 10_000) for number in numbers):
        return None
    try:
        days = [date(n // 10_000, n // 100 % 100, n % 100).toordinal() for n in map(int, numbers)]
    except ValueError:
        return None
    return from_days(labels, days)


_READERS = [
    _years,
    *(_fractional(per_year) for per_year in (2, 4, 12)),
    _packed(10, 10, 4),
    _packed(100, 100, 4),
    _packed(100, 100, 12),
    _dotted_months,
    _packed(1, 10, 4),
    _packed(1, 100, 4),
    _packed(1, 100, 12),
    _packed_days,
]


def _serials(numbers: list[float], named: bool) -> Timeline | None:
    """A spreadsheet's day numbers, left behind when the date format is lost."""
    if not all(3_000 <= number < 80_000 and number.is_integer() for number in numbers):
        return None
    days = [_SERIAL_ZERO + int(number) for number in numbers]
    dates = [date.fromordinal(day) for day in days]
    timeline = from_days([day.isoformat() for day in dates], days)
    if timeline.periodic:
        regular = all(d.day == 1 for d in dates) or all((d + timedelta(1)).day == 1 for d in dates)
    else:
        steps = timeline.steps()
        weekdays = all(d.weekday() < 5 for d in dates) and len(dates) >= 20
        regular = weekdays and (all(0 < s < 7 for s in steps) or all(-7 < s < 0 for s in steps))
    return timeline if named or (regular and len(set(days)) >= 5) else None


def parts_of_year(labels: Sequence[str], name: str) -> tuple[list[int], int] | None:
    """A column of quarters or months as numbers, and how many make a year."""
    monthly = names.MONTH.fullmatch(names.fold(name)) is not None
    known: dict[str, int] = {}
    for label in dict.fromkeys(labels):
        if match := _PART.fullmatch(label):
            known[label] = int(match[2])
            monthly |= match[1] in ("m", "M")
        else:
            known[label] = ROMAN_QUARTERS.get(label.lower()) or month_number(label[:20]) or 0
        if not 1 <= known[label] <= 12:
            return None
    return [known[label] for label in labels], 12 if monthly or max(known.values()) > 4 else 4


def counts_rows(labels: Sequence[str]) -> bool:
    """Whether a column counts up from 0 or 1, or down to it, with few numbers left out."""
    if len(labels) < 3 or not all(_NUMBER.fullmatch(label) for label in labels):
        return False
    numbers = [float(label.replace(",", ".")) for label in labels]
    if numbers[0] > numbers[-1]:
        numbers.reverse()
    rising = all(a < b and b.is_integer() for a, b in pairwise(numbers))
    return rising and numbers[0] in (0, 1) and numbers[-1] - numbers[0] < 1.1 * len(numbers)
