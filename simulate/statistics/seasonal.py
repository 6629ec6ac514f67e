"""Removing seasonal means: those of Δy, centred and summed back, which leaves a unit root as it was."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from simulate import timing
from simulate.arrays import Floats, Ints
from simulate.jit import kernel
from simulate.statistics.procedure import Fit, Procedure


@kernel
def _adjust(series: Floats, places: Ints, period: int) -> Floats:
    """Each row less its seasonal pattern: the running sum of the centred seasonal means of Δy."""
    out, seasons = series.copy(), places % period
    for s in range(series.shape[0]):
        y, means, counts = out[s], np.zeros(period), np.zeros(period)
        for t in range(1, y.size):
            if places[t] == places[t - 1] + 1:
                means[seasons[t]] += y[t] - y[t - 1]
                counts[seasons[t]] += 1.0
        means /= counts
        pattern = np.cumsum(means - means.mean())
        pattern -= pattern.mean()
        for t in range(y.size):
            y[t] -= pattern[seasons[t]]
    return out


@dataclass(frozen=True)
class Seasons:
    period: int
    places: range | tuple[int, ...]
    """Where each value stands in time. A change across a gap belongs to no season."""

    @classmethod
    def of(cls, period: int, places: Ints) -> Self:
        unbroken = places[-1] - places[0] == places.size - 1
        return cls(period, range(places.size) if unbroken else tuple((places - places[0]).tolist()))

    def _array(self) -> Ints:
        return np.arange(len(self.places)) if isinstance(self.places, range) else np.array(self.places)

    def fewest_changes(self) -> int:
        """The number of observed changes in the season that has fewest."""
        places = self._array()
        return int(np.bincount(places[1:][np.diff(places) == 1] % self.period, minlength=self.period).min())

    def adjust(self, series: Floats) -> Floats:
        rows = np.ascontiguousarray(series).reshape(-1, series.shape[-1])
        return _adjust(rows, self._array(), self.period).reshape(series.shape)


@dataclass(frozen=True)
class Adjusted:
    """A procedure that removes seasonal means first, so that null draws lose what the data lost."""

    procedure: Procedure
    seasons: Seasons

    def __call__(self, series: Floats) -> Fit:
        return self.procedure(self.seasons.adjust(series))

    def without_lags(self) -> Self:
        return replace(self, procedure=self.procedure.without_lags())

    def seconds(self, n: int) -> float:
        return timing.SEASONAL_MEANS(n) + self.procedure.seconds(n)
