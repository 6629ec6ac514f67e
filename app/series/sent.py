"""A series as it was sent, in a request or in a file."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.errors import CritvalError
from app.inputs.files import FileOptions, read_file
from app.notices import Notice
from app.series.checked import Label, Series, check_series
from app.series.options import DataOptions


@dataclass(frozen=True)
class Sent:
    values: Sequence[float | None]
    labels: Sequence[Label] | None = None


def sent_in_file(content: bytes, options: FileOptions) -> tuple[dict[str, Sent | CritvalError], list[Notice]]:
    """Each series by name, or why it cannot be used; and the warnings about the whole file."""
    data = read_file(content, options)
    named = {column.name: column.error or Sent(column.values, data.labels) for column in data.columns}
    return named, data.warnings


def prepare(sent: Sent, options: DataOptions, least: int) -> Series:
    """The values to test, of which there must be at least `least`."""
    return check_series(sent.values, sent.labels, least)
