"""Runs a sampler for many paths, in seeded batches, with flat memory.

Path i always comes from batch i // sampler.batch, seeded by that index, and counts merge exactly.
So the result depends neither on the workers, nor on how the run is cut up, stopped or extended.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from simulate.arrays import Floats
from simulate.executors import Executor, Pending
from simulate.paths import generator
from simulate.summary import Counts, add_values, empty_counts

_TASK_SECONDS = 0.5
_POLL_SECONDS = 0.5


class Sampler(Protocol):
    """Draws null statistics for several cells from the same paths. Small, hashable and picklable."""

    @property
    def cells(self) -> int: ...

    @property
    def batch(self) -> int:
        """Paths in one draw."""

    @property
    def seconds(self) -> float:
        """Rough cost of a path. It sizes tasks and progress bars, and never changes a result."""

    def draw(self, rng: np.random.Generator) -> Floats:
        """One batch of statistics, a row for each cell."""


@dataclass(frozen=True)
class Run:
    """A sampler with its own stream of random numbers."""

    sampler: Sampler
    seed: int
    stream: tuple[int, ...] = ()

    def batches(self, start: int, stop: int) -> Iterator[Floats]:
        """The statistics of paths start to stop − 1."""
        size = self.sampler.batch
        for index in range(start // size, -(-stop // size)):
            values = self.sampler.draw(generator(self.seed, *self.stream, index))
            yield values[:, max(start - index * size, 0) : stop - index * size]

    def values(self, paths: int) -> Floats:
        return np.concatenate(list(self.batches(0, paths)), axis=1)


def count_paths(run: Run, start: int, stop: int) -> tuple[int, Counts]:
    """One task: the counts of a range of paths, cut down to the occupied bins, and the first of those."""
    counts = empty_counts(run.sampler.cells)
    for values in run.batches(start, stop):
        add_values(counts, values)
    used = np.flatnonzero(counts.any(axis=0))
    return int(used[0]), counts[:, used[0] : used[-1] + 1].copy()


def accumulate(run: Run, counts: Counts, start: int, stop: int, executor: Executor) -> Iterator[int]:
    """Add paths start to stop − 1 to `counts`, yielding the number of paths it then holds.

    It yields while it waits too, so that its caller can always stop it.
    """
    batch = run.sampler.batch
    most = max(1, round(_TASK_SECONDS / (run.sampler.seconds * batch)))
    pending: deque[tuple[int, Pending[tuple[int, Counts]]]] = deque()
    done = start
    try:
        while start < stop or pending:
            while start < stop and len(pending) < 2 * executor.workers:
                # Tasks shrink towards the end, so that the workers finish together.
                batches = min(most, max(1, most // 8, (stop - start) // (2 * executor.workers * batch)))
                end = min((start // batch + batches) * batch, stop)
                pending.append((end, executor.submit(count_paths, run, start, end)))
                start = end
            try:
                first, part = pending[0][1].result(_POLL_SECONDS)
            except TimeoutError:
                pass
            else:
                counts[:, first : first + part.shape[1]] += part
                done, _ = pending.popleft()
            yield done
    finally:
        for _, task in pending:
            task.cancel()
