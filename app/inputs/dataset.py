"""What reading a file gives."""

from dataclasses import dataclass

from app.errors import CritvalError
from app.notices import Notice


@dataclass(frozen=True)
class Column:
    """One series of a file."""

    name: str
    """Unique within the file."""
    values: list[float | None]
    """In time order. None is a missing mark; NaN and infinity are passed on as they are."""
    error: CritvalError | None = None
    """Why this series must not be tested. Its values are then all None."""


@dataclass(frozen=True)
class Dataset:
    """The series of a file, with the labels that they share."""

    columns: list[Column]
    labels: list[str] | None
    warnings: list[Notice]
