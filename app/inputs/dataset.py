"""What reading a file gives."""

from dataclasses import dataclass

from app.inputs.notation.timeline import Timeline
from app.inputs.options import FileOptions
from app.runtime.errors import CritvalError
from app.runtime.notices import Notice


@dataclass(frozen=True)
class Column:
    """One series of a file."""

    name: str
    """The series' name, which is unique within the file."""
    values: list[float | None]
    """The observations in time order. None is a missing value, and infinity is passed on as it is."""
    labels: list[str] | None = None
    timeline: Timeline | None = None
    """The series' dates, if it has them and is in their order."""
    stacked: bool = False
    """Whether the series is one group of a stacked panel."""
    error: CritvalError | None = None
    """Why this series must not be tested. Its values are then all None."""
    gap_advice: str = ""
    """A sentence to add to whatever is said of its missing values."""
    group: str = ""
    """The part of the name that tells a panel's groups apart, such as the country."""


@dataclass(frozen=True)
class Dataset:
    columns: list[Column]
    reading: FileOptions
    """The options with which the file was read, including those that were worked out from it."""
    warnings: list[Notice]
