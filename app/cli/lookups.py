"""The commands that mirror a family's routes."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import typer
from pydantic import BaseModel

from app.cli import output
from app.cli.flags import Action, Reader, model_command, read_bytes
from app.families import FAMILIES
from app.families.base import AnyFamily
from app.inference import formats, lookups
from app.inference.requests import requests
from app.service import Service
from app.settings import load_settings


def service_for(family: AnyFamily) -> Service:
    return Service(load_settings(), only=family.name)


def _test(family: AnyFamily, query: Any, as_json: bool, file: Path) -> None:
    content = read_bytes(file)
    answer = service_for(family).tester(family).file(content, query)
    if as_json:
        output.print_json(answer)
    else:
        output.print_results(answer, family.null_hypothesis, query.level)
    if any(item.error for item in answer.results):
        raise typer.Exit(1)


def _critical_values(family: AnyFamily, query: Any, as_json: bool) -> None:
    answer = lookups.critical_values(service_for(family).library, family, query)
    output.print_json(answer) if as_json else output.print_critical_values([answer])


def _p_value(family: AnyFamily, query: Any, as_json: bool) -> None:
    answer = lookups.p_value(service_for(family).library, family, query)
    output.print_json(answer) if as_json else output.print_p_value(answer)


def _table(family: AnyFamily, query: Any, as_json: bool) -> None:
    grid = lookups.grid(service_for(family).library, family, query)
    if as_json or (query.format == "json" and "format" in query.model_fields_set):
        output.print_json(grid)
    elif query.format == "json":
        output.print_critical_values(grid.rows)
    else:
        output.say((formats.to_csv if query.format == "csv" else formats.to_latex)(grid).rstrip("\n"))
        output.print_notices(grid.warnings)


def add_group(
    cli: typer.Typer,
    name: str,
    summary: str,
    models: Mapping[AnyFamily, type[BaseModel]],
    action: Action,
    readers: Mapping[str, Reader] = {},
) -> None:
    """A command for each family, from its request model."""
    group = typer.Typer(help=summary, no_args_is_help=True, subcommand_metavar="FAMILY [ARGS]...")
    for family, model in models.items():
        command = model_command(model, partial(action, family), readers)
        group.command(family.name, help=f"{family.title}.")(command)
    cli.add_typer(group, name=name)


def add_family_commands(cli: typer.Typer) -> None:
    groups: list[tuple[str, str, Action, str]] = [
        ("test", "file", _test, "Test the series in a file, with no server."),
        ("critical-values", "critical_values", _critical_values, "Look up critical values."),
        ("p-value", "p_value", _p_value, "Look up the p-value of a statistic."),
        ("table", "grid", _table, "Print critical values over a grid, as text, JSON, CSV or LaTeX."),
    ]
    for name, request, action, summary in groups:
        models = {family: getattr(requests(family), request) for family in FAMILIES.values()}
        add_group(cli, name, summary, models, action)
