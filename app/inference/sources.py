"""Where a null distribution comes from. Each source knows what it costs before it is asked for one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from app.families.base.full_test import Resampling
from app.lookup.single import Reference
from app.resources.draws import RequestDraws
from app.runtime.errors import DegenerateSeries
from app.schemas.answers import Source
from app.surfaces.distributions import Draws
from simulate.arrays import Floats
from simulate.bootstrap import JointBootstrap, WildBootstrap
from simulate.cointegration.samplers import SystemBootstrap
from simulate.engine import Run, Sampler
from simulate.mdf_bootstrap import PaperBootstrap
from simulate.statistics.seasonal import Adjusted, Seasons
from simulate.steps import WorkItem

_TIE = 1e-6


class NullSource(Protocol):
    @property
    def work(self) -> WorkItem: ...

    def reference(self, statistic: float, draws: RequestDraws, earlier: Reference | None = None) -> Reference:
        """Make the null distribution. A source with a `start` adds its draws to those of `earlier`."""


@dataclass(frozen=True)
class TableSource:
    read: Reference
    work = WorkItem(0.0)

    def reference(self, statistic: float, draws: RequestDraws, earlier: Reference | None = None) -> Reference:
        return self.read


def _drawn(reference: Reference | None) -> Floats:
    assert reference
    assert isinstance(reference.distribution, Draws)
    return reference.distribution.sign * reference.distribution.ordered


@dataclass(frozen=True)
class SimulationSource:
    """The statistic on Gaussian series."""

    sampler: Sampler
    seed: int
    replications: int
    start: int = 0
    """How many of the draws an earlier source has made."""

    @property
    def seconds_a_draw(self) -> float:
        return self.sampler.seconds

    @property
    def work(self) -> WorkItem:
        return WorkItem((self.replications - self.start) * self.seconds_a_draw, self)

    def reference(self, statistic: float, draws: RequestDraws, earlier: Reference | None = None) -> Reference:
        source = Source(method="simulation", replications=self.replications, seed=self.seed)
        new = Reference(draws.simulated(self.sampler, self.seed, self.start, self.replications), source)
        return (
            Reference(Draws.of(np.append(_drawn(earlier), _drawn(new)), draws.tail), source)
            if self.start
            else new
        )


@dataclass(frozen=True)
class BootstrapSource:
    """The statistic on series that are rebuilt from the data."""

    resampling: Resampling
    seed: int
    replications: int
    level: float
    seasons: Seasons | None
    start: int = 0

    @property
    def seconds_a_draw(self) -> float:
        return self.resampling.seconds_a_draw

    @property
    def work(self) -> WorkItem:
        return WorkItem((self.replications - self.start) * self.seconds_a_draw)

    def reference(self, statistic: float, draws: RequestDraws, earlier: Reference | None = None) -> Reference:
        sampler = self.resampling.sampler()
        if isinstance(sampler, WildBootstrap | SystemBootstrap) and self.replications < sampler.most:
            sampler = replace(sampler, most=self.replications)
        if self.seasons:
            sampler = replace(sampler, procedure=Adjusted(sampler.procedure, self.seasons))
        values = bootstrap_draws(sampler, self.seed, self.start, self.replications)
        if self.start:
            values = np.append(_drawn(earlier), values)[None]
        (values,) = comparable(values, self.replications, [statistic], self.level)
        source = Source(method="bootstrap", replications=values.size, seed=self.seed)
        return Reference(Draws.of(values, draws.tail), source)


def bootstrap_draws(
    sampler: WildBootstrap | SystemBootstrap | PaperBootstrap | JointBootstrap,
    seed: int,
    start: int,
    stop: int,
) -> Floats:
    """Make draws start to stop − 1, with a row for each of the sampler's statistics."""
    with np.errstate(all="ignore"):
        return np.hstack(list(Run(sampler, seed, sampler.stream).batches(start, stop)))


def comparable(values: Floats, replications: int, statistics: Sequence[float], level: float) -> Floats:
    """Keep the draws by which the data's statistics can be judged, of the `replications` that were made."""
    # The data's statistics are defined, so they are compared with the draws on which they are.
    values = values[:, np.isfinite(values).all(axis=0)]
    if 2 * values.shape[1] < replications or 1 / (values.shape[1] + 1) > level:
        raise DegenerateSeries(
            "The statistic is undefined on most draws: the series changes too seldom for the bootstrap. "
            "Use inference=table."
        )
    # A series with few changes is often drawn again as it is. Rounding must not break those ties.
    for row, statistic in zip(values, statistics, strict=True):
        row[np.abs(row - statistic) <= _TIE * max(1.0, abs(statistic))] = statistic
    return values
