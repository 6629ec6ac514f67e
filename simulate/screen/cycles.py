"""Finding a series' cycles: those that its dates suggest, and those that its periodogram shows.

A cycle is a pattern that repeats exactly. To tell it from swings that an autoregression makes by itself, as a
business cycle's are, a candidate counts only if an autoregression fits clearly better once it is removed.
That autoregression has the level among its regressors, so it suits a series with a unit root or without.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from simulate import timing
from simulate.arrays import Floats, Ints
from simulate.jit import kernel
from simulate.screen.constants import (
    FALSE_CYCLE_RATE,
    FEWEST_TURNS,
    LEAST_HARMONIC_POWER,
    MOST_HARMONIC_POWER,
    MOST_LAGS,
    PEAK_HEIGHT,
    PEAK_SURROUNDINGS,
    PERIOD_REACH,
    SLOW_TURNS,
    WHOLE_PERIOD_REACH,
)
from simulate.screen.regressions import autoregressions
from simulate.screen.shapes import seasonal_period
from simulate.screen.volatility import row_weights
from simulate.statistics.augmented import usual_most_lags
from simulate.statistics.cycles import Cycle, Waves, waves
from simulate.steps import Steps, WorkItem

_MOST_CYCLES = 4
USUAL_PERIODS = (4, 12)
"""These are tried in a series that has no dates."""
_SHORT_PERIOD = 12
"""A whole period up to this always gets a mean for each season."""
_HARMONICS, _MOST_SEARCHED = (1, 2, 3, 4, 8, 16, 24, 32, 64, 168), 32
"""The numbers of harmonics that are tried, and the highest that a peak is taken to be."""
_WAVE_VALUES = 1_200_000
"""The most harmonics of one cycle, times n. It bounds the memory that a long series needs."""


@kernel
def _prewhitened(y: Floats, places: Ints, size: int) -> Floats:
    """The changes, and the residuals of an AR(2) in the detrended level, each at its place in a row of zeros.

    A quick cycle stands out in the first, and a slow one in the second. Both have a sum of squares of 1.
    """
    n, out = y.size, np.zeros((2, size))
    middle, mean, slope, drift = (n - 1) / 2, y.mean(), 0.0, (y[n - 1] - y[0]) / (n - 1)
    for t in range(n):
        slope += 12.0 * y[t] * (t - middle) / (n * (n * n - 1.0))
    levels = lags = cross = on_level = on_lag = 1e-300
    for t in range(2, n):
        level, lag = y[t - 1] - mean - slope * (t - 1 - middle), y[t - 1] - y[t - 2] - drift
        change = y[t] - y[t - 1] - drift
        levels, lags, cross = levels + level * level, lags + lag * lag, cross + level * lag
        on_level, on_lag = on_level + level * change, on_lag + lag * change
    determinant = levels * lags - cross * cross
    a, b = (
        (on_level * lags - on_lag * cross) / determinant,
        (on_lag * levels - on_level * cross) / determinant,
    )
    changes = residuals = 0.0
    for t in range(2, n):
        change = y[t] - y[t - 1] - drift
        residual = (
            change - a * (y[t - 1] - mean - slope * (t - 1 - middle)) - b * (y[t - 1] - y[t - 2] - drift)
        )
        out[0, places[t]], out[1, places[t]] = change, residual
        changes, residuals = changes + change * change, residuals + residual * residual
    out[0] /= np.sqrt(changes)
    out[1] /= np.sqrt(residuals)
    return out


def _without(cycles: Sequence[Cycle], y: Floats, places: Ints) -> Floats:
    return Waves.of(cycles, places).adjust(y[None])[0] if cycles else y


def _tuned(cycle: Cycle, others: Sequence[Cycle], y: Floats, places: Ints) -> Cycle:
    """The cycle with the nearby period at which it and the others fit the changes best."""
    span = int(places[-1]) + 1

    def moved(turns: float) -> Cycle:
        return cycle._replace(period=1 / (1 / cycle.period + float(turns) / span))

    def left(turns: float) -> float:
        return float(np.diff(_without([*others, moved(turns)], y, places)).var())

    reach = PERIOD_REACH / cycle.harmonics
    bounds = -reach, min(reach, (0.5 / cycle.harmonics - 1 / cycle.period) * span)
    return moved(scipy.optimize.minimize_scalar(left, bounds=bounds, method="bounded").x)


def _noise(heights: Floats) -> float:
    """The mean of a periodogram without its peaks, from the median of its amplitudes."""
    return max(float(np.median(heights)) ** 2 / math.log(2), 1e-300)


class _Gain(NamedTuple):
    """What a cycle is worth: the fall in rows · ln RSS, less a penalty for its parameters."""

    worth: float
    cycle: Cycle


class _Search:
    """The search for one more cycle, in a series that has lost those found so far."""

    def __init__(self, y: Floats, places: Ints, found: Sequence[Cycle]) -> None:
        self.y, self.places, self.span = y, places, int(places[-1]) + 1
        size = 1 << (3 * self.span // 2).bit_length()
        heights = np.abs(np.fft.rfft(_prewhitened(y, places, size)))
        heights[:, : 3 * size // (2 * self.span)] = 0
        for cycle in found:
            # Beside a known line, a peak only says that its amplitude varies. On a higher one it is no news.
            harmonic = np.arange(heights.shape[1]) * cycle.period / size
            turns_away = np.abs(harmonic - np.maximum(harmonic.round(), 1)) * self.span / cycle.period
            heights[:, turns_away < np.where(harmonic < cycle.harmonics + 0.5, 1.5, 0.75)] = 0
        self._size = size
        self.peaks = [row for row in heights if self._has_a_peak(row)]
        """The periodograms, as amplitudes, that have a peak worth a look."""
        # A slow cycle moves the changes little, and so stands out only among the other slow waves.
        slow = heights[0, : SLOW_TURNS * size // self.span]
        if self.span > 4 * SLOW_TURNS and slow.max() ** 2 > (math.log(y.size) + PEAK_HEIGHT) * _noise(slow):
            self.peaks.append(slow)

    def _has_a_peak(self, heights: Floats) -> bool:
        """Whether the tallest stands out from the mean, and from its surroundings too."""
        top, reach = int(heights.argmax()), max(PEAK_SURROUNDINGS * self._size // self.span, self._size // 50)
        allowed = heights[top] ** 2 / (math.log(self.y.size) + PEAK_HEIGHT)
        return bool(allowed > 1 and allowed > _noise(heights[max(top - reach, 0) : top + reach]))

    def _score(self, y: Floats, weights: Floats) -> float:
        """BIC of the best regression of Δy on a line, the level and lagged changes."""
        m = y.size - 1
        columns = np.array([np.ones(m), np.arange(m) / m - 0.5, y[:-1] - y.mean(), np.diff(y)])
        columns[-1] -= columns[-1].mean()
        rss, _ = autoregressions(columns, weights, min(usual_most_lags(m), MOST_LAGS))
        return float(np.min(m * np.log(np.maximum(rss, 1e-300)) + math.log(m) * np.arange(rss.size)))

    def _shapes(self, period: float, least: int) -> list[int]:
        """The numbers of harmonics to try."""
        every = int(period // 2)
        if period.is_integer() and period <= _SHORT_PERIOD:
            return [every]
        # With two turns alone, each harmonic takes half of what the series says at its frequency.
        share = 6 if self.span >= FEWEST_TURNS * period else 20
        most = min(every, self.y.size // share, _WAVE_VALUES // self.y.size)
        return sorted({min(count, most) for count in _HARMONICS if min(count, most) >= least})

    def gains(self, period: float, peak: int = 0, estimated: bool = False) -> Iterator[_Gain]:
        """The gain of each significant shape. An `estimated` period counts as a parameter.

        If a `peak` at that harmonic suggested the period, the first shape that holds it must be significant.
        """
        m, shapes = self.y.size - 1, self._shapes(period, max(peak, 1))
        rows = waves(Cycle(period, max(shapes, default=1)).frequencies, self.places)
        for harmonics in shapes:
            terms = 2 * harmonics - (2 * harmonics == period)
            left = Waves(rows[: 2 * harmonics]).adjust(self.y[None])[0]
            change = np.diff(left)
            weights = row_weights(change - change.mean())
            gain, spare = self._score(self.y, weights) - self._score(left, weights), m - terms - 4
            ratio = math.expm1(min(max(gain, 0) / m, 100)) * spare / terms
            if scipy.special.fdtrc(terms, spare, ratio) < FALSE_CYCLE_RATE / m:
                penalty = 2 * math.log(math.log(m)) * (terms + estimated)  # Hannan and Quinn's
                searched = 2 * math.log(m) if peak > 1 else 0.0  # for choosing which harmonic the peak is
                yield _Gain(gain - penalty - searched, Cycle(period, harmonics))
            elif peak and harmonics == shapes[0]:
                return

    def from_the_dates(self, periods: Sequence[float], quick: bool) -> Cycle | None:
        """The shortest of these periods that the series has."""
        for period in periods:
            if period.is_integer() and period <= _SHORT_PERIOD:
                if seasonal_period(np.diff(self.y), self.places[1:], (int(period),)):
                    return Cycle(period, int(period // 2))
            elif (
                (self.peaks or not quick)
                and 2 * period <= self.span + 1
                and (gains := list(self.gains(period)))
            ):
                return max(gains).cycle
        return None

    def _likeliest_harmonic(self, heights: Floats, frequency: float) -> int:
        """Which harmonic of its cycle a peak is: the one that puts most other harmonics on peaks too."""
        power = np.minimum(heights**2 / _noise(heights), MOST_HARMONIC_POWER) - LEAST_HARMONIC_POWER

        def support(j: int) -> float:
            bins = np.rint(np.arange(1, _MOST_SEARCHED + 1) * frequency / j * self._size).astype(int)
            return float(power[bins[bins < power.size]].sum())

        most = min(_MOST_SEARCHED, int(frequency * self.span / FEWEST_TURNS))
        return max(range(1, most + 1), key=support, default=1)

    def from_the_periodogram(self) -> Cycle | None:
        """The best cycle of which a peak is a harmonic. Its period is whole if that fits as well."""
        gains: list[_Gain] = []
        for heights in {int(row.argmax()): row for row in self.peaks[::-1]}.values():
            peak = Cycle(self._size / int(heights.argmax()), 1)
            frequency = 1 / _tuned(peak, (), self.y, self.places).period
            if frequency * self.span < FEWEST_TURNS - WHOLE_PERIOD_REACH:
                continue
            for j in {1, self._likeliest_harmonic(heights, frequency)}:
                gains += self.gains(j / frequency, j, estimated=True)
                if abs(j / (whole := round(j / frequency)) - frequency) * self.span < WHOLE_PERIOD_REACH:
                    gains += self.gains(float(whole), j)
        return max(gains).cycle if gains else None


def find_cycles(
    y: Floats, places: Ints, calendar: Sequence[float] | None, quick: bool = False
) -> Steps[list[Cycle]]:
    """Find the series' cycles, the shortest first. It asks for the time to follow up each peak.

    `places` says where each value stands in time. `calendar` has the periods that the dates suggest, rising,
    or is None if there are no dates. A `quick` search tries the long ones only if the periodogram has a peak.
    """
    places = places - places[0]
    found: list[Cycle] = []
    while len(found) < _MOST_CYCLES:
        search = _Search(_without(found, y, places), places, found)
        if search.peaks and not (yield [WorkItem(timing.FOLLOWING_PEAKS(y.size))]):
            search.peaks = []
        known = {cycle.period for cycle in found}
        cycle = search.from_the_dates([period for period in calendar or () if period not in known], quick)
        cycle = cycle or search.from_the_periodogram()
        if not (cycle or found) and calendar is None:
            period = seasonal_period(np.diff(search.y), places[1:], USUAL_PERIODS)
            cycle = Cycle(float(period), period // 2) if period else None
        if not cycle or cycle.period in known:
            break
        found.append(cycle)
        for i, own in enumerate(found):  # each estimate was pulled at by the waves that were still in
            if not (own.period.is_integer() or own.period in (calendar or ())):
                found[i] = _tuned(own, found[:i] + found[i + 1 :], y, places)
    return sorted(found)
