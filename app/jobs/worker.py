"""The worker's loop. Run as a module, it is the child that `critval serve` starts when a job is waiting."""

import logging
import os
import signal
import sys
import threading

from app.errors import StoreError
from app.jobs.queue import JobQueue
from app.jobs.runner import JobRun
from app.logs import configure_logging
from app.settings import Settings, load_settings
from app.store.tables import open_store

logger = logging.getLogger("critval")

_POLL_SECONDS = 0.25
_CHILD_IDLE_SECONDS = 30


def work(settings: Settings, stopping: threading.Event, idle_seconds: float = float("inf")) -> None:
    """Run jobs until told to stop. SIGTERM and SIGINT save the job in hand and queue it again."""
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stopping.set())
    queue, idle = JobQueue(open_store(settings.database_url)), 0.0
    logger.info("The worker is waiting for jobs.")
    while idle < idle_seconds and not stopping.wait(_POLL_SECONDS):
        idle += _POLL_SECONDS
        try:
            if queue.waiting() and (lease := queue.claim(settings.job_lease_seconds)):
                JobRun(lease, settings, stopping).run()
                idle = 0.0
        except StoreError as error:
            logger.error("%s", error.detail)
            stopping.wait(5)


def _as_child() -> None:
    """Yields the processor to requests. Stops when the server's pipe closes, however the server died."""
    stopping = threading.Event()

    def watch_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        stopping.set()

    if hasattr(os, "nice"):
        os.nice(10)
    configure_logging()
    threading.Thread(target=watch_parent, daemon=True).start()
    work(load_settings(), stopping, _CHILD_IDLE_SECONDS)


if __name__ == "__main__":
    _as_child()
