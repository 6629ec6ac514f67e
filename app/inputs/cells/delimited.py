"""CSV, TSV and plain columns of numbers, as a grid."""

import csv
import re
from collections.abc import Iterator

from app.errors import InvalidFile
from app.inputs.cells.decoding import decode
from app.inputs.cells.delimiters import find_delimiter, split_line
from app.inputs.cells.grid import MAX_CELLS, Grid, Row, check_size, too_many_values
from app.inputs.notation.cell import Cell
from app.inputs.notation.kinds import Kind, kind_of
from app.inputs.options import FileOptions
from app.notices import Notice

_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " ", "none": None}
_DECLARATION = re.compile(r'"?sep=([^\w"\n])"?[,;\t ]*', re.IGNORECASE)
_MOST_HEADER_LINES = 60
_MOST_LINES = 1_100_000
"""A spreadsheet may write all of its 1,048,576 rows, though most are blank."""


def read_delimited(content: bytes, options: FileOptions, warnings: list[Notice]) -> Grid:
    text = decode(content, options.encoding, warnings)
    if text.count("\n") > _MOST_LINES:
        raise too_many_values()
    lines = text.split("\n")
    del text
    if declared := _DECLARATION.fullmatch(lines[0]):
        lines[0] = ""
    if options.delimiter:
        delimiter = _DELIMITERS[options.delimiter]
    elif declared:
        delimiter = declared[1]
    else:
        filled = [line for line in lines if line.strip(" \t,;|") and not line.isspace()]
        delimiter = find_delimiter(filled, options.decimal)

    longest = max(lines, key=len)
    if delimiter and len(longest) > MAX_CELLS:
        check_size(1, longest.count(delimiter))
    rows: list[Row] = []
    width, after_blank = 0, False
    for number, fields in _records(lines, delimiter):
        if not any(fields):
            after_blank = True
            continue
        if fields[0].startswith("#") and not rows:
            fields = _uncommented(fields, delimiter)
        cells: list[Cell] = [*fields]
        rows.append(Row(number, cells, after_blank))
        after_blank = False
        if len(cells) > width or len(rows) % 100 == 0:
            width = max(width, len(cells))
            check_size(len(rows), width)
    return Grid(rows, delimiter)


def _uncommented(fields: list[str], delimiter: str | None) -> list[str]:
    """NumPy writes its header as a comment."""
    if fields[0].startswith("# ") and kind_of(fields[0][2:]) is Kind.TEXT:
        return [fields[0][2:].strip(), *fields[1:]]
    return fields[1:] if fields[0] == "#" and fields[1:] and delimiter == " " else fields


def _records(lines: list[str], delimiter: str | None) -> Iterator[tuple[int, list[str]]]:
    if delimiter is None or delimiter == " ":
        for number, line in enumerate(lines, 1):
            fields = split_line(line, delimiter)
            if delimiter and number < min(len(lines), _MOST_HEADER_LINES):
                fields = _aligned_names(line, lines[number]) or fields
            yield number, fields
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for fields in reader:
            # A quoted name may span lines. A stray quote also does, and swallows observations.
            if any(_is_data_line(line, delimiter) for line in lines[number : reader.line_num]):
                raise _stray_quote(number)
            yield number, [field.strip() for field in fields]
            number = reader.line_num + 1
    except csv.Error:
        raise _stray_quote(number) from None


def _aligned_names(line: str, below: str) -> list[str] | None:
    """Names with spaces in them, in a table whose columns are further apart than its words."""
    names = re.split(r"\s{2,}", line.strip())
    fits = len(names) == len(split_line(below, " ")) > 1 and '"' not in line
    return names if fits and all(kind_of(name) is Kind.TEXT and name[0].isalpha() for name in names) else None


def _is_data_line(line: str, delimiter: str) -> bool:
    return any(kind_of(field.strip()) in (Kind.NUMBER, Kind.DATE) for field in line.split(delimiter, 50))


def _stray_quote(number: int) -> InvalidFile:
    return InvalidFile(
        f'A field at line {number} opens a quote (") that runs on over the lines below, or is far too long. '
        "Close or remove the quote."
    )
