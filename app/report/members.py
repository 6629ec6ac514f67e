"""The tests that a report runs. The sets are fixed: one chosen to suit the data would not be valid."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from app.families import FAMILIES
from app.families.testing import full_test
from app.families.testing.base import AnyTest
from app.families.testing.options import Options
from app.report.answers import Stage
from app.report.requests import ReportOptions


@dataclass(frozen=True, eq=False)
class Member:
    family: str
    on: Stage
    settings: Mapping[str, Any]
    bends: bool = False
    """Whether its trend may break or wave."""

    @property
    def test(self) -> AnyTest:
        return full_test(FAMILIES[self.family])

    def options(self, request: ReportOptions, replications: int | None = None) -> Options:
        shared = request.model_dump(include={"level", "period", "seed"})
        options: Options = self.test.options_model(**self.settings, **shared, replications=replications)
        return options


LEVEL_BREAK = Member("zivot-andrews", "level", {"model": "level", "lags": "bic"}, bends=True)
LEVEL = (
    Member("adf", "level", {"trend": "ct", "lags": "bic"}),
    Member("dfgls", "level", {"trend": "ct", "lags": "maic"}),
    Member("fourier-adf", "level", {"trend": "ct", "k_max": 3, "lags": "bic"}, bends=True),
    Member("mdf", "level", {"breaks": 1, "lags": "bic"}, bends=True),
    LEVEL_BREAK,
)
DIFFERENCE = (
    Member("adf", "difference", {"trend": "c", "lags": "bic"}),
    Member("dfgls", "difference", {"trend": "c", "lags": "maic"}),
    Member("fourier-adf", "difference", {"trend": "c", "k_max": 3, "lags": "bic"}, bends=True),
    Member("zivot-andrews", "difference", {"model": "level", "lags": "bic"}, bends=True),
)
"""A difference has one power of t less, and a break in the slope becomes one in its level."""
KPSS = {
    "level": Member("kpss", "level", {"trend": "ct"}),
    "difference": Member("kpss", "difference", {"trend": "c"}),
}
TREND_BREAK = Member("mw", "level", {})
BESIDE = (*KPSS.values(), TREND_BREAK)

EVERY = (*LEVEL, *DIFFERENCE, *BESIDE)
LEAST_N = max(FAMILIES[member.family].least_n + (member.on == "difference") for member in EVERY)
