"""One series, from its statistics to the evidence on its order of integration."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from app.errors import DegenerateSeries
from app.inference.budget import Budget
from app.inference.context import RequestContext
from app.inference.draws import RequestDraws
from app.inference.judging import DRAW_MORE, Judge, distance_from_level
from app.inference.plan import Planner
from app.report.answers import Stage
from app.report.joint import Joint, JointTest
from app.report.members import BESIDE, DIFFERENCE, EVERY, LEVEL, Member
from app.report.requests import ReportOptions
from app.report.trends import Trend, trend_of_changes, trend_of_level
from app.series.checked import Series, checked
from simulate.screen.errors import Errors

_FINER = 4
"""How many times its first draws a joint test makes if its p-value needs more."""
_BESIDE_SECONDS_A_VALUE = 1.5e-7
"""Measured: a draw of each of the tests beside the joint ones, if all are bootstrapped."""


@dataclass(frozen=True)
class Evidence:
    series: Series
    """As tested, after `period`."""
    planners: Mapping[Member, Planner]
    level: Joint
    difference: Joint
    p_values: dict[Member, float]
    order: int
    trend: Trend | None
    """Of the series at order 0, and of its difference at order 1."""
    errors: Errors
    """As the data show them, with no caution."""


def _difference(series: Series) -> Series:
    """Each change has the place of its later value."""
    scaled = series.scaled
    try:
        return checked(np.diff(scaled), series.places[1:], origin=float(np.abs(scaled).max()))
    except DegenerateSeries:
        raise DegenerateSeries("The series is exactly a parabola: it has no random part to test.") from None


def least_seconds(n: int, options: ReportOptions) -> tuple[float, float]:
    """Of a series' statistics; and of one draw, if its tests choose no lags."""
    procedures = [member.test.procedure(n, member.options(options)) for member in EVERY]
    return sum(p.seconds(n) for p in procedures), sum(p.without_lags().seconds(n) for p in procedures)


class Inquiry:
    """It computes the statistics and screens the errors. Nothing is drawn before `evidence`."""

    def __init__(
        self, series: Series, options: ReportOptions, contexts: Mapping[str, RequestContext]
    ) -> None:
        self._options, self._contexts = options, contexts
        self._stages: dict[Stage, Series] = {"level": series, "difference": _difference(series)}
        self.level, self.difference = (
            JointTest({member: self._planner(member) for member in members})
            for members in (LEVEL, DIFFERENCE)
        )

    def _planner(self, member: Member, replications: int | None = None) -> Planner:
        series, options = self._stages[member.on], member.options(self._options, replications)
        try:
            return Planner(member.test, series, options, self._contexts[member.family], math.inf)
        except DegenerateSeries as error:
            where = f"{member.family} is undefined on the series' {member.on}, so there is no report."
            raise DegenerateSeries(f"{where} {error.detail}") from None

    @property
    def seconds(self) -> float:
        """Of one draw of every test."""
        joint = self.level.sampler.seconds + self.difference.sampler.seconds
        return joint + _BESIDE_SECONDS_A_VALUE * self.level.series.n

    def _settled(self, test: JointTest, replications: int, budget: Budget) -> Joint:
        joint, finer = test.judge(replications), (replications + 1) * _FINER - 1
        close = distance_from_level(joint.p.value, self._options.level, joint.replications) < DRAW_MORE
        # The least p-value that the draws allow may be too large to survive the adjustment for many series.
        wanted = close or (test is self.level and joint.beyond_every_draw)
        if wanted and self._options.replications is None and budget.afford(finer * test.sampler.seconds):
            return test.judge(finer)
        return joint

    def _alone(self, planner: Planner) -> float:
        """The p-value of the family's own route. Its draws are paid for with the joint ones."""
        context, budget = planner.context, Budget(math.inf, several=False)
        draws = RequestDraws(context.cache, context.family.tail, ())
        return Judge(budget, draws, self._options.level, bootstrap_asked=False)(planner.plan()).p.value

    def _trend(self, test: JointTest, joint: Joint, on_the_level: bool) -> Trend:
        """If only the tests whose trend may bend reject, then it bends."""
        outcomes = {member.family: planner.outcome for member, planner in test.planners.items()}
        lags, k = outcomes["adf"].fit.first_lags, outcomes["fourier-adf"].details["k"]
        must_bend = all(p > self._options.level for member, p in joint.own.items() if not member.bends)
        if on_the_level:
            return trend_of_level(test.series.centred, lags, k, must_bend)
        return trend_of_changes(np.diff(self.level.series.scaled), lags, k, must_bend)

    def evidence(self, replications: int, budget: Budget) -> Evidence:
        """The difference decides first: the level's tests assume that it is stationary."""
        difference = self._settled(self.difference, replications, budget)
        level = self._settled(self.level, replications, budget)
        beside = {member: self._planner(member, replications) for member in BESIDE}
        if difference.p.value > self._options.level:
            order, trend = 2, None
        elif level.p.value > self._options.level:
            order, trend = 1, self._trend(self.difference, difference, on_the_level=False)
        else:
            order, trend = 0, self._trend(self.level, level, on_the_level=True)
        return Evidence(
            self.level.series,
            {**self.level.planners, **self.difference.planners, **beside},
            level,
            difference,
            level.own | difference.own | {member: self._alone(own) for member, own in beside.items()},
            order,
            trend,
            self.difference.errors if order == 2 else self.level.screen(),
        )
