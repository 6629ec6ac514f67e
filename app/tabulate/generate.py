"""Running a plan into a table, with checkpoints."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from app.families.base.family import AnyFamily, BlendedFamily
from app.runtime.errors import StoreError
from app.store.checkpoints import Checkpoints
from app.store.table import Cell, Provenance, Slice, Table, Target, to_units
from app.surfaces.point import Point
from app.tabulate.plans import TablePlan
from simulate import ENGINE_VERSION
from simulate.engine import Run, accumulate
from simulate.executors import Executor
from simulate.nulls.vectorised import GeneratorName, with_generator
from simulate.summary import NORMAL_SCORES, Counts, empty_counts, quantiles

logger = logging.getLogger("critval")


class Interrupted(Exception):
    """Stops a run, once what it has counted is saved."""


def slice_run(
    family: AnyFamily, part: Slice, seed: int, constants: Cell, generator: GeneratorName = "scalar"
) -> Run:
    """Each n has its own stream, so slices are independent."""
    at = family.smoothed_constants if isinstance(family, BlendedFamily) else family.constants
    cells = [{**cell, **at(constants, cell)} for cell in map(family.complete, part.cells)]
    return Run(with_generator(family.sampler(part.n, cells), generator), seed, (part.n or 0,))


def provenance_of(family: str, plan: TablePlan, **more: Any) -> Provenance:
    return Provenance(
        family=family,
        plan=plan.text,
        seed=plan.seed,
        engine_version=ENGINE_VERSION,
        normal_scores=NORMAL_SCORES.round(12).tolist(),
        slices=plan.slices,
        regions=plan.regions,
        **more,
    )


@dataclass
class Tabulator:
    """Runs samplers on an executor. It is also the context in which a family calibrates."""

    executor: Executor
    checkpoints: Checkpoints | None = None
    checkpoint_seconds: float = 15
    report: Callable[[float], None] = lambda share: None
    """This is told the share of the work that is done. It may raise `Interrupted`."""
    stored_constants: Callable[[Point], Cell | None] = lambda point: None
    _done: float = field(default=0.0, init=False)
    _total: float = field(default=0.0, init=False)

    def expect(self, runs: list[Run], slices: list[Slice]) -> None:
        """Say what work lies ahead, for the progress reports."""
        self._done = 0.0
        self._total = sum(run.sampler.seconds * part.paths for run, part in zip(runs, slices, strict=True))

    def _advance(self, seconds: float) -> None:
        self.report(min((self._done + seconds) / self._total, 1.0) if self._total else 0.0)

    def _save(self, run: Run, paths: int, counts: Counts) -> bool:
        """A store that is away for a while is no reason to throw away what is in memory."""
        try:
            if self.checkpoints:
                self.checkpoints.save(run, paths, counts)
        except StoreError as error:
            logger.warning("A checkpoint was not saved. %s", error.detail)
            return False
        return True

    def count(self, run: Run, paths: int) -> Counts:
        saved, counts = (
            self.checkpoints.load(run, paths) if self.checkpoints else (0, empty_counts(run.sampler.cells))
        )
        done, due = saved, time.monotonic() + self.checkpoint_seconds
        try:
            for done in accumulate(run, counts, saved, paths, self.executor):
                if done > saved and (done == paths or time.monotonic() >= due):
                    saved = done if self._save(run, done, counts) else saved
                    due = time.monotonic() + self.checkpoint_seconds
                self._advance(run.sampler.seconds * done)
        except Exception:  # not KeyboardInterrupt, which may come while `counts` is ahead of `done`
            if done > saved:
                self._save(run, done, counts)
            raise
        self._done += run.sampler.seconds * paths
        self._advance(0.0)
        return counts

    def table(self, family: AnyFamily, plan: TablePlan, target: Target | None = None) -> Table:
        constants = family.calibrate(plan.wanted, self)
        runs = [slice_run(family, part, plan.seed, constants, plan.generator) for part in plan.slices]
        self.expect(runs, plan.slices)
        rows = [quantiles(self.count(run, part.paths)) for run, part in zip(runs, plan.slices, strict=True)]
        return Table(
            provenance_of(family.name, plan, constants=constants, target=target), to_units(np.vstack(rows))
        )
