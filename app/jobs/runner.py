"""Runs one claimed job to its end, renewing its lease meanwhile."""

import logging
import threading
from contextlib import suppress

from app.errors import CritvalError, StoreError
from app.families import family_named
from app.inference.library import Library
from app.jobs.queue import Lease
from app.jobs.requests import JobRequest
from app.lookup.point import Point
from app.settings import Settings
from app.store.checkpoints import Checkpoints
from app.store.table import Cell, Table
from app.tabulate.generate import Interrupted, Simulation
from simulate.executors import ClusterError, executor_for

logger = logging.getLogger("critval")


class JobRun:
    def __init__(self, lease: Lease, settings: Settings, stopping: threading.Event) -> None:
        self._lease, self._settings, self._stopping = lease, settings, stopping
        self._progress, self._lost, self._over = 0.0, False, threading.Event()

    def _keep_lease(self) -> None:
        while not self._lost and not self._over.wait(min(0.5, self._lease.seconds / 4)):
            with suppress(StoreError):
                self._lost = not self._lease.renew(min(self._progress, 0.99))

    def _report(self, share: float) -> None:
        self._progress = share
        if self._lost or self._stopping.is_set():
            raise Interrupted

    def _simulate(self) -> Table:
        job, database, settings = self._lease.job, self._lease.database, self._settings
        family, library = family_named(job.family), Library()

        def stored_constants(point: Point) -> Cell | None:
            library.refresh(database, family.name)
            found = library.find(family, point)
            return found.constants if found else None

        with executor_for(settings.threads, settings.scheduler) as executor:
            checkpoints = Checkpoints(database, job.id)
            simulation = Simulation(
                executor, checkpoints, settings.checkpoint_seconds, self._report, stored_constants
            )
            return simulation.table(family, *JobRequest.model_validate_json(job.request).plan(family))

    def run(self) -> None:
        lease, keeper = self._lease, threading.Thread(target=self._keep_lease, daemon=True)
        keeper.start()
        try:
            if lease.complete(self._simulate()):
                logger.info("Job %s is done.", lease.job.id)
        except Interrupted:
            lease.release()
        except StoreError:
            raise  # the job is sound: it is taken up again when its lease runs out
        except (CritvalError, ClusterError, FloatingPointError) as error:
            lease.fail(str(error))
        except Exception as error:
            logger.exception("Job %s failed.", lease.job.id)
            lease.fail(f"The worker met an unexpected {type(error).__name__}. Its log has the details.")
        finally:
            self._over.set()
            keeper.join()
