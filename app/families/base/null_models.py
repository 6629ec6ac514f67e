"""Null models: what a null hypothesis says of how a series came about.

A family names its kind of null model, and its test makes one for each sample. That object can draw Gaussian
series under the null, screen the sample's own errors, resample them, and impose the null on a user's process.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Protocol, Self, TypeVar

from app.prepare.checked import Series
from simulate.arrays import Floats, residuals
from simulate.bootstrap import WildBootstrap
from simulate.cointegration.samplers import SystemBootstrap
from simulate.engine import Sampler
from simulate.nulls.procedures import ProcedureSampler
from simulate.screen.dynamics import NO_MARGIN, NegativeMaMargin
from simulate.screen.error_model import ErrorModel
from simulate.screen.fractional import fractional_errors
from simulate.screen.stationary import stationary_errors
from simulate.screen.unit_root import unit_root_errors
from simulate.statistics.hinges import BreakModel
from simulate.statistics.procedure import Procedure


class StatedProcess(Protocol):
    """The process of a power experiment, as far as a null model needs to change it."""

    def with_unit_root(self) -> Self: ...

    def made_stationary(self) -> Self: ...

    def without_breaks(self) -> Self: ...


P = TypeVar("P", bound=StatedProcess)


@dataclass(frozen=True, kw_only=True)
class NullModel(ABC):
    series: Series
    has_trend: bool = True
    """Whether a steady drift leaves the test as it is."""
    allows_level_shifts: bool = False
    delta: float | None = None
    """The order of integration of the Gaussian series. None stands for a random walk."""

    hypothesis: ClassVar[str]
    if_not_rejected: ClassVar[str]
    """What may be concluded then, as a clause."""
    example_alternative: ClassVar[dict[str, object]]
    """A process under which the null is false, as a power request states it."""
    drift_harm: ClassVar[str] = "leaves a test with no trend without power: not rejecting says little"
    tests_for_level_shifts: ClassVar[str] = "pooled-small-b, lee-strazicich or mdf with model=both, which do"

    def draw(self, procedure: Procedure) -> Sampler:
        """A sampler of the statistic on series with independent Gaussian innovations."""
        return ProcedureSampler(self.series.n, (procedure,), self.delta)

    @abstractmethod
    def screen(self) -> ErrorModel:
        """Fit the series' own errors, with the null imposed."""

    def resample(self, procedure: Procedure, errors: ErrorModel) -> WildBootstrap | SystemBootstrap:
        """A sampler of the statistic on series that are rebuilt from those errors."""
        return WildBootstrap(procedure, errors)

    @staticmethod
    @abstractmethod
    def impose(process: P) -> P:
        """The process, changed as little as is needed for the null to hold."""


@dataclass(frozen=True, kw_only=True)
class UnitRoot(NullModel):
    trend_basis: Callable[[], Floats] | None = None
    """Makes an orthonormal basis of the trend that the test fitted, if that is more than a line."""
    trend_jumps: bool = False
    negative_ma_margin: NegativeMaMargin = NO_MARGIN
    keeps_level: bool = False
    """Whether adding a constant changes the statistic, so that draws must start where the series does."""

    hypothesis = "The series has a unit root."
    if_not_rejected = "the data do not rule out a unit root"
    example_alternative: ClassVar[dict[str, object]] = {"root": 0.9}

    def screen(self) -> ErrorModel:
        basis = self.trend_basis() if self.trend_basis else None
        return unit_root_errors(
            self.series.centred, self.has_trend, basis, self.trend_jumps, self.negative_ma_margin
        )

    def resample(self, procedure: Procedure, errors: ErrorModel) -> WildBootstrap:
        return WildBootstrap(procedure, errors, self.series.scaled.item(0) if self.keeps_level else 0.0)

    @staticmethod
    def impose(process: P) -> P:
        return process.with_unit_root()

    def fitted_trend(self) -> Floats:
        """The series' least-squares fit on `trend_basis`."""
        assert self.trend_basis
        return self.series.centred - residuals(self.series.centred, self.trend_basis())


@dataclass(frozen=True, kw_only=True)
class Stationary(NullModel):
    delta: float = 0.0

    hypothesis = "The series is stationary around its deterministic terms."
    if_not_rejected = "there is no evidence against stationarity"
    example_alternative: ClassVar[dict[str, object]] = {"root": 1}
    drift_harm = "makes a test with no trend reject, even if the series is stationary around that trend"

    def screen(self) -> ErrorModel:
        return stationary_errors(self.series.centred, "ct" if self.has_trend else "c")

    @staticmethod
    def impose(process: P) -> P:
        return process.made_stationary()


class NoBreak(NullModel):
    """The trend is a straight line. The two subclasses differ in the errors that they put around it."""

    hypothesis = "The slope of the trend does not break."
    if_not_rejected = "there is no evidence of a break in the trend"
    example_alternative: ClassVar[dict[str, object]] = {"mean": [{"shape": "slope-break", "size": 0.5}]}
    tests_for_level_shifts = "mw with model=both"

    @staticmethod
    def impose(process: P) -> P:
        return process.without_breaks()


class NoBreakInAWalk(NoBreak, UnitRoot):
    """The errors have a unit root."""


@dataclass(frozen=True, kw_only=True)
class NoBreakInFractionalNoise(NoBreak):
    """The errors are integrated of order `delta`. The screen estimates that afresh, unless it is known."""

    delta_is_known: bool
    trim: float
    model: BreakModel

    def screen(self) -> ErrorModel:
        known = self.delta if self.delta_is_known else None
        return fractional_errors(self.series.centred, self.trim, known, self.model)
