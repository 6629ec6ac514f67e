"""The child process that opens a workbook: a request on standard input, JSON on standard output.

calamine allocates whatever a workbook claims to need, and a failed allocation in Rust aborts the process
without an exception. So it runs here, under a memory limit. This file imports nothing from `app`.
"""

import contextlib
import io
import json
import sys
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_ENOUGH_NUMBERS = 20


def _limit_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):  # the limit is lower already, or not supported
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _cell(value: object) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()  # dates print in ISO form


def _count_numbers(sheet: CalamineSheet) -> int:
    """How many cells hold numbers, stored as such or as text, up to `_ENOUGH_NUMBERS`."""
    count = 0
    for row in sheet.iter_rows() if sheet.height else ():
        for cell in map(_cell, row):
            count += isinstance(cell, float) or (cell[-1:].isdigit() and not any(map(str.isalpha, cell)))
        if count >= _ENOUGH_NUMBERS:
            return _ENOUGH_NUMBERS
    return count


def _read(content: bytes, wanted: str | None, most_cells: int) -> dict[str, Any]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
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


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    _limit_memory(request["memory"])
    try:
        answer = json.dumps(_read(sys.stdin.buffer.read(), request["sheet"], request["cells"]))
    except PasswordError:
        answer = json.dumps({"failure": "password"})
    except MemoryError:
        answer = json.dumps({"failure": "size"})
    except BaseException as error:  # Rust's panics do not derive from Exception
        answer = json.dumps({"failure": "size" if "limit exceeded" in str(error) else "damaged"})
    sys.stdout.write(answer)


if __name__ == "__main__":
    main()
