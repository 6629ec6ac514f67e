"""Finding a header of dates across the top."""

import re
from itertools import pairwise

from app.inputs.cells import Row
from app.inputs.notation import names, numeric_dates
from app.inputs.notation.cell import Cell, text_of
from app.inputs.notation.kinds import Kind, kind_of, spread
from app.inputs.notation.roles import Role, role_of
from app.inputs.notation.stamps import parse_stamp

_PREFIX = re.compile(r"(?:x|y|yr|_)(?=[12]\d{3})", re.IGNORECASE)  # R and Stata names cannot be numbers
_YEAR = re.compile(r"[12]\d{3}")
_MOST_NAME_COLUMNS = 60


def date_label(cell: Cell) -> str:
    text = names.tidy(cell)
    return text[prefix.end() :] if (prefix := _PREFIX.match(text)) else text


def years_over_parts(upper: Row, lower: Row) -> Row | None:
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


def dates_across(row: Row) -> range | None:
    """The columns from the row's first date to its last."""
    lead = [date_label(cell) for cell in row.cells[:_MOST_NAME_COLUMNS]]
    start = next(
        (i for i, text in enumerate(lead) if parse_stamp(text) or kind_of(text) is Kind.NUMBER), None
    )
    if start is None:
        return None
    texts = [date_label(cell) for cell in row.cells[start:]]
    dated = [i for i, text in enumerate(texts) if parse_stamp(text) or kind_of(text) is Kind.NUMBER]
    found = [texts[i] for i in dated]
    blanks = texts[: dated[-1]].count("")
    flagged = blanks if blanks < len(found) <= blanks + 2 else 0  # a column for flags after each date
    if len(set(found)) < 3 or len(found) < 0.8 * (dated[-1] + 1 - flagged):
        return None
    plain = all(kind_of(text) is Kind.NUMBER for text in found)
    years = all(text.isdecimal() and parse_stamp(text) for text in found)
    written = sum(parse_stamp(text) is not None for text in found) >= 0.9 * len(found)
    if years or (numeric_dates.recognise(numeric_dates.without_years(found)) if plain else written):
        return range(start, start + dated[-1] + 1)
    return None


def heads_another_table(row: Row, header: Row, span: range) -> bool:
    """Whether a row below a wide table's header holds dates again, and not the values of a series."""
    first = next((cell for cell in row.cells[span.start : span.start + 3] if cell != ""), "")
    if not parse_stamp(date_label(first)) or not (own := dates_across(row)):
        return False
    labels = [date_label(row.cells[i]) for i in own if row.cells[i] != ""]
    if all(kind_of(label) is Kind.DATE for label in labels):
        return True
    timeline = numeric_dates.recognise(labels)
    same_corner = all(row.at(index) == header.at(index) for index in range(span.start))
    return timeline is not None and (same_corner or row.after_blank or timeline.usual_step()[1] == 1)


def heads_wide_table(header: Row, rows: list[Row], span: range) -> bool:
    """Rule out a long table, whose details or first values happen to look like dates."""
    below = spread(rows, 30)
    leading = [i for i in range(span.start + 1) if role_of(text_of(header.at(i))) is not Role.DETAIL]
    if any(2 * sum(kind_of(row.at(i)) is Kind.DATE for row in below) > len(below) for i in leading):
        return False
    # A row of values near 2000 can pass for years, but then the real dates run down one of its columns.
    down = ([text_of(row.at(i)) for row in [header, *rows[:9]]] for i in span[:3])
    if len(rows) > 4 and any(map(numeric_dates.recognise, down)):
        return False
    labels = [date_label(header.cells[i]) for i in span if header.cells[i] != ""]
    if any(kind_of(label) is Kind.DATE for label in labels) or numeric_dates.recognise(labels):
        first = [text_of(row.at(0)) for row in rows[:199]]
        return span.start == 0 or not numeric_dates.recognise(first)
    # Uneven years head a wide table only if the rows below are named and do not hold years too.
    named = span.start > 0 and all(kind_of(row.at(0)) is Kind.TEXT for row in below)
    return named and dates_across(rows[0]) is None
