"""Runs one claimed job to its end, renewing its lease meanwhile."""

import logging
import threading
from collections.abc import Callable

from app.families.base.family import AnyFamily
from app.families.registry import family_named
from app.jobs.queue import Lease
from app.jobs.requests import ExperimentRequest, stored_request
from app.jobs.simulating import make_table
from app.power.answering import answer
from app.power.environment import PortableEnvironment
from app.power.runner import Estimates, Runner
from app.power.study import Study
from app.runtime.errors import CritvalError, StoreError
from app.runtime.retrying import RetryingTask
from app.settings import Settings
from app.store.checkpoints import Checkpoints
from app.store.table import Table
from app.tabulate.generate import Interrupted
from simulate.errors import ClusterError, ClusterUnavailable, WorkersKilled
from simulate.executors import Executor, executor_for

logger = logging.getLogger("critval")

_RETRY_SECONDS = 2


class JobRun:
    def __init__(
        self,
        lease: Lease,
        settings: Settings,
        stopping: threading.Event,
        beat: Callable[[], object] = lambda: None,
    ) -> None:
        self._lease, self._settings, self._stopping, self._beat = lease, settings, stopping, beat
        self._checkpoints, self._progress, self._lost = Checkpoints(lease.database, lease.job.id), 0.0, False

    def _renew(self) -> None:
        self._lost = self._lost or not self._lease.renew(min(self._progress, 0.99))

    def _report(self, share: float) -> None:
        self._progress = share
        self._beat()
        if self._lost or self._stopping.is_set():
            raise Interrupted

    def _experiment(self, family: AnyFamily, request: ExperimentRequest, executor: Executor) -> str:
        settings = self._settings
        study = Study(
            PortableEnvironment.of(family, self._lease.database, settings.work_budget), request.design(family)
        )
        estimates = Estimates(settings.job_budget, in_background=True)
        runner = Runner(executor, estimates, self._checkpoints, settings.checkpoint_seconds, self._report)
        return answer(study, runner).model_dump_json()

    def _make(self) -> Table | str:
        job, settings = self._lease.job, self._settings
        family, request = family_named(job.family), stored_request(job.request)
        with executor_for(settings.threads, settings.scheduler, settings.cluster_wait_seconds) as executor:
            if isinstance(request, ExperimentRequest):
                return self._experiment(family, request, executor)
            return make_table(
                family, request, executor, self._checkpoints, settings.checkpoint_seconds, self._report
            )

    def _complete(self, made: Table | str) -> bool:
        """Store the result. If the store is down, wait for it, as the latest checkpoints may be lost too."""
        while True:
            try:
                return self._lease.complete(made)
            except StoreError as error:
                logger.warning("Job %s waits to store its result. %s", self._lease.job.id, error.detail)
            self._stopping.wait(_RETRY_SECONDS)
            self._report(self._progress)

    def _put_back(self, reason: str, *, counted: bool) -> None:
        logger.warning("Job %s is back in the queue. %s", self._lease.job.id, reason)
        self._lease.release(reason, counted=counted)
        self._stopping.wait(_RETRY_SECONDS)

    def run(self) -> None:
        """Run the job. A temporary fault puts it back in the queue, and only a lasting one fails it."""
        lease = self._lease
        with RetryingTask(f"Renewing job {lease.job.id}", self._renew).repeated(min(0.5, lease.seconds / 4)):
            try:
                if self._complete(self._make()):
                    logger.info("Job %s is done.", lease.job.id)
            except Interrupted:
                lease.release()
            except (ClusterUnavailable, StoreError) as error:
                self._put_back(str(error), counted=False)
            except (WorkersKilled, MemoryError, OSError) as error:  # the job itself may be the cause
                self._put_back(str(error) or "The worker ran out of memory.", counted=True)
            except (CritvalError, ClusterError, FloatingPointError) as error:
                lease.fail(str(error))
            except Exception as error:
                logger.exception("Job %s failed.", lease.job.id)
                lease.fail(f"The worker met an unexpected {type(error).__name__}. Its log has the details.")
