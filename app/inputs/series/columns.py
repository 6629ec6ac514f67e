"""Choosing a table's series, and giving each its values or its error."""

from collections.abc import Collection, Sequence
from functools import partial

from app.errors import InvalidFile, InvalidRequest, MissingValue, TooLarge
from app.inputs.dataset import Column
from app.inputs.notation.cell import text_of
from app.inputs.notation.phrases import quote, quote_all
from app.inputs.series.values import Mark, Reading, UnreadableCell, crosses_a_thousand, read_cells, values_of
from app.inputs.table.table import Table
from app.limits import MAX_SERIES
from app.notices import Notice

_WITNESSES = 100
"""Columns that are read, though not asked for, since they may prove the decimal mark."""


class _Ambiguous(UnreadableCell):
    pass


def read_columns(
    table: Table,
    asked: Sequence[int],
    labels: Collection[int],
    stated: Mark | None,
    semicolons: bool,
    warnings: list[Notice],
) -> list[Column]:
    """The series that were asked for, or else every numeric one, in the file's order of observations."""
    others = [index for index in range(len(table.columns)) if index not in labels]
    for index in asked:
        if index in labels:
            raise InvalidRequest(
                f"{quote(table.names[index])} holds the dates or labels, which are never tested. "
                f"Choose from {quote_all([table.names[other] for other in others], 30)}.",
                field="column",
            )
    if len(asked or others) > 2 * MAX_SERIES:  # too many even if half turn out to be empty
        raise _too_many_series(len(asked or others))
    needed = {*asked, *others[:_WITNESSES]} if asked else others
    readings = {index: read_cells(table.columns[index], stated) for index in needed}
    chosen = _choose(table, asked, readings, warnings)
    marks = {reading.mark for reading in readings.values() if reading.mark}
    shared = marks.pop() if len(marks) == 1 else None

    columns, assumed, ambiguous = [], [], []
    for index in chosen:
        name, reading = table.names[index], readings[index]
        nothing: list[float | None] = [None] * len(reading.cells)
        if reading.content == "nothing":
            error = MissingValue(f"{quote(name)} has no values. Fill it in or leave it out.")
            columns.append(Column(name, nothing, error))
            continue
        try:
            mark = stated or reading.mark or shared
            if mark is None:
                mark, sure = _guess_mark(table, index, reading, semicolons)
                assumed += [] if sure else [name]
            columns.append(Column(name, values_of(reading, mark, partial(table.place, index))))
        except UnreadableCell as problem:
            columns.append(Column(name, nothing, InvalidFile(f"{quote(name)} {problem}")))
            ambiguous += [f"{quote(name)} {problem}"] if isinstance(problem, _Ambiguous) else []
    if len(ambiguous) == len(columns):
        raise InvalidFile(ambiguous[0])

    if assumed:
        message = (
            f"Nothing in the file proves whether a mark before three digits is a decimal mark in "
            f"{quote_all(assumed)}. It was taken as one, unless the values pass from 999 to four digits. "
            "If that is wrong, set `decimal`."
        )
        warnings.append(Notice(code="decimal_assumed", message=message))
    if bracketed := [table.names[index] for index in chosen if readings[index].bracketed]:
        message = f"Numbers in parentheses were read as negative in {quote_all(bracketed)}."
        warnings.append(Notice(code="parentheses_negative", message=message))
    return columns


def _choose(
    table: Table, asked: Sequence[int], readings: dict[int, Reading], warnings: list[Notice]
) -> Sequence[int]:
    chosen = asked or [index for index, reading in readings.items() if reading.content == "numbers"]
    if len(chosen) > MAX_SERIES:
        raise _too_many_series(len(chosen))
    if not chosen:
        raise InvalidFile(
            f"There is no numeric column to test: {quote_all(table.names)} "
            f"{'holds' if len(table.names) == 1 else 'hold'} dates, row numbers, text or nothing. "
            "Add the series, or set `delimiter` or `sheet` if the wrong one was used."
        )
    for content, reason in (("text", "hold text rather than numbers"), ("nothing", "hold no values")):
        if not asked and (skipped := [table.names[i] for i, r in readings.items() if r.content == content]):
            message = f"Not tested, since they {reason}: {quote_all(skipped)}."
            warnings.append(Notice(code="columns_skipped", message=message))
    return chosen


def _too_many_series(count: int) -> TooLarge:
    return TooLarge(
        f"There are {count:,} series, over the limit of {MAX_SERIES:,}. "
        "Pick some with `column`, or split the file."
    )


def _guess_mark(table: Table, index: int, reading: Reading, semicolons: bool) -> tuple[Mark, bool]:
    """The decimal mark of a column when no cell of the file proves it, and whether that is beyond doubt."""
    row = reading.doubtful
    if row is None:
        return "point", True
    example = text_of(reading.cells[row])
    commas = "," in example
    if crosses_a_thousand(reading):
        return ("point" if commas else "comma"), commas
    if semicolons:
        return ("comma" if commas else "point"), False
    if not commas:
        return "point", True
    raise _Ambiguous(
        f"is ambiguous: the comma in {quote(example)} at {table.place(index, row)} can be a decimal mark or "
        "a thousands separator, and nothing in the file says which. Set `decimal` to comma or point."
    )
