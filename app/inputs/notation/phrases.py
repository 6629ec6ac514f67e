"""Quoting a file's own text in messages, briefly and with control characters escaped."""

from collections.abc import Sequence

from app.inputs.notation.cell import Cell, text_of

_LONGEST_QUOTE = 60


def quote(cell: Cell) -> str:
    text = text_of(cell)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def listing(items: Sequence[str], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    shown = ", ".join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def quote_all(names: Sequence[str], most: int = 8) -> str:
    return listing([quote(name) for name in names], most)
