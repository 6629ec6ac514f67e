"""Giving each chosen series its values or its error."""

from collections.abc import Sequence
from functools import cache

from app.inputs.columns.marks import advice_on_dashes
from app.inputs.columns.members import Member
from app.inputs.columns.remarks import remarks
from app.inputs.columns.source import DatedTable
from app.inputs.columns.suspicions import suspicions
from app.inputs.columns.values import Mark, Reading, UnreadableCell, crosses_a_thousand, values_of
from app.inputs.dataset import Column
from app.inputs.notation.cell import text_of
from app.inputs.notation.phrases import quote, quote_all
from app.runtime.errors import CritvalError, InvalidFile, MissingValue
from app.runtime.notices import Notice


class _Ambiguous(UnreadableCell):
    pass


def read_members(
    members: Sequence[Member], stated: Mark | None, semicolons: bool, warnings: list[Notice]
) -> tuple[list[Column], Mark | None]:
    """The series, and their decimal mark if they share one. A fault of dates or marks in all is raised."""
    sources = dict.fromkeys(member.source for member in members)
    proven = {reading.mark for source in sources for reading in source.readings.values() if reading.mark}
    shared = proven.pop() if len(proven) == 1 else None
    assumed: list[str] = []

    @cache
    def mark_of(source: DatedTable, index: int) -> Mark | _Ambiguous:
        """The decimal mark of a column, which is the same for all the groups of a panel."""
        if mark := stated or source.readings[index].mark or shared:
            return mark
        guess, sure = _guess_mark(source, index, semicolons)
        assumed.extend([] if sure else [source.table.names[index]])
        return guess

    columns, readings, marks, general = [], [], set[Mark](), []
    for member in members:
        stack, mark = member.stack, mark_of(member.source, member.index)
        readings.append(member.source.readings[member.index].take(stack.rows))
        values = _values(member, readings[-1], mark)
        error = values if isinstance(values, CritvalError) else None
        if error and (stack.error or isinstance(mark, _Ambiguous)):
            general.append(error)
        elif not error and not isinstance(mark, _Ambiguous) and readings[-1].is_written:
            marks.add(mark)
        own: list[float | None] = [None] * len(stack.rows) if isinstance(values, CritvalError) else values
        advice = advice_on_dashes(readings[-1].cells) if None in own else ""
        columns.append(
            Column(
                member.name, own, stack.labels, stack.timeline, bool(stack.group), error, advice, member.group
            )
        )
    if len(general) == len(columns):
        raise general[0]

    if assumed:
        message = (
            f"Nothing in the file proves whether a mark before three digits is a decimal mark in "
            f"{quote_all(assumed)}. It was taken as one, unless the values pass from 999 to four digits. "
            "If that is wrong, set `decimal`."
        )
        warnings.append(Notice(code="decimal_assumed", message=message))
    warnings += remarks(members, readings)
    warnings += suspicions(columns, headed=members[0].source.table.headed)
    # A panel's groups would each say the same of their order.
    warnings += {notice.code: notice for member in members[::-1] for notice in member.stack.warnings}.values()
    return columns, stated or (marks.pop() if len(marks) == 1 else None)


def _values(member: Member, reading: Reading, mark: Mark | _Ambiguous) -> list[float | None] | CritvalError:
    name, table, rows = quote(member.name), member.source.table, member.stack.rows
    if member.stack.error:
        return member.stack.error
    if member.empty:
        return MissingValue(f"{name} has no values. Fill it in or leave it out.")
    if isinstance(mark, _Ambiguous):
        return InvalidFile(f"{name} {mark}")
    try:
        return values_of(reading, mark, lambda position: table.place(member.index, rows[position]))
    except UnreadableCell as problem:
        return InvalidFile(f"{name} {problem}")


def _guess_mark(source: DatedTable, index: int, semicolons: bool) -> tuple[Mark | _Ambiguous, bool]:
    """The decimal mark of a column when no cell of the file proves it, and whether that is beyond doubt."""
    reading = source.readings[index]
    row = reading.doubtful
    if row is None:
        return "point", True
    example = text_of(reading.cells[row])
    commas = "," in example
    # From one group to the next a column may leap by any factor, so only steps within a series count.
    if crosses_a_thousand(reading, [stack.rows for stack in source.stacks]):
        return ("point" if commas else "comma"), commas
    if semicolons:
        return ("comma" if commas else "point"), False
    if not commas:
        return "point", True
    problem = _Ambiguous(
        f"is ambiguous: the comma in {quote(example)} at {source.table.place(index, row)} can be a decimal "
        "mark or a thousands separator, and nothing in the file says which. Set `decimal` to comma or point."
    )
    return problem, True
