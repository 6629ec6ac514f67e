"""The `critval` command."""

import sys

import typer

from app.cli import serving, tables
from app.cli.families import add_family_commands
from app.cli.output import plain, say
from app.cli.power import add_power_command
from app.cli.reading import add_read_command
from app.cli.streams import spell_out_missing_symbols
from app.errors import CritvalError
from simulate.executors import ClusterError

cli = typer.Typer(
    help="Critical values, p-values and full tests for unit roots and trend breaks.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (serving.serve, serving.worker, tables.generate, tables.verify, tables.export):
    cli.command()(command)
cli.command("import")(tables.import_packs)
add_family_commands(cli)
add_power_command(cli)
add_read_command(cli)


def main() -> None:
    """Exit status 1 means that some series or check failed, and 2 that the command could not run."""
    spell_out_missing_symbols()
    try:
        cli()
    except (CritvalError, ClusterError) as error:
        say(plain(f"Error ({getattr(error, 'code', 'cluster_error')}): {error}"), err=True)
        sys.exit(2)
