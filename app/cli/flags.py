"""A command from a route's request model, so that the two take the same options and judge them alike."""

import inspect
import itertools
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer
from pydantic import BaseModel
from typer.core import TyperCommand

from app.cli.streams import SpeltHelp
from app.inputs.options import FileOptions
from app.prepare.options import DataOptions
from app.render.pivot import as_text
from app.runtime.errors import InvalidFile, TooLarge
from app.runtime.limits import MAX_BODY_BYTES
from app.schemas.ranges import TEXT_SCHEMA
from app.schemas.validation import from_pairs

Action = Callable[..., None]


class Reader(NamedTuple):
    """How to read a flag that is more than plain text. The flag may repeat."""

    read: Callable[[list[str]], object]
    metavar: str
    help: str


_FILE = Annotated[Path, typer.Argument(help="Text, a workbook, Stata or Parquet; - for standard input.")]
_OWN_FLAGS = {
    "as_json": (False, Annotated[bool, typer.Option("--json", help="Print the answer as the route's JSON.")]),
    "findings": (
        False,
        Annotated[
            bool, typer.Option("--findings", help="Also list outliers and whatever else the errors show.")
        ],
    ),
    "simulate": (
        False,
        Annotated[
            bool, typer.Option("--simulate", help="If no table covers this, simulate one, and then answer.")
        ],
    ),
    "chart": (
        None,
        Annotated[
            Path | None, typer.Option(metavar="FILE", help="Also draw the answer, in a .png or .svg file.")
        ],
    ),
}
"""The flags that no route has, with their defaults. A command has those that its action takes."""
_ABOUT_THE_DATA = {*DataOptions.model_fields, *FileOptions.model_fields}
_SWITCH = "true|false"
_TRUTHS = {"true", "false", "t", "f", "yes", "no", "y", "n", "on", "off", "1", "0"}


def read_bytes(file: Path) -> bytes:
    try:
        with sys.stdin.buffer if str(file) == "-" else file.open("rb") as stream:
            content = stream.read(MAX_BODY_BYTES + 1)
    except OSError as error:
        raise InvalidFile(f"{file} cannot be opened: {error.strerror}.") from None
    if len(content) > MAX_BODY_BYTES:
        raise TooLarge(f"{file} is over {MAX_BODY_BYTES // 2**20} MB. Split it.")
    return content


def _metavar(schema: dict[str, Any]) -> str:
    if "items" in schema:
        return _metavar(schema["items"])
    if "anyOf" in schema:
        return "|".join(
            _metavar(kind) for kind in schema["anyOf"] if kind.get("type") != "null" and kind != TEXT_SCHEMA
        )
    if named := schema.get("enum") or ([schema["const"]] if "const" in schema else None):
        return "|".join(map(str, named))
    return {"boolean": _SWITCH, "string": "TEXT"}.get(schema["type"], str(schema["type"]).upper())


def _flag(name: str, schema: dict[str, Any], required: bool, reader: Reader | None) -> inspect.Parameter:
    """Every flag is a list of text, so that the model alone judges values and repeats."""
    notes, default = [schema.get("description", "")], schema.get("default")
    if "items" in schema and "may repeat" not in notes[0].lower():
        notes.append("It may repeat.")
    if required:
        notes.append("It is required.")
    elif name == "format":
        notes.append("Default: a table as text.")
    elif default not in (None, []):
        shown = (as_text(name, own) for own in (default if isinstance(default, list) else [default]))
        notes.append(f"Default: {', '.join(shown)}.")
    metavar, words = (
        (reader.metavar, reader.help)
        if reader
        else (_metavar(schema), " ".join(notes).replace("`", "").strip())
    )
    option = typer.Option(f"--{name.replace('_', '-')}", metavar=metavar, help=words)
    kind = Annotated[list[str] | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)


def model_command(model: type[BaseModel], action: Action, readers: Mapping[str, Reader] = {}) -> Action:
    """Make a command whose `action` takes the checked request, and any of `file` and `_OWN_FLAGS`."""

    def command(**flags: Any) -> None:
        pairs: list[tuple[str, object]] = []
        for name in schema["properties"]:
            if texts := flags.pop(name):
                pairs += (
                    [(name, readers[name].read(texts))] if name in readers else [(name, t) for t in texts]
                )
        action(from_pairs(model, pairs), **flags)

    schema, keyword = model.model_json_schema(), inspect.Parameter.KEYWORD_ONLY
    flags = [
        _flag(name, own, name in schema.get("required", ()), readers.get(name))
        for name, own in sorted(schema["properties"].items(), key=lambda pair: pair[0] in _ABOUT_THE_DATA)
    ]
    taken = inspect.signature(action).parameters
    for name, (default, annotation) in _OWN_FLAGS.items():
        if name in taken:
            flags.append(inspect.Parameter(name, keyword, default=default, annotation=annotation))
    if file := taken.get("file"):
        kind = _FILE if file.annotation is Path else file.annotation
        flags.insert(0, inspect.Parameter("file", keyword, annotation=kind))
    command.__signature__ = inspect.Signature(flags)  # type: ignore[attr-defined]
    command.__annotations__ = {flag.name: flag.annotation for flag in flags}
    return command


class ModelCommand(SpeltHelp, TyperCommand):
    """A switch may stand alone: `--float` means `--float true`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        switches = {flag for param in self.params if param.metavar == _SWITCH for flag in param.opts}
        words = []
        for word, following in itertools.zip_longest(args, args[1:], fillvalue=""):
            words.append(f"{word}=true" if word in switches and following.lower() not in _TRUTHS else word)
        return super().parse_args(ctx, words)
