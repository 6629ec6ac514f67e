"""A file's data as named columns, whichever way the file lays them out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from app.inputs.cells import Grid, Row
from app.inputs.notation.cell import Cell, text_of
from app.inputs.notation.phrases import listing, quote
from app.notices import Notice


@dataclass(frozen=True)
class Table:
    """One column for each series or label, and one position in it for each observation."""

    headings: list[str]
    """As the file has them, so possibly blank or repeated."""
    names: list[str]
    columns: list[Sequence[Cell]]
    place: Callable[[int, int], str]
    """Where a column's observation is in the file."""
    headed: bool = True
    wide: bool = False
    """If so, column 0 holds the dates from the header."""
    blanks: list[str] = field(default_factory=list)
    """The places of observations that follow a blank row."""


def skipped_rows(grid: Grid, rows: Sequence[Row]) -> Notice:
    """Say what was left out as titles and footnotes, in case an observation is among them."""
    shown = [f"{grid.place(row.number)} ({quote(_gist(row))})" for row in rows]
    if len(shown) > 8:  # those next to the data matter most, and may be at either end
        shown = [*shown[:4], f"{len(shown) - 8:,} others", *shown[-4:]]
    return Notice(code="rows_skipped", message=f"Left out as titles, notes or totals: {listing(shown, 9)}.")


def _gist(row: Row) -> str:
    return " ".join(text_of(cell) for cell in row.cells[:20] if cell != "")
