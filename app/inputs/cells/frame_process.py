"""Opening a Stata or Parquet file, in the child process."""

import io
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import pandas as pd

_Column = list[str | float]
_STATA_PERIODS = {1: "{year}", 2: "{year}H{part}", 4: "{year}Q{part}", 12: "{year}-{part:02}"}


def read(content: bytes, kind: str, most_rows: int, most_cells: int) -> dict[str, Any]:
    columns = _stata(content, most_cells) if kind == "Stata" else _parquet(content, most_rows, most_cells)
    return {"columns": columns}


def _cell(value: object) -> str | float:
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime):
        midnight = value.time() == datetime.min.time()
        return date(value.year, value.month, value.day).isoformat() if midnight else value.isoformat(" ")
    return (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()


def _cells(column: Any) -> _Column:
    absent = column.isna().tolist()
    return ["" if gap else _cell(value) for value, gap in zip(column.tolist(), absent, strict=True)]


def _parquet(content: bytes, most_rows: int, most_cells: int) -> list[_Column]:
    from pyarrow import parquet

    file = parquet.ParquetFile(io.BytesIO(content), pre_buffer=False)
    rows = file.metadata.num_rows
    if rows > most_rows or rows * file.metadata.num_columns > most_cells:
        raise MemoryError
    frame = file.read(use_threads=False).to_pandas(use_threads=False)
    index = frame.index
    counts_rows = isinstance(index, pd.RangeIndex) and index.start == 0 and index.name is None
    levels = [] if counts_rows else [index.get_level_values(level) for level in range(index.nlevels)]
    columns = [*((level.name, level) for level in levels), *frame.items()]
    return [[_name(name), *_cells(column)] for name, column in columns]


def _name(name: object) -> str:
    if isinstance(name, tuple):
        return " ".join(map(_name, name)).strip()
    return "" if name is None else str(_cell(name) if isinstance(name, datetime) else name).strip()


def _stata(content: bytes, most_cells: int) -> list[_Column]:
    """Stata stores dates and coded names as numbers, so it is read both as stored and as shown."""
    stored = pd.read_stata(io.BytesIO(content), convert_dates=False, convert_categoricals=False)
    if stored.size > most_cells:
        raise MemoryError
    try:
        shown = pd.read_stata(io.BytesIO(content))
    except ValueError:  # two codes share a label
        shown = pd.read_stata(io.BytesIO(content), convert_categoricals=False)
    return [[str(name), *_stata_cells(stored[name], shown[name])] for name in stored.columns]


def _stata_cells(stored: Any, shown: Any) -> _Column:
    if isinstance(shown.dtype, pd.CategoricalDtype):  # a few labelled values do not make a column text
        return _cells(shown if all(isinstance(name, str) for name in shown.cat.categories) else stored)
    if shown.dtype.kind == "M" and shown.notna().any():
        for per_year, form in _STATA_PERIODS.items():  # counted from 1960, except that years are themselves
            year, part = shown.dt.year, (shown.dt.month - 1) * per_year // 12
            count = year if per_year == 1 else (year - 1960) * per_year + part
            if (count == stored)[shown.notna()].all():
                pairs = zip(year.tolist(), part.tolist(), strict=True)
                return ["" if y != y else form.format(year=int(y), part=int(p) + 1) for y, p in pairs]
    return _cells(shown)
