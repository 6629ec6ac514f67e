"""The commands that read the tables. They import no compiler."""

from functools import partial
from typing import Any

from app.cli import output
from app.cli.flags import Action, model_command
from app.cli.streams import say
from app.families.base import AnyFamily
from app.inference import formats, lookups
from app.inference.library import Library, open_library
from app.inference.requests import requests
from app.settings import load_settings


def library_for(family: AnyFamily) -> Library:
    return open_library(load_settings(), only=family.name)[1]


def _critical_values(family: AnyFamily, query: Any, as_json: bool) -> None:
    answer = lookups.critical_values(library_for(family), family, query)
    output.print_json(answer) if as_json else output.print_critical_values([answer])


def _p_value(family: AnyFamily, query: Any, as_json: bool) -> None:
    answer = lookups.p_value(library_for(family), family, query)
    output.print_json(answer) if as_json else output.print_p_value(answer)


def _table(family: AnyFamily, query: Any, as_json: bool) -> None:
    grid = lookups.grid(library_for(family), family, query)
    if as_json or (query.format == "json" and "format" in query.model_fields_set):
        output.print_json(grid)
    elif query.format == "json":
        output.print_critical_values(grid.rows)
    else:
        say(formats.grid_table(grid, query).rstrip("\n"))
        output.print_notices(grid.warnings)


def critical_values(family: AnyFamily) -> Action:
    return model_command(requests(family).critical_values, partial(_critical_values, family))


def p_value(family: AnyFamily) -> Action:
    return model_command(requests(family).p_value, partial(_p_value, family))


def table(family: AnyFamily) -> Action:
    return model_command(requests(family).grid, partial(_table, family))
