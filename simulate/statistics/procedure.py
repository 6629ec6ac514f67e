"""What every statistic looks like to the code that tests, simulates and bootstraps with it."""

from dataclasses import dataclass
from typing import Protocol

from simulate.arrays import Floats, Ints


@dataclass(frozen=True)
class Fit:
    """A statistic on a batch of series. Each array has one entry a series."""

    statistic: Floats
    noise: Floats
    """The residual standard deviation. Near zero, the statistic is made of rounding errors."""
    lags: Ints | None = None
    chosen: Floats | None = None
    """What a search or a rule picked: the frequency, the bandwidth, or a row of break dates."""

    @property
    def first_lags(self) -> int:
        return 0 if self.lags is None else self.lags.item(0)

    @property
    def first_choice(self) -> Floats:
        assert self.chosen is not None
        return self.chosen[0:1].ravel()


class Procedure(Protocol):
    """A statistic with all its options settled. Hashable, so its null draws can be cached."""

    def __call__(self, series: Floats, /) -> Fit:
        """Compute the statistic for each row: a series, or a system of several."""

    def without_lags(self) -> "Procedure": ...

    def seconds(self, n: int) -> float:
        """The estimated core-seconds for one series of a batch."""
