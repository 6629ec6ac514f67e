"""`engle-granger` and `phillips-ouliaris` on several series."""

from typing import Any, TypeVar

from pydantic import BaseModel

from app.families.base.bandwidth import BandwidthChoice, BandwidthDetails, check_bandwidth
from app.families.base.full_test import SHORT_SERIES
from app.families.base.options import UnitRootOptions
from app.families.base.relations import Coefficients
from app.families.base.residual_test import ResidualTest, lags_caveat
from app.families.base.system import System
from app.families.base.system_test import SystemOptions
from app.families.engle_granger.tables import (
    EngleGrangerFamily,
    EngleGrangerLookup,
    PhillipsOuliarisFamily,
    PhillipsOuliarisLookup,
    RegressionTrend,
    ResidualForm,
)
from app.runtime.notices import Notice
from app.surfaces.point import Point
from simulate.cointegration.residual_tests import TERMS, EngleGranger, PhillipsOuliaris
from simulate.statistics.procedure import Fit


class RegressionOptions(SystemOptions):
    trend: RegressionTrend = "c"


class EngleGrangerOptions(UnitRootOptions, RegressionOptions): ...


class PhillipsOuliarisOptions(RegressionOptions):
    form: ResidualForm = "z-t"
    bandwidth: BandwidthChoice = "short"


class EngleGrangerDetails(BaseModel):
    coefficients: Coefficients


class PhillipsOuliarisDetails(BandwidthDetails, EngleGrangerDetails): ...


R = TypeVar("R", bound=RegressionOptions)


class _OnOneRegression(ResidualTest[R]):
    def trend(self, options: R) -> RegressionTrend:
        return options.trend


class EngleGrangerTest(_OnOneRegression[EngleGrangerOptions]):
    details_model = EngleGrangerDetails

    def table_caveat(self, n: int, options: EngleGrangerOptions) -> Notice | None:
        return lags_caveat(n, options)

    def procedure(self, n: int, options: EngleGrangerOptions, series: int = 2) -> EngleGranger:
        return EngleGranger(series, options.trend, options.settle_lags(n, TERMS[options.trend] + series - 1))

    def point_of(self, system: System, fit: Fit, options: EngleGrangerOptions) -> Point:
        return self.family.point(
            EngleGrangerLookup(n=system.n, regressors=system.size - 1, trend=options.trend)
        )


class PhillipsOuliarisTest(_OnOneRegression[PhillipsOuliarisOptions]):
    details_model = PhillipsOuliarisDetails

    def table_caveat(self, n: int, options: PhillipsOuliarisOptions) -> Notice | None:
        if options.bandwidth != "auto" or n >= SHORT_SERIES:
            return None
        message = (
            f"The table is for a fixed bandwidth. Under n = {SHORT_SERIES}, choosing it from the data moves "
            "the null distribution. Use inference=simulation."
        )
        return Notice(code="table_ignores_bandwidth", message=message)

    def procedure(self, n: int, options: PhillipsOuliarisOptions, series: int = 2) -> PhillipsOuliaris:
        check_bandwidth(options.bandwidth, n - 1)
        return PhillipsOuliaris(series, options.trend, options.form, options.bandwidth)

    def point_of(self, system: System, fit: Fit, options: PhillipsOuliarisOptions) -> Point:
        lookup = PhillipsOuliarisLookup(
            n=system.n,
            regressors=system.size - 1,
            trend=options.trend,
            form=options.form,
            bandwidth=int(fit.first_choice[0]),
        )
        return self.family.point(lookup)

    def estimates(self, system: System, fit: Fit, slopes: list[float]) -> tuple[dict[str, Any], str]:
        details, relation = super().estimates(system, fit, slopes)
        return details | {"bandwidth": int(fit.first_choice[0])}, relation


ENGLE_GRANGER = EngleGrangerTest(EngleGrangerFamily(), EngleGrangerOptions, most_series=12)
PHILLIPS_OULIARIS = PhillipsOuliarisTest(PhillipsOuliarisFamily(), PhillipsOuliarisOptions, most_series=12)
