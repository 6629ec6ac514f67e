"""What the tests on several series share: their options, limits, bootstraps and warnings."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import partial
from typing import Self, TypeVar

import numpy as np
from pydantic import BaseModel, Field

from app.families.base.full_test import FullTest, Judged, Outcome, Resampling, TableContext
from app.families.base.options import Options
from app.families.base.system import System
from app.families.base.system_nulls import SystemNull
from app.prepare.sample import Sample
from app.runtime.errors import DegenerateSeries, SeriesTooShort, TooLarge
from app.runtime.notices import Notice
from app.surfaces.distributions import Bound
from simulate.cointegration.shapes import looks_stationary
from simulate.screen.error_model import ErrorModel
from simulate.statistics.procedure import Fit, Procedure

SPARE_ROWS = 5
"""The least residual degrees of freedom that a regression is left with."""
_MOST_ENTRIES = 20_000_000
"""A regression's rows times its columns. So many take 160 MB."""

NO_CONSTANT = "With no constant the null depends on where the series start, and the table starts them at 0."


class SystemOptions(Options):
    dependent: str | None = Field(
        default=None,
        max_length=1000,
        description="The series that the long-run relation explains. By default it is the first.",
    )


class OneOfSeveral(BaseModel):
    """One statistic of a test that has several."""

    statistic: float
    p_value: float
    p_value_bound: Bound | None = Field(description="Set when the p-value is only a bound.")
    critical_value: float = Field(description="At the result's level, from what gave the p-value.")
    reject: bool

    @classmethod
    def of(cls, judged: Judged, **more: float) -> Self:
        return cls(
            statistic=judged.statistic,
            p_value=judged.p.value,
            p_value_bound=judged.p.bound,
            critical_value=judged.critical_value,
            reject=judged.reject,
            **more,
        )


S = TypeVar("S", bound=SystemOptions)


@dataclass(frozen=True)
class SystemTest(FullTest[S]):
    most_series: int
    """As many as the shipped table covers."""

    @abstractmethod
    def procedure(self, n: int, options: S, series: int = 2) -> Procedure:
        """The statistic for so many series of n values. It refuses options that cannot work."""

    @abstractmethod
    def with_the_datas_lags(self, outcome: Outcome) -> Procedure:
        """The statistic for draws that skip the choice of lags, and use those that the data got."""

    def seconds(self, sample: Sample, options: S) -> float:
        return self.procedure(sample.n, options, len(sample.series)).seconds(sample.n)

    def bootstraps(
        self, options: S, outcome: Outcome, errors: ErrorModel, context: TableContext
    ) -> list[Resampling]:
        """Draws repeat the choice of lags, or else keep the data's. The null is fitted only for draws."""
        null = outcome.null
        assert isinstance(null, SystemNull)
        n, rebuilding = null.system.n, null.drawing_seconds(errors)
        return [
            Resampling(partial(null.resample, procedure, errors), rebuilding + procedure.seconds(n))
            for procedure in dict.fromkeys([outcome.procedure, self.with_the_datas_lags(outcome)])
        ]


def require_rows(n: int, series: int, least: int, setting: str, cure: str, field: str | None = None) -> None:
    """Refuse a sample that has fewer than `least` values for a model with this `setting`."""
    if n < least:
        raise SeriesTooShort(
            f"{n} values are too few for {series} series with {setting}, which need at least {least}. Use "
            f"{cure}, fewer series or a longer sample.",
            **({"field": field} if field else {}),
        )


def require_memory(n: int, columns: int, field: str) -> None:
    if n * columns > _MOST_ENTRIES:
        raise TooLarge(
            f"The regression would have {columns:,} columns of {n:,} values, which is too large. Lower "
            f"{field}, or use fewer series.",
            field=field,
        )


def checked_on(fit: Fit, system: System) -> Fit:
    """Refuse a fit that is exact, since its statistic is made of rounding errors."""
    if not (fit.noise.item(0) > system.noise_floor and math.isfinite(fit.statistic.item(0))):
        raise DegenerateSeries(
            "The model fits a series exactly, from the others, their lags and its deterministic terms, so "
            "the statistic is undefined. Leave out any series that is computed from the others."
        )
    return fit


def fit_on(procedure: Procedure, system: System) -> Fit:
    with np.errstate(all="ignore"):
        return checked_on(procedure(system.values[None]), system)


def drift_unmodelled(system: System, setting: str, harm: str, cure: str) -> list[Notice]:
    """Warn if a series drifts, for a `setting` of the test that has no room for that."""
    if not (drifting := system.shapes.drifting()):
        return []
    message = (
        f"{system.named(drifting)} drift{'s' if len(drifting) == 1 else ''} steadily, and {setting} assumes "
        f"no drift. {harm} {cure}"
    )
    return [Notice(code="strong_drift", message=message)]


def stationary_alone(system: System, indices: range, meaning: str) -> list[Notice]:
    """Warn if one of these series looks stationary, which makes a test reject without any relation."""
    if not (found := [index for index in indices if looks_stationary(system.centred[index])]):
        return []
    message = f"{system.named(found)} look{'s' if len(found) == 1 else ''} stationary alone. {meaning}"
    return [Notice(code="stationary_series", message=message)]
