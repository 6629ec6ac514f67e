"""What a file holds in one place."""

from collections.abc import Sequence

Cell = str | float
"""Trimmed text, or a number that the file stores as one."""


def text_of(cell: Cell) -> str:
    """The cell as a person would write it: a workbook's 1990.0 is 1990."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def texts_of(cells: Sequence[Cell]) -> list[str]:
    return [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in cells]
