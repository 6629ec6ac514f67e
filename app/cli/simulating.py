"""`critval simulate`: what a simulation job does, here and now."""

import math
from functools import partial

from app.cli import output
from app.cli.flags import Action, model_command
from app.cli.progress import progress_bar
from app.cli.streams import say
from app.families.base.family import AnyFamily
from app.jobs.requests import JobRequest
from app.jobs.simulating import make_table
from app.jobs.status import JobStatus
from app.render.pivot import as_text
from app.schemas.requests import JobSize, simulation_flags
from app.settings import load_settings
from app.store.checkpoints import Checkpoints
from app.store.models import Job
from app.store.tables import add_table, list_tables, open_store
from simulate.executors import executor_for


def fill(family: AnyFamily, request: JobRequest) -> str:
    """Make the request's table, unless the store has it, and return its version. It resumes after a kill."""
    request.check_size(family, math.inf)
    settings = load_settings()
    database = open_store(settings.database_url, settings.store_timeout_seconds)
    for row in list_tables(database):
        if (row.family, row.plan) == (family.name, request.text):
            return row.version
    database.check_writable()
    checkpoints = Checkpoints(database, f"simulate-{request.job_id(family)}")
    with executor_for(settings.threads, settings.scheduler) as executor, progress_bar(family.name) as report:
        table = make_table(family, request, executor, checkpoints, settings.checkpoint_seconds, report)
    with database.writing() as session:
        add_table(session, table)
    checkpoints.clear()
    return table.version


def _covered(name: str, value: object, ranged: bool) -> str:
    values = value if isinstance(value, list) else [value]
    shown = [as_text(name, own) for own in values]
    if ranged and sum(own is not None for own in values) == 2:
        shown[:2] = [" to ".join(shown[:2])]
    return f"{name} {', '.join(shown)}"


def _simulate(family: AnyFamily, body: JobSize, as_json: bool) -> None:
    request = JobRequest.of(family, body)
    version = fill(family, request)
    if as_json:
        job = Job(id=request.job_id(family), family=family.name, request=request.text, table_version=version)
        job.status, job.progress = "done", 1.0
        return output.print_json(JobStatus.of(job))
    covered = (
        _covered(name, value, name in request.interpolated)
        for name, value in request.parameters.items()
        if name == "n" or value is not None
    )
    say(f"Stored {family.name} table {version}, from {request.replications:,} paths a cell.")
    say(f"It covers {'; '.join(covered)}.")


def simulate(family: AnyFamily) -> Action:
    return model_command(simulation_flags(family), partial(_simulate, family))
