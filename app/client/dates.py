"""A series' dates as labels that the service reads, with the order of time checked.

The service takes posted values in the order given, so the checks that its reader makes of a file are made
here. Dates that are only text go to that reader.
"""

import csv
import io
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, tzinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import Error

Array = NDArray[Any]
Notice = dict[str, str]
Reader = Callable[[bytes], Mapping[str, Any]]
"""Sends a CSV file with the columns `date` and `row` to the route `read`."""

_FIRST_YEAR, _LAST_YEAR = 1000, 2300
_LONGEST_CLOSURE = 10
"""Days from one daily observation to the next that weekends and holidays explain."""
_OFFSET = re.compile(r":\d\d(\.\d+)? ?(Z|[+-]\d\d:?\d\d)$")
_UNSTACK = (
    "If several series are stacked, give each a column, as `pivot` or `unstack` does. For a cointegration "
    "test of each group in a panel, name the groups' column in `group`. Otherwise drop the repeats."
)


def notice(code: str, message: str) -> Notice:
    return {"code": code, "message": message}


def _moment(bound: Any, end: bool) -> Any:
    """A Period or a numpy date as a date or a datetime. Anything else stays as it is."""
    if hasattr(bound, "start_time"):
        return (bound.end_time if end else bound.start_time).floor("us").to_pydatetime()
    if isinstance(bound, np.datetime64):
        coarse = np.datetime_data(bound.dtype)[0] in ("Y", "M", "D")
        return str(bound) if coarse else bound.astype("datetime64[us]").item()
    return bound


def file_bound(bound: Any, end: bool) -> Any:
    """`start` or `end` for dates of which we know nothing. Midnight stands for its whole day."""
    moment = _moment(bound, end)
    if isinstance(moment, datetime) and moment.tzinfo:
        return moment.isoformat(" ") if moment.time() != datetime.min.time() else str(moment.date())
    if isinstance(moment, datetime) and moment.time() in (datetime.min.time(), datetime.max.time()):
        return str(moment.date())
    return moment


@dataclass
class Dates:
    labels: list[str]
    """From oldest to newest."""
    rows: Array | None = None
    """The rows in that order, if they were not in it."""
    notices: list[Notice] = field(default_factory=list)
    bound: Callable[[Any, bool], Any] = file_bound
    """Writes `start`, or with True `end`, as the labels are written."""


def _in_order(ticks: Array, labels: list[str], longest_step: Callable[[Array], float]) -> Dates:
    dates, steps = Dates(labels), np.diff(ticks)
    if (steps <= 0).any():
        dates.rows = np.argsort(ticks, kind="stable")
        dates.labels = [labels[row] for row in dates.rows]
        dates.notices.append(
            notice("dates_reversed", "The dates run newest first, so the values were put in time order.")
            if (steps < 0).all()
            else notice("dates_sorted", "The dates are out of order, so the values were put in time order.")
        )
        steps = np.diff(ticks[dates.rows])
        if (repeats := np.flatnonzero(steps == 0)).size:
            raise Error(f"The date {dates.labels[repeats[0]]} comes twice. {_UNSTACK}", field="labels")
    if steps.size and (jumps := np.flatnonzero(steps > longest_step(steps))).size:
        more = f" ({jumps.size:,} jumps in all)" if jumps.size > 1 else ""
        message = (
            f"The dates jump from {dates.labels[jumps[0]]} to {dates.labels[jumps[0] + 1]}{more}. The tests "
            "take the observations as evenly spaced; check that none is missing."
        )
        dates.notices.append(notice("date_gap", message))
    return dates


def _periods(ticks: Array, per_year: int) -> Dates:
    """Years, quarters or months, counted from the year 0."""
    years, parts = (own.tolist() for own in np.divmod(ticks, per_year))
    form = {1: "{}", 4: "{}Q{}", 12: "{}-{:02}"}[per_year]
    labels = [form.format(year, part + 1) for year, part in zip(years, parts, strict=True)]
    return _in_order(ticks, labels, np.min)


def _longest_in_days(steps: Array) -> float:
    usual = float(np.median(steps))
    return 1.5 * usual if usual >= 7 else _LONGEST_CLOSURE


def _by_day(days: Array) -> Dates:
    """Dates that stand for months, quarters or years are named as those, such as 1973Q1."""
    months = days.astype("datetime64[M]")
    ticks, into_month = months.astype(np.int64) + 12 * 1970, (days - months).astype(np.int64)
    distinct = np.unique(ticks)
    if distinct.size > 1 and distinct.size == np.unique(days).size and np.ptp(into_month) <= 7:
        step = int(np.gcd.reduce(np.diff(distinct)))
        per_year = 1 if step % 12 == 0 else 4 if step % 3 == 0 else 12
        return _periods(ticks * per_year // 12, per_year)
    return _in_order(days.astype(np.int64), np.datetime_as_string(days).tolist(), _longest_in_days)


def _times(clock: Array) -> list[str]:
    rounded = (clock.astype(f"datetime64[{unit}]") for unit in ("s", "ms", "us"))
    exact = next((own for own in rounded if (own == clock).all()), clock)
    return [text.replace("T", " ") for text in np.datetime_as_string(exact).tolist()]


def _label_at(bound: Any, end: bool, clock: Array, labels: list[str]) -> str:
    """Beside labels with offsets the service takes a plain time for UTC, so a local one is placed here."""
    name = "end" if end else "start"
    try:
        moment = np.datetime64(str(bound))
    except ValueError:
        raise Error(f"Give `{name}` as a Timestamp, or as text such as 2024-01-31.", field=name) from None
    cut = clock.astype(moment.dtype)
    inside = np.flatnonzero(cut <= moment if end else cut >= moment)
    if not inside.size:
        raise Error(f"`{name}` leaves none of the dates, {labels[0]} to {labels[-1]}.", field=name)
    return labels[int(inside[-1 if end else 0])]


def _moments(clock: Array, utc: Array, zone: tzinfo | None) -> Dates:
    """`clock` is the local time, by which the dates are named; `utc` gives their order."""
    if (absent := np.flatnonzero(np.isnat(clock))).size:
        raise _missing_date(int(absent[0]))
    days, moments = clock.astype("datetime64[D]"), np.unique(utc).size
    daily = np.unique(days).size == moments
    ambiguous = not daily and not np.array_equal(
        np.argsort(clock, kind="stable"), np.argsort(utc, kind="stable")
    )
    ambiguous |= not daily and np.unique(clock).size < moments  # the clocks went back
    if daily:
        dates = _by_day(days)
    else:
        labels = _times(clock)
        if ambiguous:
            offsets = ((clock - utc) // np.timedelta64(1, "m")).tolist()
            labels = [
                f"{text}{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
                for text, minutes in zip(labels, offsets, strict=True)
            ]
        dates = _in_order((utc - utc.min()) / np.timedelta64(1, "D"), labels, _longest_in_days)

    def bound(given: Any, end: bool) -> Any:
        moment = _moment(given, end)
        if isinstance(moment, str) and _OFFSET.search(moment):
            try:
                moment = datetime.fromisoformat(moment)
            except ValueError:
                return moment
        if isinstance(moment, datetime) and moment.tzinfo:
            if ambiguous:
                return moment.isoformat(" ")
            moment = (moment.astimezone(zone) if zone else moment).replace(tzinfo=None)
        if ambiguous:
            return _label_at(moment, end, clock if dates.rows is None else clock[dates.rows], dates.labels)
        return str(moment.date()) if daily and isinstance(moment, datetime) else moment

    dates.bound = bound
    return dates


def _missing_date(row: int) -> Error:
    return Error(f"The date at position {row + 1:,} is missing. Fill it in, or drop its row.", field="labels")


def _of_periods(index: Any) -> Dates:
    """A PeriodIndex. Fiscal years and quarters keep the names that pandas gives them."""
    if index.hasnans:
        raise _missing_date(int(index.isna().argmax()))
    per_year = {"Y": 1, "Q": 4, "M": 12}.get(index.freqstr.lstrip("0123456789").partition("-")[0])
    if per_year is None:
        starts = index.to_timestamp().to_numpy()
        return _moments(starts, starts, None)
    dates = _periods(index.asi8 + 1970 * per_year, per_year)

    def bound(given: Any, end: bool) -> Any:
        moment = file_bound(given, end)
        by_day = isinstance(moment, date) or re.fullmatch(r"\d{4}-\d\d-\d\d.*", str(moment))
        return str(sys.modules["pandas"].Period(str(moment)[:10], index.freq)) if by_day else moment

    dates.bound = bound
    return dates


def typed(values: Any) -> Dates | None:
    """The dates, if the values are of a type for dates: pandas', numpy's or Python's."""
    kind = getattr(getattr(values, "dtype", None), "kind", "O")
    if kind not in "MmO" or not len(values):
        return None
    if kind == "m":  # durations
        elapsed = np.asarray(values) / np.timedelta64(1, "D")
        if np.isnan(elapsed).any():
            raise _missing_date(int(np.isnan(elapsed).argmax()))
        return _in_order(elapsed, [str(own) for own in values], _longest_in_days)
    if pandas := sys.modules.get("pandas"):
        index = pandas.Index(values)
        if isinstance(index, pandas.CategoricalIndex) or index.dtype == object:
            index = pandas.Index(index.tolist(), tupleize_cols=False)
        if isinstance(index, pandas.PeriodIndex):
            return _of_periods(index)
        if kind == "M" or isinstance(index, pandas.DatetimeIndex):
            index = pandas.DatetimeIndex(index)
            clock = (index.tz_localize(None) if index.tz else index).to_numpy()
            return _moments(clock, index.tz_convert(None).to_numpy() if index.tz else clock, index.tz)
    array = np.asarray(values)
    if array.dtype.kind == "M":
        coarse = np.datetime_data(array.dtype)[0] in ("Y", "M", "W", "D", "h", "m")
        clock = array.astype("datetime64[s]") if coarse else array
        return _moments(clock, clock, None)
    if array.dtype.kind != "O" or not any(isinstance(own, date) for own in array[:100]):
        return None
    for row, own in enumerate(array):
        if not isinstance(own, date) or own != own:
            raise _missing_date(row)
    zone = getattr(array[0], "tzinfo", None)
    clock = np.array([own.replace(tzinfo=None) if zone else own for own in array], "datetime64[us]")
    utc = [own.astimezone(UTC).replace(tzinfo=None) for own in array] if zone else clock
    return _moments(clock, np.asarray(utc, "datetime64[us]"), zone)


def _whole(values: Any, least: int, most: int) -> Array | None:
    array = np.asarray(values)
    if array.dtype.kind not in "iuf" or not ((array >= least) & (array <= most) & (array % 1 == 0)).all():
        return None
    return array.astype(np.int64)


def split(parts: Mapping[str, Any]) -> Dates | None:
    """The dates in a `year`, alone or with a `quarter`, or with a `month` and perhaps a `day`."""
    if (years := _whole(parts.get("year"), _FIRST_YEAR, _LAST_YEAR)) is None:
        return None
    if len(parts) == 1:
        return _periods(years, 1)
    name, per_year = ("month", 12) if "month" in parts else ("quarter", 4)
    if (part := _whole(parts.get(name), 1, per_year)) is None:
        return None
    ticks = years * per_year + part - 1
    if "day" not in parts:
        return _periods(ticks, per_year)
    if per_year != 12 or (days := _whole(parts["day"], 1, 31)) is None:
        return None
    return _by_day((ticks - 12 * 1970).astype("datetime64[M]").astype("datetime64[D]") + (days - 1))


def written(values: Sequence[Any], read: Reader, source: str) -> Dates:
    """Labels that are text or plain numbers, which the service's reader may know for dates."""
    labels = [f"{own:.15g}" if isinstance(own, float) else str(own) for own in values]
    if len(labels) < 2:
        return Dates(labels)
    table = io.StringIO()
    csv.writer(table).writerows([("date", "row"), *((text, row + 0.5) for row, text in enumerate(labels))])
    cure = "Convert them with pandas.to_datetime, or pass the values alone, from oldest to newest."
    if source.startswith("the column"):
        cure += " If that column is a series, name it in `column`."
    try:
        answer = read(table.getvalue().encode(errors="replace"))
    except Error as error:
        if error.code not in ("invalid_file", "invalid_request"):
            raise
        cause = _by_position(re.split(r"(?<=\.) (?=[A-Z])", error.detail)[0])
        cure = _UNSTACK if cause.startswith("Duplicate") else cure
        raise Error(
            f"The labels in {source} cannot be used as dates. {cause} {cure}", field="labels"
        ) from None
    series = answer["series"][0]
    ends = {series["first"], series["last"]}
    if series["n"] != len(labels) or ends != {0.5, len(labels) - 0.5}:
        message = (
            f"The labels in {source} are not all dates of one frequency. Drop any rows of totals. {cure}"
        )
        raise Error(message, field="labels")
    notices = [
        notice(own["code"], _by_position(own["message"]).replace("the file's order", "their order"))
        for own in answer["warnings"]
        if own["code"] in ("dates_reversed", "date_gap", "order_unchecked")
    ]
    if series["first"] > series["last"]:
        return Dates(labels[::-1], np.arange(len(labels))[::-1], notices)
    return Dates(labels, None, notices)


def _by_position(message: str) -> str:
    """The reader counts lines, of which the first is the header."""
    return re.sub(r"\bline (\d[\d,]*\d|\d)", lambda m: f"position {int(m[1].replace(',', '')) - 1}", message)
