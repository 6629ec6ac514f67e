"""Several unit-root tests as one: the most extreme, judged by the same extreme of each bootstrap draw."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from app.families.testing.unit_root import AugmentedTest
from app.inference.plan import Planner
from app.inference.sources import bootstrap_draws
from app.lookup.distributions import Draws, Probability
from app.report.members import Member
from simulate.arrays import Floats, residuals
from simulate.bootstrap import JointBootstrap
from simulate.screen.errors import Errors
from simulate.screen.unit_root import unit_root_errors
from simulate.statistics.procedure import Procedure
from simulate.statistics.seasonal import Adjusted

_CAUTION = 16.0
"""As a test's `caution`. Several tests mistake a negative moving average for stationarity more than one."""


class Joint(NamedTuple):
    p: Probability
    own: dict[Member, float]
    """Each test's own p-value, from the same draws."""
    replications: int

    @property
    def beyond_every_draw(self) -> bool:
        return self.p.value * (self.replications + 1) < 1.5


def joint_p_value(statistics: Floats, draws: Floats) -> Probability:
    """Of left-tailed statistics, with a row of draws for each.

    The data count among the draws in each mean and deviation, so that under the null all are exchangeable.
    """
    values = np.column_stack([statistics, draws])
    spread = values.std(axis=1, keepdims=True)
    least = ((values - values.mean(axis=1, keepdims=True)) / np.where(spread > 0, spread, 1)).min(axis=0)
    return Draws.of(least[1:], "left").p_value(least.item(0))


class JointTest:
    """On one series. Nothing is drawn before `judge`."""

    def __init__(self, planners: Mapping[Member, Planner]) -> None:
        self.planners, first = planners, next(iter(planners.values()))
        self.series, self._options = first.series, first.options
        self._on_the_level = next(iter(planners)).on == "level"
        # A difference that is white noise has changes with a moving average of −1. Caution there would
        # have every short random walk differenced twice.
        self.errors = self.screen(_CAUTION if self._on_the_level else 0.0)
        self.sampler = JointBootstrap(tuple(map(self._procedure, planners.values())), self.errors)

    @staticmethod
    def _procedure(planner: Planner) -> Procedure:
        assert isinstance(planner.test, AugmentedTest)
        procedure = planner.test.drawn_procedure(planner.series.n, planner.options, planner.outcome)
        return Adjusted(procedure, planner.seasons) if planner.seasons else procedure

    def screen(self, caution: float = 0.0) -> Errors:
        """With the wave or a break, whichever fits best, as the trend that may bend."""
        y, bent = self.series.centred, []
        for planner in self.planners.values():
            assert isinstance(planner.test, AugmentedTest)
            if (basis := planner.test.bends(y.size, planner.outcome)) is not None:
                bent.append((basis, planner.test.jumps))
        basis, jumps = min(bent, key=lambda pair: float(np.sum(residuals(y, pair[0]) ** 2)))
        return unit_root_errors(y, self._on_the_level, basis, jumps, caution)

    def judge(self, replications: int) -> Joint:
        statistics = [planner.outcome.statistic for planner in self.planners.values()]
        sampler = JointBootstrap(self.sampler.procedures, self.errors, min(replications, self.sampler.most))
        draws = bootstrap_draws(sampler, statistics, self._options.seed, replications, self._options.level)
        own = {
            member: Draws.of(row, "left").p_value(statistic).value
            for member, row, statistic in zip(self.planners, draws, statistics, strict=True)
        }
        return Joint(joint_p_value(np.array(statistics), draws), own, draws.shape[1])
