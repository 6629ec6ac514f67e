"""The commands that read the tables. They import no compiler, unless they must simulate."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TypeVar

from app.cli import output
from app.cli.charts import ChartFile
from app.cli.flags import Action, model_command
from app.cli.streams import say
from app.families.base.family import AnyFamily
from app.lookup import single
from app.lookup.custom import custom_family
from app.lookup.library import Library, open_library
from app.render import grids
from app.render.pivot import by_level, pivot
from app.runtime.errors import OutsideTable
from app.schemas.requests import CriticalValuesQuery, GridQuery, PValueQuery, lookup_requests
from app.schemas.validation import validate
from app.settings import load_settings

T = TypeVar("T")


def library_for(family: AnyFamily) -> Library:
    return open_library(load_settings(), only=family.name)[1]


def stored_family(name: str) -> AnyFamily:
    """The family of a user's own statistic, such as `custom/variance-ratio`."""
    return custom_family(open_library(load_settings(), only=name)[1], name)


def _look_up(family: AnyFamily, simulate: bool, answer: Callable[[Library], T]) -> T:
    try:
        return answer(library_for(family))
    except OutsideTable as error:
        if not (simulate and "simulation" in error.members):
            raise
        simulating = import_module("app.cli.simulating")
        body = validate(lookup_requests(family).job, error.members["simulation"]["body"])
        simulating.fill(family, simulating.JobRequest.of(family, body))
    return answer(library_for(family))


def _critical_values(family: AnyFamily, query: CriticalValuesQuery, as_json: bool, simulate: bool) -> None:
    answer = _look_up(family, simulate, lambda library: single.critical_values(library, family, query))
    if as_json:
        return output.print_json(answer)
    output.print_notices(answer.warnings)
    output.print_critical_values(by_level([answer]))


def _p_value(family: AnyFamily, query: PValueQuery, as_json: bool, simulate: bool) -> None:
    answer = _look_up(family, simulate, lambda library: single.p_value(library, family, query))
    output.print_json(answer) if as_json else output.print_p_value(answer)


def _table(family: AnyFamily, query: GridQuery, as_json: bool, simulate: bool, chart: Path | None) -> None:
    drawing = ChartFile(chart)
    grid = _look_up(family, simulate, lambda library: single.grid(library, family, query))
    if output.wants_json(query, as_json):
        output.print_json(grid)
    else:
        output.print_notices(grid.warnings)
        if query.format == "json":
            output.print_critical_values(pivot(family, grid, query))
        else:
            say(grids.grid_table(family, grid, query).rstrip("\n"))
    drawing.save("table_chart", grid)


def critical_values(family: AnyFamily) -> Action:
    return model_command(lookup_requests(family).critical_values, partial(_critical_values, family))


def p_value(family: AnyFamily) -> Action:
    return model_command(lookup_requests(family).p_value, partial(_p_value, family))


def table(family: AnyFamily) -> Action:
    return model_command(lookup_requests(family).grid, partial(_table, family))
