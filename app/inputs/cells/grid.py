"""The cells of a file, before any meaning is given to them."""

from dataclasses import dataclass
from typing import NamedTuple

from app.errors import TooLarge
from app.inputs.notation.cell import Cell
from app.limits import MAX_VALUES

MAX_ROWS = MAX_VALUES + 1_000
"""Rows that hold anything: the observations, and room for titles and footnotes."""
MAX_CELLS = 8_000_000


class Row(NamedTuple):
    """A row that holds something."""

    number: int
    """Its line in a text file or its row in a sheet, from 1."""
    cells: list[Cell]
    after_blank: bool

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows of a text file or of one sheet."""

    rows: list[Row]
    delimiter: str | None = None
    """None for a sheet, and for a text file with one column."""
    sheet: str | None = None

    @property
    def title(self) -> str:
        return "the file" if self.sheet is None else f"sheet {self.sheet!r}"

    def place(self, number: int) -> str:
        return f"line {number}" if self.sheet is None else f"row {number}"


def check_size(rows: int, columns: int) -> None:
    """Refuse a table of this shape if it is too large to hold."""
    if max(rows, columns) > MAX_ROWS:
        raise too_many_values()
    if rows * columns > MAX_CELLS:
        raise TooLarge(
            f"The table spans {rows:,} rows and {columns:,} columns or more, over the limit of "
            f"{MAX_CELLS:,} cells. Split it into smaller files."
        )


def too_many_values() -> TooLarge:
    return TooLarge(
        f"The file has over {MAX_VALUES:,} observations, the most that a series may hold. "
        "Send a shorter period or a lower frequency."
    )
