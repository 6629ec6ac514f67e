"""`mdf`: the minimum Dickey–Fuller test, with up to three breaks in the trend."""

from typing import Annotated, ClassVar, Self

from pydantic import BaseModel, Field, model_validator

from app.errors import DegenerateSeries, InvalidRequest, TooLarge
from app.families.base import Break, Context, Family, Outcome, Recipe, checked_fit
from app.families.parameters import LagChoice, Lookup, Trim, UnitRootOptions, check_trim
from app.lookup.point import Point
from app.lookup.surface import Surface
from app.series.checked import Series
from app.store.table import Cell
from simulate.arrays import Floats, date_range
from simulate.bootstrap import Scheme, mdf_bootstrap
from simulate.nulls.procedures import ProcedureSampler
from simulate.statistics.mdf import Mdf, MdfWithoutLags, broken_trend_residuals
from simulate.statistics.mdf_design import C_BAR

_MOST_VALUES = {2: 3000, 3: 600}
_EXHAUSTIVE_UP_TO = {2: 600, 3: 300}
"""Tables for a larger n search a coarse grid of dates and then descend. Tests are always exhaustive."""

Breaks = Annotated[int, Field(ge=1, le=3, description="The most breaks that the trend may have.")]


class MdfLookup(Lookup):
    n: int | None = Field(default=None, ge=26, le=10**9, description="Sample size. Left out: the limit.")
    breaks: Breaks = 1
    trim: Trim = 0.15


class MdfOptions(UnitRootOptions):
    breaks: Breaks = 1
    trim: Trim = 0.15
    lags: LagChoice = "maic"
    scheme: Scheme = Field(
        default="second-difference",
        description="The wild bootstrap's innovations; `rebuilt` adds the estimated breaks back.",
    )
    sieve: bool = Field(
        default=False, description="Give the draws the fitted autocorrelation, and repeat the lag choice."
    )

    @model_validator(mode="after")
    def _needs_the_bootstrap(self) -> Self:
        if self.inference not in ("auto", "bootstrap") and (self.sieve or self.scheme != "second-difference"):
            field = "sieve" if self.sieve else "scheme"
            raise InvalidRequest(
                f"{field} belongs to the bootstrap: drop it, or drop inference.", field=field
            )
        return self


class MdfDetails(BaseModel):
    breaks: list[Break] = Field(description="The dates at which the statistic is least.")


def _terms(n: int | None, cell: Cell) -> list[float]:
    """Powers of 1/√n, as a minimum over a grid of dates converges at that rate, and the floors' effects."""
    if n is None:
        return [1.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    first, last = date_range(n, cell["trim"])
    small = 50 / n
    return [1.0, small**0.5, small, small**2, cell["trim"] - first / n, 1 - cell["trim"] - last / n]


class MdfFamily(Family[MdfLookup, MdfOptions]):
    name, title = "mdf", "Minimum Dickey–Fuller test with trend breaks"
    citation = "Cavaliere, Harvey, Leybourne and Taylor (2014); Harvey, Leybourne and Taylor (2013)"
    alternative_hypothesis = "The series is stationary around a trend whose slope may break."
    least_n = 30
    ranges: ClassVar[dict[str, str]] = {"breaks": "1, 2 or 3", "trim": "0.15"}
    lookup_model, options_model, details_model = MdfLookup, MdfOptions, MdfDetails
    example: ClassVar[Cell] = {"breaks": 1}
    surface = Surface(_terms, own_cells_up_to=80, fitted_from=55)
    usual_inference = "bootstrap"

    def point(self, lookup: MdfLookup) -> Point:
        check_trim(lookup.n or 10**6, lookup.trim, lookup.breaks)
        return super().point(lookup)

    def null_procedure(self, n: int, cell: Cell) -> MdfWithoutLags:
        exhaustive = n <= _EXHAUSTIVE_UP_TO.get(cell["breaks"], n)
        return MdfWithoutLags(cell["breaks"], cell["trim"], None if exhaustive else 100)

    def recipe(self, point: Point) -> Recipe:
        return super().recipe(point) if point.n else Recipe.limit(point.cell, [2000, 32_000], power=0.5)

    def tolerance_factor(self, point: Point) -> float:
        return super().tolerance_factor(point) * (2 if point.cell["breaks"] == 3 else 1)

    def procedure(self, n: int, options: MdfOptions) -> Mdf:
        if n > _MOST_VALUES.get(options.breaks, n):
            raise TooLarge(
                f"With {options.breaks} breaks a series may have at most {_MOST_VALUES[options.breaks]:,} "
                f"values, and this has {n:,}. Reduce breaks, or the series."
            )
        check_trim(n, options.trim, options.breaks)
        return Mdf(options.breaks, options.trim, options.settle_lags(n, 2 + options.breaks))

    def run(self, series: Series, options: MdfOptions, context: Context) -> Outcome:
        procedure, y = self.procedure(series.n, options), series.centred
        if procedure.fits_exactly(y[None]):
            raise DegenerateSeries("The series is exactly a broken line: it has no random part to test.")
        fit = checked_fit(procedure, series)

        def fitted() -> Floats:
            dates = fit.first_choice[None].astype(int)
            return y - broken_trend_residuals(y[None], dates, C_BAR[options.breaks]).ravel()

        return Outcome(
            fit,
            self.planned_point(series.n, options),
            ProcedureSampler(series.n, (procedure if procedure.lags.most else procedure.without_lags(),)),
            {"breaks": [Break.at(date, series) for date in fit.first_choice]},
            lambda: mdf_bootstrap(procedure, y, options.scheme, options.sieve),
            trend=fitted,
        )
