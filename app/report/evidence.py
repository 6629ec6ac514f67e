"""One series, from its statistics to the evidence on its order of integration."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from app.inference.context import RequestContext
from app.inference.judging import Judge
from app.inference.plan import Planner
from app.prepare.checked import Series, checked
from app.prepare.sample import Sample
from app.report.answers import Stage
from app.report.cycles import without_cycles
from app.report.joint import JointTest
from app.report.members import BESIDE, EVERY, JOINT, ReportMember
from app.report.requests import ReportOptions
from app.report.trends import Trend, trend_of_changes, trend_of_level
from app.resources.draws import RequestDraws
from app.runtime.errors import DegenerateSeries
from app.surfaces.distributions import Probability
from simulate import timing
from simulate.screen.error_model import ErrorModel
from simulate.steps import run_steps


@dataclass(frozen=True)
class Evidence:
    series: Series
    """The series as it was tested, without its cycles."""
    periods: tuple[float, ...]
    options: ReportOptions
    """They have the `period` that was found, if seasonal means are all that the series lost."""
    planners: Mapping[ReportMember, Planner]
    level: JointTest
    difference: JointTest
    deciding: JointTest
    """The one of those two that gives the p-value for a unit root in the level."""
    p_values: dict[ReportMember, Probability]
    order: int
    trend: Trend | None
    """The trend of the series at order 0, and of its difference at order 1."""
    errors: ErrorModel
    """The errors as the data show them, with no margin for a negative moving average."""

    def gaussian_p_value(self, member: ReportMember) -> Probability | None:
        planner = self.planners[member]
        return planner.table.read.distribution.p_value(planner.outcome.statistic) if planner.table else None


def _difference(series: Series) -> Series:
    """Each change has the place of its later value."""
    scaled = series.scaled
    try:
        return checked(np.diff(scaled), series.places[1:], origin=float(np.abs(scaled).max()))
    except DegenerateSeries:
        raise DegenerateSeries("The series is exactly a parabola: it has no random part to test.") from None


def least_seconds(n: int, options: ReportOptions) -> tuple[float, float]:
    """The cost of a series' statistics, and that of one draw if its tests choose no lags."""
    procedures = {member: member.test.procedure(n, member.options(options, n)) for member in EVERY}
    a_draw = sum(own.without_lags().seconds(n) for member, own in procedures.items() if member not in BESIDE)
    return sum(own.seconds(n) for own in procedures.values()), a_draw + timing.REPORT_SIDE_TESTS(n)


class Inquiry:
    """One series under report. Making it removes the cycles, computes the statistics and screens them."""

    def __init__(
        self, series: Series, options: ReportOptions, contexts: Mapping[str, RequestContext]
    ) -> None:
        self._contexts, self._n = contexts, series.n
        series, self._options, self._periods, waves = without_cycles(series, options)
        self._stages: dict[Stage, Series] = {"level": series, "difference": _difference(series)}
        self.level, self.difference = (
            JointTest({member: self._planner(member) for member in members}, waves.get(stage))
            for stage, members in JOINT.items()
        )
        self._beside: dict[ReportMember, Planner] = {}
        self._beside_p_values: dict[ReportMember, Probability] = {}

    def _planner(self, member: ReportMember, replications: int | None = None) -> Planner:
        series, options = self._stages[member.on], member.options(self._options, self._n, replications)
        try:
            return Planner.of(
                member.test, Sample((series,)), options, self._contexts[member.family], math.inf
            )
        except DegenerateSeries as error:
            where = f"{member.family} is undefined on the series' {member.on}, so there is no report."
            raise DegenerateSeries(f"{where} {error.detail}") from None

    @property
    def seconds(self) -> float:
        """The estimated cost of one draw of every test."""
        return self.level.seconds + self.difference.seconds + timing.REPORT_SIDE_TESTS(self._n)

    def _alone(self, planner: Planner) -> Probability:
        """The p-value of the family's own route. Its draws are paid for with the joint ones."""
        draws = RequestDraws(planner.context.cache, planner.test.family.tail)
        return run_steps(Judge(planner.plan(), draws, planner.options).steps()).p

    def draw(self, replications: int) -> Self:
        """Make the first draws of every test. The joint tests may then be given more."""
        self.difference.draw(replications)
        self.level.draw(replications)
        self._beside = {member: self._planner(member, replications) for member in BESIDE}
        self._beside_p_values = {member: self._alone(own) for member, own in self._beside.items()}
        return self

    @property
    def needs_two_differences(self) -> bool:
        """Order 2 takes evidence, and failing to reject a unit root in the difference is none."""
        return self.difference.log_odds < 0 and self.difference.result.p.value > self._options.level

    @property
    def deciding(self) -> JointTest:
        """The test whose p-value is the one for a unit root in the level.

        The level's tests assume that the difference is stationary. Where the evidence says that it is not,
        the difference's unit root must be rejected too, so the larger p-value counts.
        """
        tests = (self.level, self.difference) if self.needs_two_differences else (self.level,)
        return max(tests, key=lambda test: test.result.p.value)

    def _trend(self, test: JointTest) -> Trend:
        """If only the tests whose trend may bend speak for stationarity, then it bends."""
        stage: Stage = "level" if test is self.level else "difference"
        planners = {m.family: own for m, own in (test.planners | self._beside).items() if m.on == stage}
        lags, k = planners["adf"].outcome.fit.first_lags, planners["fourier-adf"].outcome.details["k"]
        must_bend = test.result.p.value <= self._options.level and test.log_odds < 0
        must_bend &= test.result.own[JOINT[stage][0]].value > self._options.level
        if test is self.level:
            return trend_of_level(test.series.centred, lags, k, must_bend)
        return trend_of_changes(np.diff(self.level.series.scaled), lags, k, must_bend)

    def evidence(self) -> Evidence:
        if self.needs_two_differences:
            order, trend = 2, None
        elif self.level.result.p.value > self._options.level:
            order, trend = 1, self._trend(self.difference)
        else:
            order, trend = 0, self._trend(self.level)
        return Evidence(
            self.level.series,
            self._periods,
            self._options,
            {**self.level.planners, **self.difference.planners, **self._beside},
            self.level,
            self.difference,
            self.deciding,
            self.level.result.own | self.difference.result.own | self._beside_p_values,
            order,
            trend,
            self.difference.errors if order == 2 else self.level.screen(),
        )
