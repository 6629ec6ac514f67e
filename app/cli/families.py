"""The commands that mirror a family's routes. Their flags come from the same request models."""

import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic import BaseModel

from app.cli import output
from app.errors import InvalidFile, TooLarge
from app.families import FAMILIES
from app.families.base import AnyFamily
from app.inference import formats, lookups
from app.inference.requests import from_pairs, requests
from app.limits import MAX_BODY_BYTES
from app.service import Service
from app.settings import load_settings

Action = Callable[..., None]


def _service(family: AnyFamily) -> Service:
    return Service(load_settings(), only=family.name)


def _read(file: Path) -> bytes:
    try:
        with sys.stdin.buffer if str(file) == "-" else file.open("rb") as stream:
            content = stream.read(MAX_BODY_BYTES + 1)
    except OSError as error:
        raise InvalidFile(f"{file} cannot be opened: {error.strerror}.") from None
    if len(content) > MAX_BODY_BYTES:
        raise TooLarge(f"{file} is over {MAX_BODY_BYTES // 2**20} MB. Split it.")
    return content


def _test(family: AnyFamily, query: Any, as_json: bool, file: Path) -> None:
    content = _read(file)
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


def _metavar(schema: dict[str, Any]) -> str:
    if "items" in schema:
        return _metavar(schema["items"])
    if "anyOf" in schema:
        return "|".join(_metavar(kind) for kind in schema["anyOf"] if kind.get("type") != "null")
    if choices := schema.get("enum") or ([schema["const"]] if "const" in schema else None):
        return "|".join(map(str, choices))
    return {"boolean": "true|false", "string": "TEXT"}.get(schema["type"], str(schema["type"]).upper())


def _flag(name: str, schema: dict[str, Any], required: bool) -> inspect.Parameter:
    """Every flag is a list of text, so that the model alone judges values and repeats."""
    notes = [schema.get("description", ""), "May repeat." * ("items" in schema), "Required." * required]
    if schema.get("default") not in (None, []):
        notes.append(f"Default: {str(schema['default']).lower().strip('[]')}.")
    option = typer.Option(
        f"--{name.replace('_', '-')}", metavar=_metavar(schema), help=" ".join(filter(None, notes))
    )
    kind = Annotated[list[str] | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)


def _command(family: AnyFamily, model: type[BaseModel], action: Action) -> Action:
    def command(**flags: Any) -> None:
        pairs = [(name, value) for name in model.model_fields for value in flags.pop(name) or ()]
        action(family, from_pairs(model, pairs), **flags)

    schema, keyword = model.model_json_schema(), inspect.Parameter.KEYWORD_ONLY
    flags = [
        _flag(name, own, name in schema.get("required", ())) for name, own in schema["properties"].items()
    ]
    as_json = Annotated[bool, typer.Option("--json", help="Print the route's JSON.")]
    flags.append(inspect.Parameter("as_json", keyword, default=False, annotation=as_json))
    if action is _test:
        file = Annotated[Path, typer.Argument(help="CSV, TSV or a workbook; - for standard input.")]
        flags.insert(0, inspect.Parameter("file", keyword, annotation=file))
    command.__signature__ = inspect.Signature(flags)  # type: ignore[attr-defined]
    command.__annotations__ = {flag.name: flag.annotation for flag in flags}
    return command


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
            group.command(family.name, help=f"{family.title}.")(_command(family, model, action))
        cli.add_typer(group, name=name)
