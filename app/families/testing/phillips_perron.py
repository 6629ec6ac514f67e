"""`pp` on a series."""

from app.families.parameters import TrendOrNone
from app.families.phillips_perron import StatisticForm
from app.families.testing.bandwidth import (
    BandwidthChoice,
    BandwidthDetails,
    bandwidth_caveat,
    check_bandwidth,
)
from app.families.testing.base import Context, Outcome, checked_fit
from app.families.testing.options import Options
from app.families.testing.unit_root import UnitRootTest
from app.notices import Notice
from app.series.checked import Series
from simulate.nulls.procedures import ProcedureSampler
from simulate.statistics.detrend import detrend
from simulate.statistics.phillips_perron import PhillipsPerron


class PhillipsPerronOptions(Options):
    trend: TrendOrNone = "c"
    form: StatisticForm = "z-t"
    bandwidth: BandwidthChoice = "long"


class PhillipsPerronTest(UnitRootTest[PhillipsPerronOptions]):
    details_model = BandwidthDetails

    def has_trend(self, options: PhillipsPerronOptions) -> bool:
        return options.trend == "ct"

    def sees_the_level(self, options: PhillipsPerronOptions) -> bool:
        return options.trend == "n"

    def table_caveat(self, n: int, options: PhillipsPerronOptions) -> Notice | None:
        return bandwidth_caveat(options.bandwidth, n)

    def point_follows_lags(self, options: PhillipsPerronOptions) -> bool:
        return True

    def procedure(self, n: int, options: PhillipsPerronOptions) -> PhillipsPerron:
        check_bandwidth(options.bandwidth, n - 1)
        return PhillipsPerron(options.trend, options.form, options.bandwidth)

    def run(self, series: Series, options: PhillipsPerronOptions, context: Context) -> Outcome:
        procedure, y = self.procedure(series.n, options), series.centred
        fit = checked_fit(procedure, series, self.sees_the_level(options))
        return Outcome(
            fit,
            self.point(series.n, options),
            ProcedureSampler(series.n, (procedure,)),
            {"bandwidth": int(fit.first_choice[0])},
            trend=None if options.trend == "n" else lambda: y - detrend(y[None], options.trend)[0],
        )
