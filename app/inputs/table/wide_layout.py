"""The wide layout: a row for each series, and dates across the top."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from app.errors import InvalidFile
from app.inputs.cells import Grid, Row
from app.inputs.notation import names, numeric_dates
from app.inputs.notation.cell import Cell, text_of
from app.inputs.notation.kinds import Kind, kind_of, spread
from app.inputs.notation.phrases import quote_all
from app.inputs.notation.stamps import parse_stamp
from app.inputs.options import FileOptions
from app.inputs.table.alignment import check_alignment
from app.inputs.table.table import Table, skipped_rows
from app.notices import Notice

_PREFIX = re.compile(r"(?:x|y|yr|_)(?=[12]\d{3})", re.IGNORECASE)  # R and Stata names cannot be numbers
_YEAR = re.compile(r"[12]\d{3}")
_MOST_NAME_COLUMNS = 30
_MOST_TITLE_ROWS = 60


def read_wide(grid: Grid, options: FileOptions, warnings: list[Notice]) -> Table | None:
    """The table turned on its side, or None if the file is not wide."""
    forced = options.layout == "wide"
    for index, row in enumerate(grid.rows[:_MOST_TITLE_ROWS]):
        if index + 2 < len(grid.rows) and (joined := _years_over_parts(row, grid.rows[index + 1])):
            row, grid = joined, replace(grid, rows=[*grid.rows[:index], joined, *grid.rows[index + 2 :]])
        span = _dates_across(row)
        if span and index + 1 < len(grid.rows) and (forced or _heads_wide_table(grid, index, span)):
            return _transpose(grid, index, span, options, warnings)
        if sum(kind_of(cell) is Kind.NUMBER for cell in row.cells[:100]) >= 3:
            break
    single_row = len(grid.rows) == 1 and len(grid.rows[0].cells) > 2
    return _without_dates(grid, options, warnings) if forced or single_row else None


def _label(cell: Cell) -> str:
    text = names.tidy(cell)
    return text[prefix.end() :] if (prefix := _PREFIX.match(text)) else text


def _years_over_parts(upper: Row, lower: Row) -> Row | None:
    """A header on two rows, with years above quarters or months, as one row."""
    years = [text_of(upper.at(index)) for index in range(len(lower.cells))]
    start = next((i for i, text in enumerate(years[:_MOST_NAME_COLUMNS]) if _YEAR.fullmatch(text)), None)
    if start is None or not all(_YEAR.fullmatch(text) for text in years[start:] if text):
        return None
    texts = [text_of(cell) for cell in lower.cells[start:]]
    while texts and not texts[-1]:
        texts.pop()
    found = numeric_dates.parts_of_year(texts, "") if len(texts) > 4 else None
    if found is None or any((b - a) % found[1] not in (1, found[1] - 1) for a, b in pairwise(found[0])):
        return None
    cells, year = [upper.at(index) or lower.cells[index] for index in range(start)], ""
    for above, part in zip(years[start:], found[0], strict=False):
        year = above or year
        cells.append(f"{year}Q{part}" if found[1] == 4 else f"{year}-{part:02}")
    repeated = len(set(years[start:]) - {""}) < len(texts) / 2
    return lower._replace(cells=cells) if repeated else None


def _dates_across(row: Row) -> range | None:
    """The columns from the row's first date to its last."""
    lead = [_label(cell) for cell in row.cells[:_MOST_NAME_COLUMNS]]
    start = next(
        (i for i, text in enumerate(lead) if parse_stamp(text) or kind_of(text) is Kind.NUMBER), None
    )
    if start is None:
        return None
    texts = [_label(cell) for cell in row.cells[start:]]
    dated = [i for i, text in enumerate(texts) if parse_stamp(text) or kind_of(text) is Kind.NUMBER]
    found = [texts[i] for i in dated]
    if len(set(found)) < 3 or len(found) < 0.8 * (dated[-1] + 1):
        return None
    plain = all(kind_of(text) is Kind.NUMBER for text in found)
    years = all(text.isdecimal() and parse_stamp(text) for text in found)
    written = sum(parse_stamp(text) is not None for text in found) >= 0.9 * len(found)
    if years or (numeric_dates.recognise(found) if plain else written):
        return range(start, start + dated[-1] + 1)
    return None


def _heads_wide_table(grid: Grid, index: int, span: range) -> bool:
    """Rule out a long table, whose details or first values happen to look like dates."""
    header, below = grid.rows[index], spread(grid.rows[index + 1 :], 30)
    if any(
        2 * sum(kind_of(row.at(i)) is Kind.DATE for row in below) > len(below) for i in range(span.start + 1)
    ):
        return False
    labels = [_label(header.cells[i]) for i in span]
    if any(kind_of(label) is Kind.DATE for label in labels) or numeric_dates.recognise(labels):
        first = [text_of(row.at(0)) for row in grid.rows[index + 1 : index + 200]]
        return span.start == 0 or not numeric_dates.recognise(first)
    # Uneven years head a wide table only if the rows below are named and do not hold years too.
    named = span.start > 0 and all(kind_of(row.at(0)) is Kind.TEXT for row in below)
    return named and _dates_across(grid.rows[index + 1]) is None


def _transpose(grid: Grid, index: int, span: range, options: FileOptions, warnings: list[Notice]) -> Table:
    header, rows = grid.rows[index], grid.rows[index + 1 :]
    if grid.delimiter and all(
        len(row.cells) == len(header.cells) + 1 and row.cells[-1] != "" for row in rows
    ):
        header = header._replace(cells=["", *header.cells])  # R's write.table
        span = range(span.start + 1, span.stop + 1)
    filled = [
        i for i, row in enumerate(rows) if any(cell != "" for cell in row.cells[span.start : span.stop])
    ]
    numeric = [
        i for i in filled if any(kind_of(c) is not Kind.TEXT for c in rows[i].cells[span.start :] if c != "")
    ]
    if not numeric:
        raise InvalidFile(f"There are dates across {grid.place(header.number)}, but no numbers below them.")
    body, footer = rows[: numeric[-1] + 1], rows[numeric[-1] + 1 :]
    check_alignment(grid, body, len(header.cells), warnings)
    if left_out := grid.rows[:index] + footer:
        warnings.append(skipped_rows(grid, left_out))
    if beyond := [names.tidy(cell) for cell in header.cells[span.stop :] if cell != ""]:
        message = f"Left out, since they are not headed by dates: {quote_all(beyond)}."
        warnings.append(Notice(code="columns_skipped", message=message))
    used = [i for i in span if header.cells[i] != "" or any(row.at(i) != "" for row in body)]
    return _table(grid, header, body, used, options)


def _without_dates(grid: Grid, options: FileOptions, warnings: list[Notice]) -> Table:
    """Rows of numbers under a header that is not dates, or under none."""
    numeric = [i for i, row in enumerate(grid.rows) if any(kind_of(c) is Kind.NUMBER for c in row.cells)]
    if not numeric:
        raise InvalidFile(f"No rows of numbers were found in {grid.title}. Add the data below the header.")
    first = numeric[0]
    top = [text_of(cell) for cell in grid.rows[first].cells if kind_of(cell) is Kind.NUMBER]
    if len(numeric) > 1 and numeric_dates.counts_rows(top):
        first += 1
    body = grid.rows[first : numeric[-1] + 1]
    width = max(len(row.cells) for row in body)
    header = grid.rows[first - 1] if first and len(grid.rows[first - 1].cells) == width else None
    if header and header.cells[-1] == "":
        header = None
    if left_out := [row for row in grid.rows[:first] + grid.rows[numeric[-1] + 1 :] if row is not header]:
        warnings.append(skipped_rows(grid, left_out))
    start = 0
    while start + 1 < width and 2 * sum(kind_of(row.at(start)) is Kind.TEXT for row in body) > len(body):
        start += 1
    header = header or Row(body[0].number, [*[""] * start, *map(str, range(1, width - start + 1))], False)
    return _table(grid, header, body, range(start, width), options)


def _table(grid: Grid, header: Row, body: list[Row], used: Sequence[int], options: FileOptions) -> Table:
    headings = ["", *_series_names(header, body, used[0], options.label_column)]
    rows = [header, *body]
    columns: list[Sequence[Cell]] = [[_label(header.at(i)) for i in used]]
    columns += ([row.at(i) for i in used] for row in body)
    return Table(
        headings,
        names.make_unique(headings, ["header", *(grid.place(row.number) for row in body)]),
        columns,
        lambda series, index: f"{grid.place(rows[series].number)}, column {used[index] + 1}",
        wide=True,
    )


def _series_names(header: Row, body: list[Row], count: int, wanted: str | None) -> list[str]:
    """From the columns left of the dates: the first that tells the rows apart, or as many as it takes."""
    columns = [[names.tidy(row.at(index)) for row in body] for index in range(count)]
    if wanted is not None:
        headings = [names.tidy(header.at(index)) for index in range(count)]
        return columns[names.find([wanted], headings, "label_column")[0]]
    worded = [column for column in columns if any(kind_of(text) is Kind.TEXT for text in column)] or columns
    for column in worded:
        if len(set(column)) == len(column):
            return column
    joined = [""] * len(body)
    for column in worded:
        longer = [" / ".join(filter(None, pair)) for pair in zip(joined, column, strict=True)]
        if len(set(longer)) > len(set(joined)):
            joined = longer
    return joined if any(joined) or not worded else worded[0]
