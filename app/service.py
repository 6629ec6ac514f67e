"""One process's view of the product: the store, the tables in memory, and what runs on them."""

import logging
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from app.errors import StoreError
from app.families.base import AnyFamily
from app.inference.draws import DrawCache
from app.inference.library import Library
from app.inference.tester import Tester
from app.inference.warm_up import warm_up
from app.jobs.queue import JobQueue
from app.jobs.requests import JobRequest, JobStatus
from app.jobs.supervisor import module_command
from app.settings import Settings
from app.store.models import Job
from app.store.tables import open_store
from simulate.executors import single_threaded_blas
from simulate.jit import warm_marker

logger = logging.getLogger("critval")

_REFRESH_SECONDS = 1.0


class Service:
    def __init__(self, settings: Settings, only: str | None = None) -> None:
        """Opens the store and loads its tables: every family's, or `only` one's."""
        single_threaded_blas()
        self.settings, self._only = settings, only
        self.database = open_store(settings.database_url)
        self.library, self.draws = Library(), DrawCache(settings.draw_cache_mb)
        self.library.refresh(self.database, only)
        self.queue = JobQueue(self.database)
        self.compiled = threading.Event()

    def tester(self, family: AnyFamily) -> Tester:
        return Tester(family, self.library, self.draws, self.settings.work_budget)

    def refresh(self) -> None:
        """Take in other processes' new tables. Without the store, those in memory still answer."""
        with suppress(StoreError):
            self.library.refresh(self.database, self._only)

    def _status(self, job: Job) -> JobStatus:
        if job.status == "done":
            self.refresh()
        return JobStatus.of(job)

    def submit_job(self, family: AnyFamily, body: Any) -> JobStatus:
        request = JobRequest.of(family, body)
        request.check_size(family, self.settings.job_budget)
        room = self.settings.job_queue_size
        return self._status(self.queue.submit(request.job_id(family), family.name, request.text, room))

    def job_status(self, job_id: str) -> JobStatus:
        return self._status(self.queue.get(job_id))

    def cancel_job(self, job_id: str) -> JobStatus:
        return self._status(self.queue.cancel(job_id))

    def _compile(self, stopping: threading.Event) -> None:
        """A child fills the kernel cache first, so that compiling takes neither our GIL nor our memory."""
        marker = warm_marker()
        if marker and not marker.exists():
            with subprocess.Popen(module_command("app.inference.warm_up"), stdin=subprocess.DEVNULL) as child:
                while child.poll() is None:
                    if stopping.wait(0.1):
                        child.kill()
                        return
        warm_up(self.library)
        self.compiled.set()
        logger.info("Ready: tables are loaded and kernels compiled.")

    def _follow_store(self, stopping: threading.Event) -> None:
        while not stopping.wait(_REFRESH_SECONDS):
            self.refresh()

    @contextmanager
    def running(self) -> Iterator[None]:
        """The background work of a server."""
        stopping = threading.Event()
        threads = [
            threading.Thread(target=task, args=(stopping,)) for task in (self._compile, self._follow_store)
        ]
        for thread in threads:
            thread.start()
        try:
            yield
        finally:
            stopping.set()
            for thread in threads:
                thread.join()
            self.database.close()
