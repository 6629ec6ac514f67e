"""The usual layout: a column for each series, and a row for each observation."""

import re
from itertools import zip_longest

from app.errors import InvalidFile
from app.inputs.cells import Grid, Row
from app.inputs.notation import names, numeric_dates
from app.inputs.notation.cell import Cell, text_of
from app.inputs.notation.kinds import Kind, kind_of, spread
from app.inputs.table.alignment import check_alignment, has_split_number, usual_length
from app.inputs.table.body import Shape, find_body, find_shape
from app.inputs.table.table import Table, skipped_rows
from app.notices import Notice

_UNITS = re.compile(
    r"[(\[].*[)\]]|%.*|[$€£₺]|(units?|einheit|birim|per ?cent|prozent|yüzde|index|usd|eur|tl)"
    r"|(in )?(millions?|billions?|thousands?|bn|mn|mio|mrd|milyon|milyar)\b.*|\d{4} ?= ?100",
    re.IGNORECASE,
)
_DETAILS = re.compile(r"units?\b.*|einheit|birim|dimension|decimals|last update|source|frequency|stand vom")


def read_long(grid: Grid, warnings: list[Notice]) -> Table:
    shape = find_shape(grid)
    span = find_body(grid, shape)
    above, body = grid.rows[: span.start], grid.rows[span.start : span.stop]
    header = _find_header(grid, above, body, shape)
    headings = [names.tidy(cell) for cell in header.cells] if header else []
    if header and _omits_row_names(grid, header, body):
        headings.insert(0, "")
    check_alignment(grid, body, len(headings), warnings)
    if left_out := [row for row in above + grid.rows[span.stop :] if row is not header]:
        warnings.append(skipped_rows(grid, left_out))

    cells = zip_longest(*(row.cells for row in body), fillvalue="")
    pairs = zip_longest(headings, cells, fillvalue=None)
    kept: list[tuple[str, tuple[Cell, ...]]] = [
        (heading or "", column or ("",) * len(body))
        for heading, column in pairs
        if heading or (column and column.count("") < len(column))
    ]
    blanks = [grid.place(row.number) for row in body[1:] if row.after_blank]
    if len(body) > 2 and len(blanks) == len(body) - 1:  # the whole file is double-spaced
        blanks = []
    if blanks and len(kept) == 1:
        raise InvalidFile(
            f"The only column has a blank above {blanks[0]}, and no dates tell whether a value is missing "
            "there. Fill in the value, or delete the blank if none is missing."
        )
    headings = [heading for heading, _ in kept]
    return Table(
        headings,
        names.make_unique(headings, [f"column {index}" for index in range(1, len(kept) + 1)]),
        [column for _, column in kept],
        lambda _, row: grid.place(body[row].number),
        headed=header is not None,
        blanks=blanks,
    )


def _find_header(grid: Grid, above: list[Row], body: list[Row], shape: Shape) -> Row | None:
    """The row of names, which may have group names above it and units below."""
    length = usual_length(body)
    candidates = [row for row in above[-60:] if _can_name(grid, row, shape, length, body)]
    for row in reversed(candidates):
        if names.names_time(text_of(row.at(shape.key or 0))):
            return row
    worded = [
        row for row in candidates if shape.is_heading(row) or len(row.cells) == length - 1
    ] or candidates
    plain = [row for row in worded if not _gives_details(row, shape)]
    return (plain or worded)[-1] if worded else None


def _can_name(grid: Grid, row: Row, shape: Shape, length: int, body: list[Row]) -> bool:
    if grid.delimiter == " " and len(row.cells) not in (length, length - 1):
        return False  # a title, or names with spaces in them that cannot be matched to columns
    if _omits_row_names(grid, row, body):
        return True
    texts = [text_of(row.at(index)) for index in shape.values]
    if not names.names_time(text_of(row.at(shape.key or 0))) and any(
        kind_of(text) is Kind.NUMBER and not text.isdecimal() for text in texts
    ):
        return False
    named, filled = sum(map(bool, texts)), sum(cell != "" for cell in row.cells)
    if length > 1 and len(row.cells) == 1:
        return False
    return named > 0 and (2 * named > len(texts) or filled > 1)


def _gives_details(row: Row, shape: Shape) -> bool:
    texts = [text for index in shape.values if (text := text_of(row.at(index)))]
    if shape.key is not None and _DETAILS.fullmatch(names.fold(text_of(row.at(shape.key)))):
        return True
    repeated = len(texts) > 2 and len(set(texts)) == 1
    return repeated or 2 * sum(bool(_UNITS.fullmatch(text)) for text in texts) > len(texts)


def _omits_row_names(grid: Grid, header: Row, body: list[Row]) -> bool:
    """R's write.table gives the column of row names no field in the header."""
    sample = spread(body, 50)
    length = len(header.cells) + 1
    if grid.delimiter is None or any(len(row.cells) != length for row in sample):
        return False
    if all(row.cells[-1] == "" for row in sample):  # only a separator at the end of each line
        return False
    first, second = (
        [text_of(row.cells[index]) for row in body[:200] if len(row.cells) > 1] for index in (0, 1)
    )
    counted = numeric_dates.counts_rows(first)
    if grid.delimiter == "," and not counted and all(has_split_number(row.cells[1:]) for row in sample):
        return False
    if names.names_time(text_of(header.cells[0])):  # it heads the first column, unless the second is time
        return (
            kind_of(second[0]) in (Kind.DATE, Kind.TEXT)
            or numeric_dates.recognise(second) is not None
            or (counted and numeric_dates.recognise(second, "time") is not None)
            or (counted and numeric_dates.counts_rows(second))
        )
    whole = all(text.isdecimal() for text in first)
    return (whole or kind_of(first[0]) in (Kind.DATE, Kind.TEXT)) and len(set(first)) == len(first)
