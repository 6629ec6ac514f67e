"""A user's data as the named series and the labels that the routes take."""

import os
import re
import sys
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from numbers import Number
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import dates
from .dates import Array, Dates, Notice, Reader, notice
from .errors import Error

_UNNAMED = "series"
_TIME_NAME = re.compile(
    r"(.*[ _])?(date|datetime|timestamp)|time|(time[ _])?period|year|quarter|month|week|day", re.IGNORECASE
)
_DATE_TEXT = re.compile(r"[12]\d{3}|(?![-+]?[\d,]*\.?\d*%?$).*\d\d.*")
"""A year, or text that has two digits together and is not a number."""
_PACKED_DATE = re.compile(r"(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])([0-3]\d)?")
_PARTS = ("year", "quarter", "month", "day")
_LIKELY_YEARS = range(1600, 2201)


class _Column(NamedTuple):
    key: Hashable
    values: Any


@dataclass
class Posted:
    series: dict[str, list[float | None]] = field(default_factory=dict)
    keys: dict[str, Hashable] = field(default_factory=dict)
    """What the user calls each series, which need not be text."""
    labels: list[str] | None = None
    notices: list[Notice] = field(default_factory=list)


def file_content(data: Any) -> bytes | None:
    """The bytes of a path or an open file. None for data of any other kind."""
    if isinstance(data, bytes | bytearray):
        return bytes(data)
    if isinstance(data, str | os.PathLike):
        try:
            return Path(data).expanduser().read_bytes()
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise Error(f"The file {str(data)[:200]!r} cannot be read: {cause}.", "invalid_file") from None
    if callable(getattr(type(data), "read", None)):
        content = data.read()
        return content.encode() if isinstance(content, str) else bytes(content)
    return None


def _is_pandas(data: Any, kind: str) -> bool:
    return isinstance(data, getattr(sys.modules.get("pandas"), kind, ()))


def _is_one_value(value: Any) -> bool:
    return isinstance(value, str) or not hasattr(value, "__len__")


def _name(key: Hashable) -> str:
    if isinstance(key, tuple):
        return " / ".join(str(part) for part in key if part != "")
    return str(key)


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - 10:,} more" if len(names) > 10 else ""
    return ", ".join(repr(name[:60]) for name in names[:10]) + more


def _refusal(message: str) -> Error:
    return Error(message, field="series")


def _of_mapping(data: Mapping[Any, Any]) -> tuple[list[_Column], Any]:
    if data and all(map(_is_one_value, data.values())):  # dates to values
        return [_Column(_UNNAMED, list(data.values()))], list(data)
    for key, values in data.items():
        if _is_one_value(values) or isinstance(values, Mapping | Set) or getattr(values, "ndim", 1) != 1:
            raise _refusal(f"{_name(key)!r} is not one series. Give a list, a 1-D array or a pandas Series.")
    columns = [_Column(*item) for item in data.items()]
    indexes = [values.index for values in data.values() if _is_pandas(values, "Series")]
    if all(index.equals(indexes[0]) for index in indexes):
        return columns, indexes[0] if indexes else None
    dated = all(_is_pandas(own, "DatetimeIndex") or _is_pandas(own, "PeriodIndex") for own in indexes)
    if (
        len(indexes) < len(columns)
        or len({"M" if own.dtype.kind == "M" and own.tz is None else str(own.dtype) for own in indexes}) > 1
        or not all(own.is_unique and (dated or own.is_monotonic_increasing) for own in indexes)
    ):
        raise _refusal(
            "The series have different indexes, which cannot be aligned safely. Give them all dates of one "
            "type as their index, or put them in one DataFrame."
        )
    frame = sys.modules["pandas"].concat(list(data.values()), axis=1, ignore_index=True, sort=True)
    return [_Column(key, frame[place]) for place, key in enumerate(data)], frame.index


def _of_array(array: Array, notices: list[Notice]) -> list[_Column]:
    if array.dtype.names:
        return [_Column(name, array[name]) for name in array.dtype.names]
    if array.ndim == 1:
        return [_Column(_UNNAMED, array)]
    if array.ndim != 2:
        raise _refusal(f"The array has {array.ndim} dimensions. Give one series, or a column for each.")
    if array.shape[1] > array.shape[0]:
        message = (
            f"The array has {array.shape[0]:,} rows and {array.shape[1]:,} columns, and each column is taken "
            "as a series. If its rows are the series, pass its transpose, `.T`."
        )
        if array.shape[0] < 20:  # too few for any test
            raise _refusal(message)
        notices.append(notice("columns_are_series", message))
    return [_Column(place, array[:, place]) for place in range(array.shape[1])]


def _by_their_names(data: Any) -> dict[Hashable, Any] | None:
    """A list of pandas Series, if each has a name of its own."""
    if not all(_is_pandas(own, "Series") and own.name is not None for own in data):
        return None
    named = {own.name: own for own in data}
    return named if len(named) == len(data) else None


def _columns(data: Any, notices: list[Notice]) -> tuple[list[_Column], Any]:
    """The data's columns, and its index if it has one."""
    if _is_pandas(data, "Series"):
        return [_Column(_UNNAMED if data.name is None else data.name, data)], data.index
    if _is_pandas(data, "DataFrame"):
        return [_Column(*item) for item in data.items()], data.index
    if isinstance(data, Mapping):
        return _of_mapping(data)
    if isinstance(data, np.ndarray):
        return _of_array(np.asarray(data) if isinstance(data, np.matrix) else data, notices), None
    if hasattr(data, "to_pandas"):  # Arrow, polars and xarray, whose names and dates an array would lose
        return _columns(data.to_pandas(), notices)
    if _is_one_value(data) or isinstance(data, Set):
        raise _refusal(
            f"The data is of the type {type(data).__name__}. Give a pandas Series or DataFrame, an array, a "
            "list, a dict of series, or a file's path."
        )
    if named := _by_their_names(data):
        return _of_mapping(named)
    if len(data) and not _is_one_value(next(iter(data))):
        raise _refusal(
            "A list of lists may hold series or rows. Give a dict of series by name, or a 2-D array with a "
            "column for each series."
        )
    return [_Column(_UNNAMED, data)], None


def _numbers(values: Any) -> Array | None:
    """As floats, with NaN where one is missing. None for text, dates, categories and booleans."""
    if str(getattr(values, "dtype", "")) == "category":
        return None
    kind = getattr(getattr(values, "dtype", None), "kind", "O")
    if kind in "iuf":
        if isinstance(values, np.ma.MaskedArray):
            return np.where(np.ma.getmaskarray(values), np.nan, np.asarray(values, float))
        if not isinstance(values.dtype, np.dtype):  # pandas' nullable types
            return np.asarray(values.to_numpy(dtype=float, na_value=np.nan))
        return np.asarray(values, float)
    if kind != "O":
        return None
    listed, absent = list(values), {type(None), type(getattr(sys.modules.get("pandas"), "NA", None))}
    kinds = set(map(type, listed))
    if not all(issubclass(own, Number) and not issubclass(own, bool | complex) for own in kinds - absent):
        return None
    try:
        return np.array(
            [np.nan if type(own) in absent else own for own in listed] if kinds & absent else listed, float
        )
    except (TypeError, ValueError, OverflowError):
        return None


def _not_numbers(column: _Column) -> Error:
    odd = (
        f": position {row + 1:,} holds {str(own)[:40]!r}, of the type {type(own).__name__}"
        for row, own in enumerate(column.values)
        if own is not None and _numbers([own]) is None
    )
    cure = "Convert it, as pandas.to_numeric does."
    return _refusal(f"{_name(column.key)!r} is not numeric{next(odd, '')}. {cure}")


def _find(columns: list[_Column], wanted: Any, option: str) -> list[_Column]:
    found = [own for own in columns if own.key == wanted or _name(own.key) == wanted]
    if not found:
        choices = _listed([_name(own.key) for own in columns])
        message = f"`{option}` is {wanted!r}, which the data does not have. Choose from {choices}."
        raise Error(message, field=option)
    return found


def _labelled(values: Any, read: Reader, source: str) -> Dates:
    listed = values.tolist() if hasattr(values, "tolist") else list(values)
    return dates.typed(values) or dates.split({"year": listed}) or dates.written(listed, read, source)


def _of_index(index: Any, read: Reader) -> Dates | None:
    """None for an index that only numbers the rows."""
    if index is None or not len(index):
        return None
    if _is_pandas(index, "MultiIndex"):
        parts = {str(name).lower(): index.get_level_values(at) for at, name in enumerate(index.names)}
        if parts.keys() <= set(_PARTS) and (found := dates.split(parts)):
            return found
        raise Error(
            "The rows have a MultiIndex, as a panel does. Give each series a column, with the dates alone in "
            "the index, as `unstack` does.",
            field="labels",
        )
    if _is_pandas(index, "Index") and index.dtype.kind in "iu" and index.name is None and not index.hasnans:
        low, high = int(index.min()), int(index.max())
        years = low in _LIKELY_YEARS and high in _LIKELY_YEARS
        if not years and not all(_PACKED_DATE.fullmatch(str(own)) for own in index):
            return None
    return _labelled(index, read, "the index")


def _suggests_dates(key: Hashable, values: Any) -> bool:
    first = next(iter(values), None)
    return bool(_TIME_NAME.fullmatch(_name(key)) or (isinstance(first, str) and _DATE_TEXT.fullmatch(first)))


def _of_columns(columns: list[_Column], read: Reader) -> tuple[Dates | None, list[_Column]]:
    """The dates that some of the columns hold, and which those are."""
    for column in sorted(columns, key=lambda own: not _TIME_NAME.fullmatch(_name(own.key))):
        is_duration = getattr(getattr(column.values, "dtype", None), "kind", None) == "m"
        if not is_duration and (found := dates.typed(column.values)):
            return found, [column]
    parts = {name: own for own in columns if (name := _name(own.key).lower()) in _PARTS}
    if len(parts) > 1 and (found := dates.split({name: own.values for name, own in parts.items()})):
        return found, list(parts.values())
    # Text goes first: beside dates such as 1990Q1, a column of years is no more than a part of them.
    texts = [own for own in columns if len(own.values) and isinstance(next(iter(own.values)), str)]
    for column in (*texts, *columns):
        named = _TIME_NAME.fullmatch(_name(column.key))
        if _suggests_dates(column.key, column.values):
            found = _labelled(column.values, read, f"the column {_name(column.key)!r}")
            if named or all(own["code"] != "order_unchecked" for own in found.notices):
                return found, [column]
    return None, []


def _row_number_notices(index: Any) -> list[Notice]:
    """Row numbers are no dates, but they show rows that a filter or `dropna` took out, or a shuffle."""
    steps = np.diff(np.asarray(index, np.int64)) if index is not None else np.array([])
    if (steps < 0).any():
        message = "The index of row numbers is out of order. The rows were taken as they stand, oldest first."
        return [notice("order_unchecked", message)]
    if steps.size and (jumps := np.flatnonzero(steps > steps.min())).size:
        message = (
            f"The index jumps from {index[jumps[0]]} to {index[jumps[0] + 1]}. The tests take the "
            "observations as evenly spaced; check that none is missing."
        )
        return [notice("date_gap", message)]
    return []


def _dating(
    columns: list[_Column], spare: list[_Column], index: Any, options: dict[str, Any], read: Reader
) -> tuple[Dates | None, list[_Column]]:
    """The dates: those that the options name, or else the index's, or else those in the `spare` columns."""
    labels, label_column = options.pop("labels", None), options.pop("label_column", None)
    if labels is not None and label_column is not None:
        raise Error("Give `labels` or `label_column`, not both.", field="labels")
    if labels is not None:
        if _is_one_value(labels):
            raise Error("`labels` should be a list, with one for each value.", field="labels")
        return _labelled(labels, read, "`labels`"), []
    if label_column is not None:
        column = _find(columns, label_column, "label_column")[0]
        return _labelled(column.values, read, f"the column {_name(column.key)!r}"), [column]
    if index is not None and not _is_pandas(index, "MultiIndex"):
        if found := dates.typed(index):
            return found, []
        if _suggests_dates(getattr(index, "name", None), index):
            return _of_index(index, read), []
    found, used = _of_columns(spare, read) if len(columns) > 1 else (None, [])
    return (found, used) if found else (_of_index(index, read), [])


def _without(columns: list[_Column], others: list[_Column]) -> list[_Column]:
    unwanted = set(map(id, others))
    return [own for own in columns if id(own) not in unwanted]


def _require_one_calendar(data: Any, index: Any, read: Reader) -> None:
    """Series that are tested together are matched by their dates, and never by the numbers of their rows."""
    parts = data.values() if isinstance(data, Mapping) else data if isinstance(data, list | tuple) else ()
    realigned = any(_is_pandas(own, "Series") and not own.index.equals(index) for own in parts)
    if realigned and _of_index(index, read) is None:
        raise _refusal(
            "The series have different row numbers and no dates, so their values cannot be matched. Give "
            "each its dates as its index, or put them in one DataFrame."
        )


def _in_equations(key: Hashable) -> str:
    """A column's number would read as a coefficient."""
    return f"column {key}" if isinstance(key, int | np.integer) else _name(key)


def _name_the_system(out: Posted, options: dict[str, Any]) -> None:
    names = {
        name: name if _in_equations(key) in out.series else _in_equations(key)
        for name, key in out.keys.items()
    }
    out.series, out.keys = {names[name]: values for name, values in out.series.items()}, {}
    if (dependent := options.get("dependent")) is not None:
        options["dependent"] = names.get(_name(dependent), _name(dependent))


def posted(data: Any, options: dict[str, Any], read: Reader, together: bool = False) -> Posted:
    """Takes `column`, `label_column` and `labels` out of the options, and rewrites `start` and `end`.

    With `together`, the series are for one test on them all.
    """
    out, data = Posted(), list(data) if isinstance(data, Iterator) else data
    columns, index = _columns(data, out.notices)
    if together:
        _require_one_calendar(data, index, read)
    picked: list[_Column] = []
    if (wanted := options.pop("column", None)) is not None:
        one = _is_one_value(wanted) or any(isinstance(wanted, tuple) and own.key == wanted for own in columns)
        found = (own for name in ([wanted] if one else wanted) for own in _find(columns, name, "column"))
        picked = list({id(own): own for own in found}.values())
        if not picked:
            raise Error("`column` is an empty list. Name a series, or leave it out.", field="column")
    when, used = _dating(columns, _without(columns, picked), index, options, read)
    out.notices += when.notices if when else _row_number_notices(index)
    if options.get("missing") == "longest" and any(own["code"] == "date_gap" for own in out.notices):
        raise Error(
            "Some rows are absent, so the longest unbroken stretch cannot be told. Put them in as NaN, as "
            "`asfreq` or `reindex` does.",
            field="missing",
        )
    for name in ("start", "end"):
        if options.get(name) is not None:
            options[name] = (when.bound if when else dates.file_bound)(options[name], name == "end")
    out.labels = when.labels if when else None
    _add_series(out, picked or _without(columns, used), columns, when, must_be_numeric=bool(picked))
    if together:
        _name_the_system(out, options)
    return out


def _add_series(
    out: Posted, chosen: list[_Column], columns: list[_Column], when: Dates | None, must_be_numeric: bool
) -> None:
    places = {id(own): place for place, own in enumerate(columns, 1)}
    counts, skipped = Counter(_name(own.key) for own in chosen), []
    for column in chosen:
        key, name, values = column.key, _name(column.key), _numbers(column.values)
        if values is None:
            if must_be_numeric or len(chosen) == 1:
                raise _not_numbers(column)
            skipped.append(name)
            continue
        if when and len(when.labels) != values.size:
            message = f"There are {len(when.labels):,} labels for the {values.size:,} values of {name!r}."
            raise Error(f"{message} Give one for each.", field="labels")
        while name in out.series or counts[name] > 1:
            key = name = f"{name} (column {places[id(column)]})"
        if when and when.rows is not None:
            values = values[when.rows]
        listed: list[float | None] = values.tolist()
        for row in np.flatnonzero(np.isnan(values)).tolist():
            listed[row] = None
        out.series[name], out.keys[name] = listed, key
    if not out.series:
        raise _refusal(
            f"There is no numeric column to test{f' among {_listed(skipped)}' if skipped else ''}."
        )
    if skipped:
        message = f"Not tested, since they are not numeric: {_listed(skipped)}."
        out.notices.append(notice("columns_skipped", message))
