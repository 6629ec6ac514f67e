"""Making a simulation's table, for a worker or for the command line."""

from collections.abc import Callable

from app.families.base.family import AnyFamily
from app.jobs.requests import JobRequest
from app.lookup.library import Library
from app.store.checkpoints import Checkpoints
from app.store.table import Cell, Table
from app.store.tables import shipped_tables
from app.surfaces.point import Point
from app.tabulate.generate import Tabulator
from simulate.executors import Executor


def make_table(
    family: AnyFamily,
    request: JobRequest,
    executor: Executor,
    checkpoints: Checkpoints,
    checkpoint_seconds: float,
    report: Callable[[float], None],
) -> Table:
    """A constant that some table has already is taken from there, so that the statistic stays the same."""
    library = Library(shipped_tables(family.name))

    def stored_constants(point: Point) -> Cell | None:
        library.refresh(checkpoints.database, family.name)
        found = library.find(family, point)
        return found.constants if found else None

    return request.table(
        family, Tabulator(executor, checkpoints, checkpoint_seconds, report, stored_constants)
    )
