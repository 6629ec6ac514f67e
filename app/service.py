"""One process's view of the product: the store, the tables in memory, and what runs on them."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from app.background import Chore
from app.compiling import Kernels
from app.families.base import AnyFamily
from app.inference.draws import DrawCache
from app.inference.library import Library
from app.inference.tester import Tester
from app.jobs.queue import JobQueue
from app.jobs.requests import JobRequest, JobStatus
from app.settings import Settings
from app.store.models import Job
from app.store.tables import open_store, shipped_tables
from simulate.executors import single_threaded_blas

_REFRESH_SECONDS = 1.0


class Service:
    def __init__(self, settings: Settings, only: str | None = None) -> None:
        """Opens the store and loads its tables: every family's, or `only` one's."""
        single_threaded_blas()
        self.settings = settings
        self.database = open_store(settings.database_url, settings.store_timeout_seconds)
        self.library, self.draws = Library(shipped_tables(only)), DrawCache(settings.draw_cache_mb)
        self.library.refresh(self.database, only)
        self.queue, self.kernels = JobQueue(self.database), Kernels(self.library)
        self._follower = Chore("Following the store", lambda: self.library.refresh(self.database, only))

    def tester(self, family: AnyFamily) -> Tester:
        return Tester(family, self.library, self.draws, self.settings.work_budget)

    def refresh(self) -> None:
        """Take in other processes' new tables. Without the store, those in memory still answer."""
        self._follower.attempt()

    @property
    def store_is_down(self) -> bool:
        return self._follower.fault is not None

    def _status(self, job: Job, prefix: str) -> JobStatus:
        if job.status == "done":
            self.refresh()
        return JobStatus.of(job, prefix)

    def submit_job(self, family: AnyFamily, body: Any, prefix: str = "") -> JobStatus:
        request = JobRequest.of(family, body)
        request.check_size(family, self.settings.job_budget)
        job = self.queue.submit(
            request.job_id(family), family.name, request.text, self.settings.job_queue_size
        )
        return self._status(job, prefix)

    def job_status(self, job_id: str, prefix: str = "") -> JobStatus:
        return self._status(self.queue.get(job_id), prefix)

    def cancel_job(self, job_id: str, prefix: str = "") -> JobStatus:
        return self._status(self.queue.cancel(job_id), prefix)

    @contextmanager
    def running(self) -> Iterator[None]:
        """The background work of a server."""
        with closing(self.database), self._follower.repeated(_REFRESH_SECONDS), self.kernels.preparing():
            yield
