"""A stacked panel in a DataFrame as a CSV file, whose groups the service's reader tells apart."""

import sys
from typing import Any

_DATE_PARTS = {"year", "quarter", "month", "day"}
_AS_WRITTEN = {"delimiter": "comma", "decimal": "point", "encoding": "utf-8", "layout": "long"}


def panel_file(data: Any, options: dict[str, Any]) -> bytes | None:
    """None unless `group` is given, or the rows have a MultiIndex that is more than a date in parts.

    The options gain those that read the file as it was written.
    """
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(data, pandas.DataFrame):
        return None
    index = data.index
    stacked = index.nlevels > 1 and not {str(name).lower() for name in index.names} <= _DATE_PARTS
    if not stacked and options.get("group") is None:
        return None
    levels = [index.get_level_values(at) for at in range(index.nlevels)]
    dated = [isinstance(own, pandas.DatetimeIndex | pandas.PeriodIndex) for own in levels]
    names = [
        ("date" if is_dated else f"level_{at}") if own.name is None else own.name
        for at, (own, is_dated) in enumerate(zip(levels, dated, strict=True))
    ]
    numbers_rows = names == ["level_0"] and index.dtype.kind in "iu" and not 1600 <= index.min() <= 2200
    options.update(_AS_WRITTEN)
    text: str = data.to_csv(index=not numbers_rows, index_label=names)
    return text.encode(errors="replace")
