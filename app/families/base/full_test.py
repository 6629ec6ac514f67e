"""What a family says about its test: the statistic on a sample, its null model, and its bootstraps."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np
from pydantic import BaseModel, Field

from app.families.base.family import AnyFamily, CalibrationContext, NoFields
from app.families.base.null_models import NullModel
from app.families.base.options import Options
from app.prepare.checked import Series
from app.prepare.sample import Sample
from app.runtime.errors import DegenerateSeries
from app.runtime.notices import Notice
from app.surfaces.distributions import Probability
from app.surfaces.point import Point
from simulate import timing
from simulate.arrays import Floats
from simulate.bootstrap import WildBootstrap
from simulate.cointegration.samplers import SystemBootstrap
from simulate.engine import Run, Sampler
from simulate.mdf_bootstrap import PaperBootstrap
from simulate.screen.error_model import ErrorModel
from simulate.statistics.mdf import Mdf
from simulate.statistics.procedure import Fit, Procedure

O = TypeVar("O", bound=Options)  # noqa: E741

SHORT_SERIES = 100
"""Below this n, choosing the lags from the data moves the null distribution away from the tables."""


def lag_choice_caveat(n: int, options: Options, short: int = SHORT_SERIES) -> Notice | None:
    if n >= short or not options.chooses_lags:
        return None
    return Notice(
        code="table_ignores_lag_choice",
        message=f"Under n = {short}, choosing the lags from the data makes a tabulated test reject too "
        "often. Use inference=simulation.",
    )


class Break(BaseModel):
    position: int = Field(
        description="The last observation before the break, counted from 1 in the series as sent. "
        "Some packages report the next one."
    )
    label: str | None

    @classmethod
    def at(cls, date: float, series: Series) -> Self:
        position = series.positions.item(int(date) - 1)
        return cls(position=position, label=series.label(position))


class TableContext(CalibrationContext, Protocol):
    """What a test may ask of the service."""

    def remember(self, key: tuple[object, ...], make: Callable[[], Floats]) -> Floats:
        """Cache an array that depends on nothing but the family's tables and the key."""

    def critical_values(self, point: Point, levels: tuple[float, ...]) -> Floats:
        """Critical values on the tables' scale, or NaN unless a table serves this point and these levels."""


class Resampling(NamedTuple):
    """One way to bootstrap a sample. It is costed first, and its sampler is built only if it is run."""

    sampler: Callable[[], WildBootstrap | SystemBootstrap | PaperBootstrap]
    seconds_a_draw: float

    @classmethod
    def of(cls, sampler: WildBootstrap | SystemBootstrap) -> Self:
        return cls(lambda: sampler, sampler.seconds)


class PublishedBootstrap(NamedTuple):
    """The bootstrap by which a test's paper judges it, in place of a table."""

    resampling: Resampling
    asked_for: bool


class Bound(NamedTuple):
    """A bound on a null distribution: where the tables have it, and how to draw it if they do not."""

    point: Point
    sampler: Sampler


@dataclass(frozen=True)
class Outcome:
    """A statistic computed on a sample, with all that is needed to judge it."""

    fit: Fit
    point: Point
    """Where the tables describe the statistic."""
    null: NullModel
    procedure: Procedure
    """The statistic as it is computed on Gaussian series."""
    details: dict[str, Any] = field(default_factory=dict)
    other_p_values: Mapping[str, Point] = field(default_factory=dict)
    """Details that are this statistic's p-value at another point."""
    notices: tuple[Notice, ...] = ()
    if_rejected: tuple[Notice, ...] = ()
    trend: Callable[[], Floats] | None = None
    """Makes the fitted deterministic terms or long-run relation, in the units of `Series.centred`."""
    on_draws: Procedure | None = None
    """The statistic as the bootstrap computes it, if that is not `procedure`."""
    published_bootstrap: PublishedBootstrap | None = None
    allowance: float = timing.ALLOWANCE
    """The core-seconds that a default may spend on this sample's draws."""
    table_caveat: Notice | None = None
    """Why the table misdescribes the model that these data got, even under Gaussian errors."""
    against_the_table: str | None = None
    """Why the default bootstraps whatever the screen finds, as a sentence."""
    bounds: Mapping[str, Bound] = field(default_factory=dict)
    companions: tuple["Outcome", ...] = ()
    """The test's further statistics, each judged as this one is. They share its screen."""
    name: str = ""
    """What a warning calls a companion."""

    @property
    def statistic(self) -> float:
        return self.fit.statistic.item(0)

    @property
    def bootstrap_procedure(self) -> Procedure:
        return self.on_draws or self.procedure


class Judged(NamedTuple):
    """One of a test's statistics, with its verdict."""

    statistic: float
    p: Probability
    critical_value: float
    reject: bool
    bootstrapped: bool
    others: Mapping[str, float]
    """Its p-values at the outcome's other points and bounds."""
    p_words: str
    """For example, "p = 0.031"."""
    evidence: str
    """For example, "the 5% level (p = 0.031)"."""


class Conclusion(NamedTuple):
    text: str
    details: Mapping[str, Any] = MappingProxyType({})
    notices: Sequence[Notice] = ()
    rests_on: int = 1
    """How many of the statistics, from the first, decide it. The others' warnings are left out."""


@dataclass(frozen=True)
class FullTest(ABC, Generic[O]):
    family: AnyFamily
    options_model: type[O]

    details_model: ClassVar[type[BaseModel]] = NoFields

    @abstractmethod
    def procedure(self, n: int, options: O) -> Procedure:
        """The statistic for a series of n values. It refuses options that cannot work."""

    @abstractmethod
    def run(self, sample: Sample, options: O, context: TableContext) -> Outcome:
        """Compute the statistic. Nothing is drawn here, unless a constant must be calibrated."""

    def seconds(self, sample: Sample, options: O) -> float:
        """The estimated cost of `run`."""
        return self.procedure(sample.n, options).seconds(sample.n)

    def conclude(self, outcome: Outcome, judged: Sequence[Judged], options: O) -> Conclusion:
        """Put the verdicts on the statistic and its companions into words, and give their details."""
        (own,), family = judged, self.family
        if own.reject:
            text = f"rejected at {own.evidence}: the evidence is that t{family.alternative_hypothesis[1:]}"
        else:
            text = f"not rejected at {own.evidence}: {family.null.if_not_rejected}."
        return Conclusion(f"The null is {text}", own.others)

    def point(self, n: int, options: O) -> Point:
        """Where the tables describe a test whose lookup parameters are all among its options."""
        parameters = options.model_dump(include=set(self.family.parameters))
        return self.family.point(self.family.lookup_model(n=n, **parameters))

    def table_caveat(self, n: int, options: O) -> Notice | None:
        """Why the table misdescribes this test even under Gaussian errors. A default then simulates it."""
        return lag_choice_caveat(n, options)

    def calibration(self, n: int, options: O, context: TableContext) -> tuple[Run, int] | None:
        """The paths that `run` will ask its context to count, so that they can be costed first."""
        return None

    def bootstraps(
        self, options: O, outcome: Outcome, errors: ErrorModel, context: TableContext
    ) -> list[Resampling]:
        """The bootstrap that repeats the whole procedure, then any cheaper ones, down to the cheapest."""
        return [Resampling.of(outcome.null.resample(outcome.bootstrap_procedure, errors))]

    def can_run_in_bulk(self, options: O) -> bool:
        """Whether power experiments may compute the statistic for many series at once.

        An outcome's `procedure` must then be the statistic itself, and its point and its notices must depend
        on the series only through n and the lags chosen. tests/power checks the claim.
        """
        return False


AnyTest = FullTest[Any]


def refuse_a_broken_line(series: Series, breaks: int, trim: float) -> None:
    """An exact broken line has no statistic at its own dates, so a search would answer from the others."""
    if Mdf(breaks, trim).fits_exactly(series.centred[None]):
        raise DegenerateSeries("The series is exactly a broken line: it has no random part to test.")


def checked(fit: Fit, series: Series) -> Fit:
    """Refuse a fit that is exact, since its statistic is made of rounding errors."""
    if not (fit.noise.item(0) > series.noise_floor and math.isfinite(fit.statistic.item(0))):
        raise DegenerateSeries(
            "The test's deterministic terms or lags fit the series exactly, or it barely moves where the "
            "test looks, so the statistic is undefined. Send a series with a random part."
        )
    return fit


def checked_fit(procedure: Procedure, series: Series, with_level: bool = False) -> Fit:
    """Run a procedure on one series, which is centred unless its level matters."""
    with np.errstate(all="ignore"):
        return checked(procedure((series.scaled if with_level else series.centred)[None]), series)
