"""`adf`, `dfgls` and `kss`: unit-root tests around a constant or a line."""

from typing import Any, ClassVar

from app.families.base import Context, Family, Outcome, checked_fit
from app.families.parameters import LagChoice, Lookup, TrendOption, TrendOrNone, UnitRootOptions
from app.lookup.surface import Surface, inverse_n
from app.series.checked import Series
from app.store.table import Cell
from simulate.bootstrap import autoregressive_bootstrap
from simulate.nulls.procedures import ProcedureSampler
from simulate.statistics.detrend import TREND_TERMS, detrend
from simulate.statistics.dickey_fuller import Adf, DfGls, Kss
from simulate.statistics.procedure import Procedure


class TrendLookup(Lookup):
    trend: TrendOrNone = "c"


class TrendOptions(UnitRootOptions):
    trend: TrendOrNone = "c"


class DfGlsLookup(Lookup):
    trend: TrendOption = "c"


class DfGlsOptions(UnitRootOptions):
    trend: TrendOption = "c"
    lags: LagChoice = "maic"


class _AroundATrend(Family[Any, Any]):
    statistic: type[Adf | DfGls | Kss]
    usual_most_lags: int | None = None

    alternative_hypothesis = "The series is stationary around its deterministic terms."
    least_n = 20
    ranges: ClassVar[dict[str, str]] = {"trend": "n, c or ct"}
    lookup_model: Any = TrendLookup
    options_model: Any = TrendOptions
    example: ClassVar[Cell] = {"trend": "c"}
    surface = Surface(inverse_n(20, 3))

    def null_procedure(self, n: int, cell: Cell) -> Procedure:
        return self.statistic(cell["trend"])

    def procedure(self, n: int, options: TrendOptions) -> Procedure:
        return self.statistic(
            options.trend, options.settle_lags(n, TREND_TERMS[options.trend], self.usual_most_lags)
        )

    def run(self, series: Series, options: TrendOptions, context: Context) -> Outcome:
        procedure, y = self.procedure(series.n, options), series.centred
        fit = checked_fit(procedure, series, series.scaled if options.trend == "n" else y)
        return Outcome(
            fit,
            self.planned_point(series.n, options),
            ProcedureSampler(series.n, (procedure,)),
            bootstrap=lambda: autoregressive_bootstrap(procedure, y, fit.first_lags, options.trend == "ct"),
            trend=None if options.trend == "n" else lambda: y - detrend(y[None], options.trend)[0],
        )


class AdfFamily(_AroundATrend):
    name, title = "adf", "Augmented Dickey–Fuller test"
    citation = "Dickey and Fuller (1979); Said and Dickey (1984)"
    statistic = Adf


class DfGlsFamily(_AroundATrend):
    name, title = "dfgls", "Dickey–Fuller test after GLS detrending"
    citation = "Elliott, Rothenberg and Stock (1996)"
    statistic = DfGls
    ranges: ClassVar[dict[str, str]] = {"trend": "c or ct"}
    lookup_model, options_model = DfGlsLookup, DfGlsOptions
    surface = Surface(inverse_n(20, 4))


class KssFamily(_AroundATrend):
    name, title = "kss", "KSS test against nonlinear mean reversion"
    citation = "Kapetanios, Shin and Snell (2003)"
    alternative_hypothesis = "The series reverts nonlinearly (ESTAR) to its deterministic terms."
    statistic = Kss
    usual_most_lags = 8
