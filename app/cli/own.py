"""`critval generate PLAN.toml`, which is the only place where a user's function is run."""

from pathlib import Path

from app.cli.layout import print_prose
from app.cli.progress import progress_bar
from app.cli.streams import say
from app.runtime.errors import InvalidRequest
from app.settings import Settings
from app.store.checkpoints import Checkpoints
from app.store.database import Database
from app.store.table import CUSTOM
from app.store.tables import add_as_newest
from app.tabulate import contract
from app.tabulate.generate import Tabulator
from app.tabulate.own import tabulate_own
from app.tabulate.own_plans import OwnPlan
from simulate.errors import StatisticError
from simulate.executors import cluster, processes


def generate_own(
    path: Path, paths: int | None, workers: int | None, settings: Settings, database: Database
) -> None:
    plan = OwnPlan.read(path, paths)
    name, scheduler = CUSTOM + plan.statistic.name, settings.scheduler
    try:
        plan.function.load()
        with (
            cluster(scheduler) if scheduler else processes(workers) as executor,
            progress_bar(name) as report,
        ):
            tabulator = Tabulator(executor, Checkpoints(database, name), settings.checkpoint_seconds, report)
            table, found = tabulate_own(plan, tabulator)
    except StatisticError as error:
        raise InvalidRequest(f"{str(error).rstrip('.')}. No table was stored.", field="statistic") from None
    with database.writing() as session:
        add_as_newest(session, table)
    own = table.provenance.statistic
    assert own
    say(f"Stored {name} table {table.version}, with at least {table.provenance.paths:,} paths a cell.")
    beyond = "and extrapolates to the limit" if own.has_limit else "and the grid does not show a limit"
    print_prose(f"It covers n from {own.least_n} to {own.greatest_n}, {beyond}.")
    if found:
        print_prose(f"The check between the nodes holds: {contract.summary(found)}.")
