"""The `critval` command. It imports only what the command that was typed needs."""

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, Any

import typer

from app.cli.streams import (
    NO_ROOM,
    CommandGroup,
    flush_output,
    give_up_output,
    say,
    spell_out_missing_symbols,
)
from app.runtime.errors import CritvalError, InvalidRequest
from simulate.errors import ClusterError

_COMMANDS = {
    "report": (
        "report.report",
        "Say whether each series in a file is stationary, and how often to difference it.",
    ),
    "read": ("reading.read", "Show the series in a file as a test would get them, and test nothing."),
    "test": ("testing.test", "Run one test on the series in a file, with no server."),
    "families": ("families.families", "List the families of statistics, or describe one."),
    "critical-values": ("lookups.critical_values", "Look up critical values."),
    "p-value": ("lookups.p_value", "Look up the p-value of a statistic."),
    "p-values": ("p_values.p_values", "Look up the p-value of each statistic in a CSV file."),
    "table": ("lookups.table", "Print critical values over a grid, as text, JSON, CSV or LaTeX."),
    "simulate": (
        "simulating.simulate",
        "Simulate a point or a whole region that no table covers, and keep it for lookups.",
    ),
    "power": ("power.power", "Measure how often a test rejects series from a process."),
    "serve": (
        "serving.serve",
        "Run the service. The explorer is at /, and the API's documentation at /docs.",
    ),
    "worker": ("serving.worker", "Run simulation jobs from the store's queue, until stopped."),
    "generate": (
        "tables.generate",
        "Run a shipped plan, or one for your own statistic, into the store. It resumes after a kill.",
    ),
    "verify": (
        "tables.verify",
        "Check the store against the papers, and against fresh simulations between its nodes.",
    ),
    "export": ("tables.export", "Write the store's tables to a pack."),
    "import": (
        "tables.import_packs",
        "Add the packs' tables to the store as your own: all of them, or none if any is damaged.",
    ),
}
"""Each name's function in `app.cli`, and its help."""
_NEED_A_TEST = {"test", "power"}
_TAKE_CUSTOM = {"critical-values", "p-value", "table"}
_BY_FAMILY = {"p-values", "simulate", *_TAKE_CUSTOM, *_NEED_A_TEST}
"""These commands' functions make the command for one family."""


def _listed() -> None:
    """Stands in for a command that was not typed, in the help and in suggestions."""


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"critval {import_module('importlib.metadata').version('critval')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def _kind(command: object) -> Any:
    """The class for a command that was made from a request model, which has a signature of its own."""
    return import_module("app.cli.flags").ModelCommand if hasattr(command, "__signature__") else None


def build(words: Sequence[str] | None = None) -> typer.Typer:
    """Build the commands that these words can run; or, without words, all of them."""
    typed = None if words is None else [word for word in words if not word.startswith("-")]
    cli = typer.Typer(
        help="Critical values, p-values and full tests for unit roots and trend breaks.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    cli.callback()(_options)
    for name, (place, summary) in _COMMANDS.items():
        if typed is not None and typed[:1] != [name]:
            cli.command(name, help=summary, short_help=summary)(_listed)
            continue
        module, function = place.split(".")
        command = getattr(import_module(f"app.cli.{module}"), function)
        if name not in _BY_FAMILY:
            cli.command(name, help=summary, short_help=summary, cls=_kind(command))(command)
            continue
        group = typer.Typer(
            help=summary,
            no_args_is_help=True,
            cls=CommandGroup,
            subcommand_metavar="FAMILY [ARGS]...",
            short_help=summary,
        )
        registry = import_module("app.families.registry")
        families = list(registry.FAMILIES.values())
        if typed and typed[1:] and typed[1].startswith("custom/"):
            if name not in _TAKE_CUSTOM:
                raise InvalidRequest(
                    "Your own statistic has the commands critical-values, p-value and table."
                )
            families.append(import_module("app.cli.lookups").stored_family(typed[1]))
        elif typed and typed[1:]:
            named = registry.family_named(typed[1])
            if name == "power" and registry.takes_several(named):
                raise InvalidRequest(import_module("app.families.base.system_nulls").NO_POWER_EXPERIMENTS)
        for family in families:
            if name in _NEED_A_TEST and family.name not in registry.TESTS:
                continue
            if name == "power" and registry.takes_several(family):
                continue
            wanted = typed is None or typed[1:2] == [family.name]
            own, title = command(family) if wanted else _listed, f"{family.title}."
            group.command(family.name, help=title, short_help=title, cls=_kind(own))(own)
        cli.add_typer(group, name=name)
    return cli


def _with_a_command(error: Exception) -> str:
    """An error's words, with the command that fills a gap in the tables in place of the request."""
    if not (offered := getattr(error, "members", {}).get("simulation")):
        return str(error)
    words = ["critval simulate", offered["path"].split("/")[-2]]
    for name, given in offered["body"].items():
        values = given if isinstance(given, list) else [given]
        words.append(f"--{name.replace('_', '-')} {','.join(str(value).lower() for value in values)}")
    cure = import_module("app.lookup.gaps").CURE
    return f"{str(error).partition(cure)[0]}{cure}give a lookup --simulate, or run `{' '.join(words)}`."


def main() -> None:
    """Exit status 1 means that some series or check failed, and 2 that the command could not run."""
    spell_out_missing_symbols()
    try:
        try:
            build(sys.argv[1:])()
        finally:
            flush_output()
    except (CritvalError, ClusterError) as error:
        import_module("app.cli.layout").print_prose(
            f"Error ({getattr(error, 'code', 'cluster_error')}): {_with_a_command(error)}", err=True
        )
        sys.exit(2)
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        give_up_output(f"Error: the output cannot be written: {error.strerror}.")
        sys.exit(2)
