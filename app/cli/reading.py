"""The command that shows what was read from a file."""

import typer


def add_read_command(cli: typer.Typer) -> None:
    pass
