"""Opening a workbook, in the child process."""

import io
import re
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_ENOUGH_NUMBERS = 20
_PERIOD = re.compile(r"[12]\d{3}(-\d\d){0,2}")
"""Eurostat lists its periods on a sheet of their own, ahead of the data."""


def _cell(value: object) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()  # dates print in ISO form


def _spells_number(text: str) -> bool:
    return text[-1:].isdigit() and not any(map(str.isalpha, text)) and not _PERIOD.fullmatch(text)


def _count_numbers(sheet: CalamineSheet) -> int:
    """How many cells hold numbers, stored as such or as text, up to `_ENOUGH_NUMBERS`."""
    count = 0
    for row in sheet.iter_rows() if sheet.height else ():
        for cell in map(_cell, row):
            count += isinstance(cell, float) or _spells_number(cell)
        if count >= _ENOUGH_NUMBERS:
            return _ENOUGH_NUMBERS
    return count


def read(content: bytes, wanted: str | None, most_cells: int) -> dict[str, Any]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except PasswordError:
        return {"failure": "password"}
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    others: list[str] = []
    if wanted is None:
        shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
        counts = {}
        for name in shown:
            counts[name] = _count_numbers(book.get_sheet_by_name(name)) if len(shown) > 1 else 0
        name = max(shown, key=counts.__getitem__)
        others = [other for other in shown if other != name and counts[other]]
    else:
        matches = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        if not matches:
            return {"failure": "sheet", "names": names}
        name = wanted if wanted in matches else matches[0]
    sheet = book.get_sheet_by_name(name)
    if sheet.height * sheet.width > most_cells:
        return {"failure": "size"}
    rows = [[_cell(value) for value in row] for row in sheet.to_python()]
    return {"name": name, "others": others, "top": sheet.start[0] if sheet.start else 0, "rows": rows}
