"""The sampler of KSS-FF for the vector generator, with the paths side by side.

The work for each frequency has single precision, which moves a statistic by about 0.00001. The walks, and
every sum over a whole path, have double precision.
"""

import numpy as np

from simulate.arrays import Floats, Ints, Singles
from simulate.jit import kernel
from simulate.lanes import less_their_fit
from simulate.memo import design
from simulate.nulls.fourier import FourierSampler
from simulate.statistics.detrend import TREND_TERMS, Trend, polynomials
from simulate.statistics.frequencies import Frequencies, fourier_pairs
from simulate.vector_normals import LANES, vector_normals

_STRETCH = 64
"""Sums run in single precision for this many dates, and are then added to a total in double precision."""


@design
def _pairs(n: int, ks: Frequencies, trend: Trend, start: int) -> Singles:
    return fourier_pairs(n, ks, trend, start).astype(np.float32)


@kernel
def _two_step(detrended: Singles, pairs: Singles, slopes: Singles) -> Floats:
    """The two-step t-ratios, with a row for each frequency."""
    n, lanes = detrended.shape
    ratios = np.empty((len(pairs) // 2, lanes))
    previous, levels = np.empty(lanes, np.float32), np.empty(lanes, np.float32)
    cross, changes, totals = np.empty(lanes, np.float32), np.empty(lanes, np.float32), np.empty((3, lanes))
    for k in range(len(ratios)):
        sine, cosine, a, b = pairs[2 * k], pairs[2 * k + 1], slopes[2 * k], slopes[2 * k + 1]
        totals[:] = 0.0
        for i in range(lanes):
            previous[i] = detrended[0, i] - a[i] * sine[0] - b[i] * cosine[0]
        for start in range(1, n, _STRETCH):
            levels[:], cross[:], changes[:] = 0.0, 0.0, 0.0
            for t in range(start, min(start + _STRETCH, n), 2):
                # Two dates for each load of the sums. Past the end, ω repeats and so adds no change.
                t1, keep = min(t + 1, n - 1), np.float32(t + 1 < n)
                u0, u1, s0, s1, c0, c1 = detrended[t], detrended[t1], sine[t], sine[t1], cosine[t], cosine[t1]
                for i in range(lanes):
                    w, w0, w1 = previous[i], u0[i] - a[i] * s0 - b[i] * c0, u1[i] - a[i] * s1 - b[i] * c1
                    x0, x1, d0, d1 = w * w * w, keep * w0 * w0 * w0, w0 - w, w1 - w0
                    levels[i] += x0 * x0 + x1 * x1
                    cross[i] += x0 * d0 + x1 * d1
                    changes[i] += d0 * d0 + d1 * d1
                    previous[i] = w1
            for i in range(lanes):
                totals[0, i] += levels[i]
                totals[1, i] += cross[i]
                totals[2, i] += changes[i]
        for i in range(lanes):
            ratios[k, i] = totals[1, i] * np.sqrt((n - 2) / (totals[0, i] * totals[2, i] - totals[1, i] ** 2))
    return ratios


@kernel
def _cubed_levels(shocks: Singles) -> Floats:
    """(yₜ₋₁ − y₁)³ for t = 2…n."""
    out, level = np.zeros((len(shocks) - 1, shocks.shape[1])), np.zeros(shocks.shape[1])
    for t in range(1, len(out)):
        row, cubes = shocks[t], out[t]
        for i in range(level.size):
            level[i] += row[i]
            cubes[i] = level[i] * level[i] * level[i]
    return out


@kernel
def _one_step(level: Floats, change: Floats, on_level: Singles, on_change: Singles, freedom: int) -> Floats:
    """The t-ratio of a detrended change on a detrended level, given their fits on each Fourier pair."""
    lanes = level.shape[1]
    levels, cross, changes = np.zeros(lanes), np.zeros(lanes), np.zeros(lanes)
    for t in range(len(level)):
        x, d = level[t], change[t]
        for i in range(lanes):
            levels[i] += x[i] * x[i]
            cross[i] += x[i] * d[i]
            changes[i] += d[i] * d[i]
    ratios = np.empty((len(on_level) // 2, lanes))
    for k in range(len(ratios)):
        for i in range(lanes):
            xs, xc = np.float64(on_level[2 * k, i]), np.float64(on_level[2 * k + 1, i])
            ds, dc = np.float64(on_change[2 * k, i]), np.float64(on_change[2 * k + 1, i])
            xd = cross[i] - xs * ds - xc * dc
            squares = (levels[i] - xs * xs - xc * xc) * (changes[i] - ds * ds - dc * dc)
            ratios[k, i] = xd * np.sqrt(freedom / (squares - xd * xd))
    return ratios


@kernel
def _less_squares(slopes: Singles) -> Floats:
    """The RSS on each frequency's pair, less a constant."""
    rss = np.empty((len(slopes) // 2, slopes.shape[1]))
    for k in range(len(rss)):
        for i in range(rss.shape[1]):
            rss[k, i] = -(np.float64(slopes[2 * k, i]) ** 2) - np.float64(slopes[2 * k + 1, i]) ** 2
    return rss


@kernel
def _pick(ratios: Floats, rss: Floats, cells: Ints, choices: Ints, out: Floats) -> None:
    """Write each cell's t-ratio at its frequency of least RSS. Its row of `choices` ends with −1."""
    least = np.empty(out.shape[1])
    for place, cell in enumerate(cells):
        best = out[cell]
        least[:] = np.inf
        for k in choices[place]:
            if k < 0:
                break
            own, fit = ratios[k], rss[k]
            for i in range(least.size):
                better = fit[i] < least[i]
                best[i], least[i] = own[i] if better else best[i], fit[i] if better else least[i]


def _detrended(values: Floats | Singles, summed: bool, trend: Trend) -> tuple[Floats, Singles]:
    double, single = np.empty(values.shape), np.empty(values.shape, np.float32)
    less_their_fit(values, summed, polynomials(len(values), TREND_TERMS[trend]), double, single)
    return double, single


class KssFfLanes(FourierSampler):
    """`FourierSampler` for the vector generator. Every procedure must be a `KssFf`."""

    @property
    def batch(self) -> int:
        return LANES * (2 if self.n <= 300 else 1)

    def draw(self, rng: np.random.Generator) -> Floats:
        return self.statistics(vector_normals(rng, self.n * self.batch).reshape(self.n, self.batch))

    def statistics(self, shocks: Singles) -> Floats:
        """Each cell's statistic on the walks that have these shocks."""
        out = np.empty((self.cells, shocks.shape[1]))
        for trend in sorted({trend for _, trend in self._layout}):
            pairs, detrended = _pairs(self.n, self._ks, trend, 1), _detrended(shocks, True, trend)[1]
            slopes = pairs @ detrended
            rss = _less_squares(slopes)
            if own := self._layout.get(("two-step", trend)):
                _pick(_two_step(detrended, pairs, slopes), rss, *own, out)
            if own := self._layout.get(("one-step", trend)):
                _pick(self._one_step(shocks, trend), rss, *own, out)
        return out

    def _one_step(self, shocks: Singles, trend: Trend) -> Floats:
        pairs, freedom = _pairs(self.n, self._ks, trend, 2), self.n - 4 - TREND_TERMS[trend]
        level, single_level = _detrended(_cubed_levels(shocks), False, trend)
        change, single_change = _detrended(shocks[1:], False, trend)
        return _one_step(level, change, pairs @ single_level, pairs @ single_change, freedom)
