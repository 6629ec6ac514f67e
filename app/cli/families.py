"""The commands that mirror a family's routes."""

from functools import partial
from pathlib import Path
from typing import Any

import typer

from app.cli import output
from app.cli.flags import Action, model_command, read_bytes
from app.families import FAMILIES
from app.families.base import AnyFamily
from app.inference import formats, lookups
from app.inference.requests import requests
from app.service import Service
from app.settings import load_settings


def _service(family: AnyFamily) -> Service:
    return Service(load_settings(), only=family.name)


def _test(family: AnyFamily, query: Any, as_json: bool, file: Path) -> None:
    content = read_bytes(file)
    answer = _service(family).tester(family).file(content, query)
    if as_json:
        output.print_json(answer)
    else:
        output.print_results(answer, family.null_hypothesis, query.level)
    if any(item.error for item in answer.results):
        raise typer.Exit(1)


def _critical_values(family: AnyFamily, query: Any, as_json: bool) -> None:
    answer = lookups.critical_values(_service(family).library, family, query)
    output.print_json(answer) if as_json else output.print_critical_values([answer])


def _p_value(family: AnyFamily, query: Any, as_json: bool) -> None:
    answer = lookups.p_value(_service(family).library, family, query)
    output.print_json(answer) if as_json else output.print_p_value(answer)


def _table(family: AnyFamily, query: Any, as_json: bool) -> None:
    grid = lookups.grid(_service(family).library, family, query)
    if as_json or (query.format == "json" and "format" in query.model_fields_set):
        output.print_json(grid)
    elif query.format == "json":
        output.print_critical_values(grid.rows)
    else:
        output.say((formats.to_csv if query.format == "csv" else formats.to_latex)(grid).rstrip("\n"))
        output.print_notices(grid.warnings)


def add_family_commands(cli: typer.Typer) -> None:
    groups: list[tuple[str, str, Action, str]] = [
        ("test", "file", _test, "Test the series in a file, with no server."),
        ("critical-values", "critical_values", _critical_values, "Look up critical values."),
        ("p-value", "p_value", _p_value, "Look up the p-value of a statistic."),
        ("table", "grid", _table, "Print critical values over a grid, as text, JSON, CSV or LaTeX."),
    ]
    for name, request, action, summary in groups:
        group = typer.Typer(help=summary, no_args_is_help=True, subcommand_metavar="FAMILY [ARGS]...")
        for family in FAMILIES.values():
            model = getattr(requests(family), request)
            group.command(family.name, help=f"{family.title}.")(model_command(model, partial(action, family)))
        cli.add_typer(group, name=name)
