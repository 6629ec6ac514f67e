"""Where a null distribution comes from. Each source knows what it costs before it is asked for one."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from app.errors import DegenerateSeries
from app.families.testing.base import Drawing
from app.inference.answers import Source
from app.inference.draws import RequestDraws
from app.inference.lookups import Reference
from app.lookup.distributions import Draws
from simulate.bootstrap import WildBootstrap
from simulate.engine import Run, Sampler
from simulate.statistics.seasonal import Adjusted, Seasons

_TIE = 1e-6


class NullSource(Protocol):
    @property
    def seconds(self) -> float: ...

    @property
    def key(self) -> Hashable | None:
        """Sources with one key give one distribution, so it is made once."""

    def reference(self, statistic: float, draws: RequestDraws) -> Reference: ...


@dataclass(frozen=True)
class Table:
    read: Reference
    seconds = 0.0
    key = None

    def reference(self, statistic: float, draws: RequestDraws) -> Reference:
        return self.read


@dataclass(frozen=True)
class Simulation:
    """A procedure on Gaussian series."""

    sampler: Sampler
    seed: int
    replications: int

    @property
    def seconds(self) -> float:
        return self.replications * self.sampler.seconds

    @property
    def key(self) -> Hashable:
        return self

    def reference(self, statistic: float, draws: RequestDraws) -> Reference:
        source = Source(method="simulation", replications=self.replications, seed=self.seed)
        return Reference(draws.simulated(self.sampler, self.seed, self.replications), source)


@dataclass(frozen=True)
class Bootstrap:
    """A procedure on series rebuilt from the data."""

    drawing: Drawing
    seed: int
    replications: int
    level: float
    seasons: Seasons | None
    key = None

    @property
    def seconds(self) -> float:
        return self.replications * self.drawing.seconds

    def reference(self, statistic: float, draws: RequestDraws) -> Reference:
        sampler = self.drawing.sampler()
        if isinstance(sampler, WildBootstrap) and self.replications < sampler.most:
            sampler = replace(sampler, most=self.replications)
        if self.seasons:
            sampler = replace(sampler, procedure=Adjusted(sampler.procedure, self.seasons))
        with np.errstate(all="ignore"):
            values = Run(sampler, self.seed, sampler.stream).values(self.replications)[0]
        # The data's statistic is defined, so it is compared with the draws on which it is.
        values = values[np.isfinite(values)]
        if 2 * values.size < self.replications or 1 / (values.size + 1) > self.level:
            raise DegenerateSeries(
                "The statistic is undefined on most draws: the series changes too seldom for the bootstrap. "
                "Use inference=table."
            )
        # A series with few changes is often drawn again as it is. Rounding must not break those ties.
        values[np.abs(values - statistic) <= _TIE * max(1.0, abs(statistic))] = statistic
        source = Source(method="bootstrap", replications=values.size, seed=self.seed)
        return Reference(Draws.of(values, draws.tail), source)
