"""Tables pasted side by side, each with its own dates, as market terminals export them."""

from dataclasses import replace
from itertools import pairwise

from app.inputs.dates.clues import Clues
from app.inputs.notation import names
from app.inputs.table import Table


def side_by_side(table: Table) -> list[Table]:
    """They are known by the heading of the first dates coming again, over other dates."""
    headings = [names.fold(heading).rstrip("0123456789 ") for heading in table.headings]
    starts = [index for index, heading in enumerate(headings) if heading == headings[0]]
    if table.wide or len(starts) < 2 or not table.headed:
        return [table]
    clues = Clues(table)
    starts = [
        i for i in starts if clues.holds_dates(i) or (clues.is_named(i) and clues.holds_numeric_dates(i))
    ]
    spans = list(pairwise([*starts, len(headings)]))
    same = all(table.columns[index] == table.columns[0] for index in starts)
    if same or starts[0] != 0 or any(stop - start < 2 for start, stop in spans):
        return [table]
    return [_cut(table, start, stop) for start, stop in spans]


def _cut(table: Table, start: int, stop: int) -> Table:
    columns = table.columns[start:stop]
    filled = [row for row, cells in enumerate(zip(*columns, strict=True)) if any(c != "" for c in cells)]
    own = replace(
        table,
        headings=table.headings[start:stop],
        names=table.names[start:stop],
        columns=columns,
        narrowed={},
    )
    return own.take(range(filled[0], filled[-1] + 1))
