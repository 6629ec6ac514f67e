"""Lists and ranges written as text, such as `0.1,0.2` and `0.1:0.9:0.1`, for a parameter that may repeat."""

import json
import re
from decimal import Decimal, DecimalException
from typing import cast

from pydantic import BeforeValidator, ValidationInfo

from app.runtime.errors import InvalidRequest

MOST_VALUES = 1000
TEXT_SCHEMA = {"type": "string", "pattern": "[,:]"}
HELP = "It may repeat, or be a list `A,B,C` or a range `FIRST:LAST:STEP`."


def _range(text: str, field: str) -> list[str]:
    """The arithmetic is decimal, so that 0.1:0.3:0.1 ends at exactly 0.3."""
    parts = text.split(":")
    try:
        first, last, step = map(Decimal, [*parts, "1"] if len(parts) == 2 else parts)
        steps = (last - first) / step
        whole = steps.is_finite() and steps >= 0 and steps == steps.to_integral_value()
    except (DecimalException, ValueError):
        whole = False
    if not whole:
        raise InvalidRequest(
            f"A range of {field} is FIRST:LAST:STEP, such as 0.1:0.9:0.1, and its steps must end at LAST.",
            field=field,
        )
    if steps >= MOST_VALUES:
        raise InvalidRequest(f"A range of {field} may have at most {MOST_VALUES:,} values.", field=field)
    return [str(first + index * step) for index in range(int(steps) + 1)]


def _expanded(entries: object, info: ValidationInfo) -> object:
    if not isinstance(entries, list):
        return entries
    values: list[object] = []
    for entry in entries:
        for part in entry.split(",") if isinstance(entry, str) else [entry]:
            if len(values) > MOST_VALUES:  # the field's own bound refuses it
                return values
            if not isinstance(part, str):
                values.append(part)
            else:
                values += _range(part, info.field_name or "") if ":" in part else [part.strip()]
    return values


def _number_or_text(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text


def _expanded_in_json(given: object, info: ValidationInfo) -> object:
    """JSON is read strictly, so what a list or a range holds must become numbers. Other text stays text."""
    values: list[object] = []
    for entry in given if isinstance(given, list) else [given]:
        if isinstance(entry, str) and re.search(TEXT_SCHEMA["pattern"], entry):
            values += map(_number_or_text, cast(list[str], _expanded([entry], info)))
        elif not isinstance(given, list):
            return given
        else:
            values.append(entry)
        if len(values) > MOST_VALUES:  # the field's own bound refuses it
            break
    return values


WITH_RANGES = BeforeValidator(_expanded)
WITH_RANGES_IN_JSON = BeforeValidator(_expanded_in_json)
