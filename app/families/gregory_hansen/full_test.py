"""`gregory-hansen` on several series."""

from typing import Any

import numpy as np
from pydantic import BaseModel, Field

from app.families.base.full_test import Break
from app.families.base.options import UnitRootOptions
from app.families.base.parameters import Trim, check_trim
from app.families.base.relations import Coefficients
from app.families.base.residual_test import ResidualTest, lags_caveat, relation_of
from app.families.base.system import System
from app.families.base.system_test import SystemOptions, require_rows
from app.families.gregory_hansen.tables import (
    GregoryHansenFamily,
    GregoryHansenLookup,
    ShiftModel,
    least_observations,
)
from app.runtime.notices import Notice
from app.surfaces.point import Point
from simulate.arrays import Floats
from simulate.cointegration.gregory_hansen import GregoryHansen
from simulate.cointegration.residual_tests import RegressionTrend
from simulate.statistics.procedure import Fit


class GregoryHansenOptions(UnitRootOptions, SystemOptions):
    model: ShiftModel = "regime"
    trim: Trim = 0.15


class GregoryHansenDetails(BaseModel):
    breaks: list[Break] = Field(description="The date at which the statistic is least.")
    coefficients: Coefficients = Field(description="The relation up to the break, by series or term.")
    coefficients_after: Coefficients = Field(description="The relation after the break.")


class GregoryHansenTest(ResidualTest[GregoryHansenOptions]):
    details_model = GregoryHansenDetails

    def table_caveat(self, n: int, options: GregoryHansenOptions) -> Notice | None:
        return lags_caveat(n, options)

    def trend(self, options: GregoryHansenOptions) -> RegressionTrend:
        return "ct" if options.model == "trend" else "c"

    def procedure(self, n: int, options: GregoryHansenOptions, series: int = 2) -> GregoryHansen:
        check_trim(n, options.trim)
        least = least_observations({"regressors": series - 1, "model": options.model, "trim": options.trim})
        setting = f"model={options.model} and trim={options.trim:g}"
        require_rows(n, series, least, setting, "model=level, a larger trim")
        plain = GregoryHansen(series, options.model, options.trim)
        lags = options.settle_lags(n, plain.terms + series - 1 + plain.shifts)
        return GregoryHansen(series, options.model, options.trim, lags)

    def point_of(self, system: System, fit: Fit, options: GregoryHansenOptions) -> Point:
        return self.family.point(
            GregoryHansenLookup(
                n=system.n, regressors=system.size - 1, model=options.model, trim=options.trim
            )
        )

    def regressors(self, system: System, fit: Fit, options: GregoryHansenOptions) -> Floats:
        """Those without a shift, and then the shift of each, which is zero unless the model has it."""
        plain = super().regressors(system, fit, options)
        shifts = plain * (np.arange(system.n) >= fit.first_choice[0])
        if options.model != "regime":
            shifts[1:] = 0.0
        return np.vstack([plain, shifts])

    def estimates(self, system: System, fit: Fit, slopes: list[float]) -> tuple[dict[str, Any], str]:
        first, shifts = np.reshape(slopes, (2, -1))
        before, after = relation_of(system, first.tolist()), relation_of(system, (first + shifts).tolist())
        date = Break.at(fit.first_choice[0], system.sample.series[0])
        details = {
            "breaks": [date],
            "coefficients": before.coefficients(),
            "coefficients_after": after.coefficients(),
        }
        return details, f"{before} up to {date.label or f'position {date.position}'}, and then {after}"


GREGORY_HANSEN = GregoryHansenTest(GregoryHansenFamily(), GregoryHansenOptions, most_series=7)
