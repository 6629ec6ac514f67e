"""The trend-break tests on a series."""

import math
from abc import abstractmethod
from dataclasses import replace
from typing import Literal, TypeVar

import numpy as np
from pydantic import BaseModel, Field

from app.families.base.full_test import Break, FullTest, Outcome, Resampling, TableContext, checked_fit
from app.families.base.null_models import NoBreakInFractionalNoise
from app.families.base.options import Options
from app.families.base.parameters import CALIBRATED_LEVELS, CalibratedLevel, Trim, check_trim
from app.families.base.units import in_own_units
from app.families.trend_break import sv_constant
from app.families.trend_break.tables import (
    Bandwidth,
    Delta,
    MwFamily,
    SvConstants,
    SvFamily,
    WaldFunctional,
    WaldModel,
)
from app.prepare.checked import Series
from app.prepare.sample import Sample
from app.runtime.notices import Notice
from app.surfaces.point import Point
from simulate import timing
from simulate.arrays import Floats, floor
from simulate.bootstrap import WildBootstrap
from simulate.cointegration.samplers import SystemBootstrap
from simulate.engine import Run
from simulate.normal import normal_probabilities
from simulate.screen.error_model import ErrorModel
from simulate.statistics.break_fit import BreakFit
from simulate.statistics.pivoted import Pivoted, Variant, distance_from_unity, estimate_delta, quantiles_at
from simulate.statistics.procedure import Procedure
from simulate.statistics.trend_break import TrendBreak, j_star, least_value

_SV_BANDWIDTHS = ((16, 0.30), (42, 0.28), (56, 0.08), (66, 0.06), (math.inf, 0.02))
"""Sayginsoy and Vogelsang choose b by n(1 − α̂). Each pair has the most that this may be, and the b."""
_DELTA_NODES = np.linspace(0, 1.5, 11)
_PIVOT_LEVELS = tuple(normal_probabilities(np.arange(2.5, -3.1, -0.5)).tolist())
"""The tables are read here to put draws on one scale. The data share the map, so it may be coarse."""


class TrendBreakOptions(Options):
    delta: Literal["null", "break"] | Delta = Field(
        default="null", description="δ itself, or estimate it from residuals without a break or with one."
    )
    trim: Trim = 0.1
    functional: WaldFunctional = "mean"
    model: WaldModel = "slope"


class MwOptions(TrendBreakOptions):
    b: Bandwidth = 0.05


class SvOptions(TrendBreakOptions):
    level: CalibratedLevel = Field(
        default=0.05, description="Significance level. It also picks the constant c."
    )
    b: Bandwidth | None = Field(default=None, description="Bandwidth over n. Left out, the data choose it.")


class MwDetails(BaseModel):
    delta: float = Field(description="The δ at which the statistic was judged.")
    bandwidth: int = Field(description="M, the Daniell kernel's bandwidth.")
    breaks: list[Break] = Field(description="The date of least RSS.")
    break_size: float | None = Field(
        description="The change of slope at that date, in the series' units per observation. With "
        "`model=level` it is the change of level, in the series' units."
    )
    level_change: float | None = Field(
        description="With `model=level` or `both`, the change of level at that date, in the series' units."
    )


class SvDetails(SvConstants, MwDetails):
    mw: float = Field(description="The statistic of `mw`, before it is corrected by J*.")
    j_star: float = Field(description="J*, the least unit-root statistic over the dates.")


O = TypeVar("O", bound=TrendBreakOptions)  # noqa: E741


def _bandwidth(b: float, n: int) -> int:
    return max(2, floor(b * n))


def _sizes(fit: BreakFit, series: Series) -> dict[str, float | None]:
    """Return the least-squares coefficients of the break at the best date, in the series' own units."""
    best = int(fit.gains[0].argmax())
    jump, slope = (in_own_units(own.item(0, best), series) for own in (fit.jumps, fit.slopes))
    return {
        "break_size": jump if fit.model == "level" else slope,
        "level_change": None if fit.model == "slope" else jump,
    }


class _TrendBreakTest(FullTest[O]):
    @abstractmethod
    def bandwidths(self, options: O) -> tuple[tuple[float, float], ...]:
        """List each b that the test may use, after the greatest n(1 − α̂) at which it does."""

    def point_at(self, n: int, options: O, b: float, delta: float) -> Point:
        cell = {"delta": delta, "b": _bandwidth(b, n) / n, "trim": options.trim}
        return Point(n, cell).changed(functional=options.functional, model=options.model)

    def procedure_at(self, n: int, options: O, b: float, context: TableContext) -> TrendBreak:
        return self.procedure(n, options)

    def can_run_in_bulk(self, options: O) -> bool:
        return not isinstance(options.delta, str) and len(self.bandwidths(options)) == 1

    def procedure(self, n: int, options: O) -> TrendBreak:
        check_trim(n, options.trim)
        bandwidth = _bandwidth(self.bandwidths(options)[0][1], n)
        return TrendBreak(bandwidth, options.trim, None, options.functional, options.model)

    def run(self, sample: Sample, options: O, context: TableContext) -> Outcome:
        series = sample.only
        n, choices = series.n, self.bandwidths(options)
        breaks, b = self.procedure(n, options).fit(series.centred[None]), choices[0][1]
        if len(choices) > 1:
            checked_fit(self.procedure(n, options), series)
            distance = distance_from_unity(breaks).item()
            b = next(b for most, b in choices if distance <= most)
        procedure = self.procedure_at(n, options, b, context)
        fit = checked_fit(procedure, series)
        delta, notices = estimate_delta(breaks, options.delta).item(), []
        if options.delta == "break" and b < 0.2:
            message = (
                "With delta=break and b under 0.2 the test rejects too often: at b = 0.05, 31% of true nulls "
                "at n = 50 and 17% at n = 120. Use delta=null or a larger b."
            )
            notices.append(Notice(code="break_delta_small_b", message=message))
        if isinstance(options.delta, str) and delta == 1.5:
            message = "δ̂ is at its upper bound, 1.5. If the true δ is larger, the test rejects too often."
            notices.append(Notice(code="delta_at_bound", message=message))
        details = {
            "delta": delta,
            "bandwidth": procedure.bandwidth,
            "breaks": [Break.at(fit.first_choice[0], series)],
            **_sizes(breaks, series),
        }
        if procedure.c is not None:
            mw = checked_fit(replace(procedure, c=None), series).statistic.item()
            details |= {
                "mw": least_value(options.functional, options.trim) + math.exp(mw),
                "j_star": j_star(breaks, options.trim)[0].item(),
                "c": procedure.c,
            }
        null = NoBreakInFractionalNoise(
            series=series,
            allows_level_shifts=procedure.model != "slope",
            delta=delta,
            delta_is_known=not isinstance(options.delta, str),
            trim=options.trim,
            model=procedure.model,
        )
        return Outcome(
            fit,
            self.point_at(n, options, b, delta),
            null,
            procedure,
            details,
            notices=tuple(notices),
            trend=lambda: series.centred - breaks.best_residuals()[0],
        )

    def _whole_test(self, n: int, options: O, outcome: Outcome, context: TableContext) -> Procedure | None:
        """Return the test with its estimates made afresh, or None if no table can put those on one scale."""
        nodes = _DELTA_NODES if isinstance(options.delta, str) else np.array([options.delta])
        variants = []
        for most, b in self.bandwidths(options):
            rows = [
                context.critical_values(self.point_at(n, options, b, d), _PIVOT_LEVELS)
                for d in nodes.tolist()
            ]
            if np.isnan(rows).any():
                return None
            variants.append(Variant(self.procedure_at(n, options, b, context), most, np.array(rows)))
        chosen = next(variant for variant in variants if variant.procedure == outcome.procedure)
        target = quantiles_at(np.array([outcome.point.cell["delta"]]), nodes, chosen.quantiles)[0]
        return Pivoted(tuple(variants), options.delta, nodes, target)

    def bootstraps(
        self, options: O, outcome: Outcome, errors: ErrorModel, context: TableContext
    ) -> list[Resampling]:
        if self.can_run_in_bulk(options):  # nothing is estimated
            return super().bootstraps(options, outcome, errors, context)
        n = outcome.null.series.n

        def sampler() -> WildBootstrap | SystemBootstrap:
            return outcome.null.resample(
                self._whole_test(n, options, outcome, context) or outcome.procedure, errors
            )

        return [
            Resampling(sampler, WildBootstrap.drawing_seconds(errors) + timing.TREND_BREAK_WITH_ESTIMATES(n))
        ]


class MwTest(_TrendBreakTest[MwOptions]):
    details_model = MwDetails

    def bandwidths(self, options: MwOptions) -> tuple[tuple[float, float], ...]:
        return ((math.inf, options.b),)


class SvTest(_TrendBreakTest[SvOptions]):
    family: SvFamily
    details_model = SvDetails

    def bandwidths(self, options: SvOptions) -> tuple[tuple[float, float], ...]:
        return _SV_BANDWIDTHS if options.b is None else ((math.inf, options.b),)

    def point_at(self, n: int, options: SvOptions, b: float, delta: float) -> Point:
        cell = super().point_at(n, options, b, delta).cell | {"c_level": options.level}
        return Point(n, {name: cell[name] for name in self.family.parameters})

    def _constant_point(self, n: int, options: SvOptions, b: float) -> Point:
        """c does not depend on δ, but a job's table has only its own."""
        return self.point_at(n, options, b, 1.0 if isinstance(options.delta, str) else options.delta)

    def _stored_c(self, n: int, options: SvOptions, b: float, context: TableContext) -> float | None:
        point = self._constant_point(n, options, b)
        stored = context.stored_constants(point) or self.family.stored_c(point.cell, context)
        return float(stored["c"]) if stored else None

    def _uncalibrated(self, n: int, options: SvOptions, context: TableContext) -> list[float]:
        """List each M/n that the data may choose and that no table has a c for. One run serves them all."""

        def find() -> Floats:
            missing = (
                b for _, b in self.bandwidths(options) if self._stored_c(n, options, b, context) is None
            )
            return np.unique([_bandwidth(b, n) / n for b in missing])

        key = ("uncalibrated", options.b, n, *self._constant_point(n, options, 1.0).cell.items())
        return list(context.remember(key, find).tolist())

    def calibration(self, n: int, options: SvOptions, context: TableContext) -> tuple[Run, int] | None:
        form = sv_constant.Form(options.trim, options.functional, options.model)
        bs = self._uncalibrated(n, options, context)
        return (sv_constant.calibration_run(bs, form), form.point_paths) if bs else None

    def _calibrated_c(self, n: int, options: SvOptions, b: float, context: TableContext) -> float:
        form = sv_constant.Form(options.trim, options.functional, options.model)
        bs = self._uncalibrated(n, options, context)
        solved = context.remember(
            ("c", form, *bs), lambda: sv_constant.solve(bs, form, context.count, form.point_paths).round(6)
        )
        return solved.item(CALIBRATED_LEVELS.index(options.level), bs.index(_bandwidth(b, n) / n))

    def procedure_at(self, n: int, options: SvOptions, b: float, context: TableContext) -> TrendBreak:
        c = self._stored_c(n, options, b, context)
        c = self._calibrated_c(n, options, b, context) if c is None else c
        return TrendBreak(_bandwidth(b, n), options.trim, c, options.functional, options.model)


MW = MwTest(MwFamily(), MwOptions)
SV = SvTest(SvFamily(), SvOptions)
