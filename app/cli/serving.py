"""The commands that keep running: the server and the job worker."""

import os
import signal
import tempfile
import threading
from contextlib import ExitStack
from typing import Annotated

import typer
import uvicorn

from app.cli.tables import Scheduler
from app.jobs.queue import JobQueue
from app.jobs.supervisor import supervised_worker
from app.jobs.worker import work
from app.logs import configure_logging
from app.settings import load_settings
from app.store.tables import open_store


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="Server processes.")] = 1,
    worker: Annotated[bool, typer.Option(help="Also run simulation jobs, in a child process.")] = True,
) -> None:
    """Run the service. The explorer is at /, and the API's documentation at /docs."""
    settings = load_settings()
    database = open_store(settings.database_url)
    # uvicorn raises SIGTERM again once it has drained. Ignoring that lets the job worker be stopped too.
    signal.signal(signal.SIGTERM, lambda *_: None)
    with ExitStack() as stack:
        if workers > 1 and "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = stack.enter_context(tempfile.TemporaryDirectory())
        if worker and settings.job_worker:
            stack.enter_context(supervised_worker(JobQueue(database)))
        uvicorn.run(
            "app.api.main:create_app",
            factory=True,
            host=host,
            port=port,
            workers=workers,
            access_log=False,
            timeout_worker_healthcheck=60,
        )


def worker(scheduler: Scheduler = None) -> None:
    """Run simulation jobs from the store's queue, until stopped."""
    configure_logging()
    settings = load_settings()
    work(settings.model_copy(update={"scheduler": scheduler or settings.scheduler}), threading.Event())
