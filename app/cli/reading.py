"""The command that shows what was read from a file."""

import inspect
import shlex
from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli import output
from app.cli.families import _flag, _read
from app.inference.preview import Preview, ReadQuery, ReadSeries, preview
from app.inference.requests import from_pairs


def _cells(series: ReadSeries) -> list[str]:
    numbers = ["-" if value is None else f"{value:.15g}" for value in (series.first, series.last)]
    labels = [series.first_label or "-", series.last_label or "-"]
    problem = f"{series.error.code}: {series.error.detail}" if series.error else ""
    return [series.name, str(series.n), *labels, *numbers, problem]


def _print(answer: Preview) -> None:
    flags = [
        f"--{name.replace('_', '-')} {shlex.quote(value)}"
        for name, settled in answer.reading.model_dump(exclude={"column"}, exclude_none=True).items()
        for value in (settled if isinstance(settled, list) else [settled])
    ]
    output.say(output.plain(f"Read as: {' '.join(flags)}"))
    problems = "problem" if any(series.error for series in answer.series) else ""
    output.print_table(["series", "n", "from", "to", "first", "last", problems], map(_cells, answer.series))
    output.print_notices(answer.warnings)
    for series in answer.series:
        output.print_notices(series.warnings, f"{series.name}: ")


def add_read_command(cli: typer.Typer) -> None:
    def read(
        *,
        file: Annotated[
            Path, typer.Argument(help="Text, a workbook, Stata or Parquet; - for standard input.")
        ],
        as_json: Annotated[bool, typer.Option("--json", help="Print the route's JSON.")] = False,
        **flags: Any,
    ) -> None:
        """Show the series in a file as a test would get them, and test nothing."""
        pairs = [(name, value) for name, values in flags.items() for value in values or ()]
        answer = preview(_read(file), from_pairs(ReadQuery, pairs))
        output.print_json(answer) if as_json else _print(answer)
        if any(series.error for series in answer.series):
            raise typer.Exit(1)

    file, as_json, _ = inspect.signature(read).parameters.values()
    flags = [_flag(name, own, False) for name, own in ReadQuery.model_json_schema()["properties"].items()]
    read.__signature__ = inspect.Signature([file, *flags, as_json])  # type: ignore[attr-defined]
    read.__annotations__ |= {flag.name: flag.annotation for flag in flags}
    cli.command()(read)
