"""Null sampler of MW and SV: every (δ, b) cell from the same shocks.

The Daniell matrix K passes only frequencies below π/M, so its numerical rank is about n/M + 15. A path
is projected once onto the widest band; each K is then FF′ for a small F, and û′Kû a sum of squares.
The long products run in single precision, which moves a path by one part in ten million. Whatever can
cancel is formed afterwards, in double precision.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from simulate import timing
from simulate.arrays import AnyFloats, Floats, Ints, date_range, orthonormal
from simulate.jit import kernel
from simulate.memo import design
from simulate.paths import fractional_weights, normals
from simulate.statistics.detrend import detrend, polynomials
from simulate.statistics.hinges import detrended_hinge_products
from simulate.statistics.trend_break import POLYNOMIAL_TERMS, polynomial_design
from simulate.statistics.windows import Daniell

_NODES = (96, 480)
"""W(d) is mostly smooth in d, so its sum is first taken from a spline through a few dates.

At a large b the variance can all but vanish at one date. W has a spike there, and those paths make up the
upper tail, so they are summed again on the finer grid and, if need be, over every date.
"""

SHARP = 0.2
"""A variance that moves by this share of the sum of two neighbours, and so by half, marks a spike."""


class _Dates(NamedTuple):
    """A grid of dates, and what does not depend on the data there."""

    dates: Ints
    weights: Floats
    squares: Floats
    """The detrended hinge's sum of squares f′f at each date."""
    factors: tuple[Floats, ...]
    """The products F′f, for each bandwidth."""
    variances: Floats
    """The quadratic forms f′Kf, for each bandwidth."""


class _Design(NamedTuple):
    projection: AnyFloats
    """The widest band less its fit on (1, t), one vector a row."""
    factors: AnyFloats
    """Every bandwidth's F, side by side, in the band's coordinates."""
    edges: Ints
    grids: tuple[_Dates, ...]
    polynomial: Floats
    """The rows that J* needs: 1/f′f, 1/(what t²…t⁹ leave of f′f), then f's coordinates on those powers."""


def _date_grid(every: Ints, count: int, squares: Floats, factors: list[Floats]) -> _Dates:
    nodes = np.linspace(0, every.size - 1, count).round().astype(np.int64)
    weights = np.ones(count)
    if count < every.size:
        weights = scipy.interpolate.CubicSpline(nodes, np.eye(count))(np.arange(every.size)).sum(axis=0)
    own = tuple(np.ascontiguousarray(factor[:, nodes]) for factor in factors)
    return _Dates(every[nodes], weights, squares[nodes], own, np.array([(f**2).sum(axis=0) for f in own]))


@design
def sampler_design(n: int, trim: float, bandwidths: tuple[float, ...]) -> _Design:
    first, last = date_range(n, trim)
    width = n / min(bandwidths)
    rank = math.ceil(width + 8 + 2 * math.log(width + 1))
    band = np.eye(n) if rank >= n - 1 else orthonormal(scipy.signal.windows.dpss(n, width / 2, rank).T)
    detrended = detrend(band, "ct")
    factors = []
    for bandwidth in bandwidths:
        values, vectors = np.linalg.eigh(band @ Daniell(bandwidth).product(band).T)
        kept = values > 1e-12 * values[-1]
        factors.append(vectors[:, kept] * np.sqrt(values[kept]))
    every, band_hinges = np.arange(first, last + 1), detrended_hinge_products(detrended)[:, first : last + 1]
    hinge_factors = [factor.T @ band_hinges for factor in factors]
    squares, loads, left = polynomial_design(n, trim)
    counts = [count for count in _NODES if 1.5 * count < every.size] + [every.size]
    return _Design(
        detrended.astype(np.float32),
        np.hstack(factors).astype(np.float32),
        np.cumsum([0] + [factor.shape[1] for factor in factors]),
        tuple(_date_grid(every, count, squares, hinge_factors) for count in counts),
        np.vstack([1 / squares, 1 / left, loads]),
    )


@design
def fractional_filter(delta: float, n: int) -> AnyFloats:
    size = 2 * scipy.fft.next_fast_len(n, real=True)
    return np.asarray(scipy.fft.rfft(fractional_weights(delta, n), size).astype(np.complex64))


@kernel
def _detrended(paths: AnyFloats, trend: Floats, integrate: bool, out: Floats, single: AnyFloats) -> None:
    """Write each row, or its running sum, less its fit on (1, t), in double and in single precision."""
    n = out.shape[1]
    for s in range(out.shape[0]):
        source, row = paths[s], out[s]
        level, mean, slope = 0.0, 0.0, 0.0
        if integrate:
            for t in range(n):
                level += source[t]
                row[t] = level
        else:
            for t in range(n):
                row[t] = source[t]
        for t in range(n):
            mean += row[t]
            slope += row[t] * trend[t]
        for t in range(n):
            row[t] -= mean / n + slope * trend[t]
            single[s, t] = row[t]


@kernel
def _least_j(r: Floats, products: Floats, first: int, curve: Floats, design: Floats, out: Floats) -> None:
    """Write each row's J*: the least over the dates of RSS(1, t, hinge)/RSS(1, t, …, t⁹, hinge) − 1."""
    count = design.shape[1]
    ratio = np.empty(count)
    bits = ratio.view(np.int64)
    for s in range(r.shape[0]):
        total, explained = 0.0, 0.0
        for t in range(r.shape[1]):
            total += r[s, t] ** 2
        for j in range(POLYNOMIAL_TERMS - 2):
            explained += curve[s, j] ** 2
        own, c = products[s, first : first + count], curve[s]
        c0, c1, c2, c3, c4, c5, c6, c7 = c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]
        for d in range(count):
            left = own[d] - c0 * design[2, d] - c1 * design[3, d] - c2 * design[4, d] - c3 * design[5, d]
            left -= c4 * design[6, d] + c5 * design[7, d] + c6 * design[8, d] + c7 * design[9, d]
            ratio[d] = (total - own[d] ** 2 * design[0, d]) / (total - explained - left**2 * design[1, d])
        # Positive floats are ordered as their bits, and an integer minimum vectorises.
        least = bits[0]
        for d in range(count):
            least = min(least, bits[d])
        bits[0] = least
        out[s] = ratio[0] - 1.0


@kernel
def _slopes(
    products: Floats, rows: Ints, dates: Ints, squares: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """The hinge's coefficient β, and W's weighted numerator f′f·β², at these rows and dates."""
    slopes, gains = np.empty((rows.size, dates.size)), np.empty((rows.size, dates.size))
    for i, s in enumerate(rows):
        for j in range(dates.size):
            slopes[i, j] = products[s, np.uint64(dates[j])]
        for j in range(dates.size):
            gains[i, j] = slopes[i, j] ** 2 * weights[j] / squares[j]
            slopes[i, j] /= squares[j]
    return slopes, gains


@kernel
def _sum_wald(
    z: Floats, cross: Floats, variances: Floats, slopes: Floats, gains: Floats, rows: Ints, out: Floats
) -> Ints:
    """Write MW to out[rows]. Returns the rows whose variance moves by half between two dates of the grid."""
    variance = np.empty(cross.shape[1])
    sharp, found = np.empty(rows.size, np.int64), 0
    for s in range(rows.size):
        total, wald, jumps = 0.0, 0.0, 0
        for j in range(z.shape[1]):
            total += z[s, j] ** 2
        for d in range(variance.size):
            beta = slopes[s, d]
            variance[d] = total + beta * (beta * variances[d] - 2.0 * cross[s, d])
            wald += gains[s, d] / variance[d]
        for d in range(variance.size - 1):
            jumps += abs(variance[d + 1] - variance[d]) > SHARP * (variance[d + 1] + variance[d])
        out[rows[s]], sharp[found] = wald, rows[s]
        found += jumps > 0
    return sharp[:found]


def refine(z: AnyFloats, products: Floats, sharp: Ints, grids: list[_Dates], j: int, out: Floats) -> None:
    """Sum the sharp paths' MW at bandwidth j again on each grid in turn, for as long as they stay sharp."""
    for grid in grids:
        if sharp.size:
            few = np.ascontiguousarray(z[sharp], np.float64)
            own = _slopes(products, sharp, grid.dates, grid.squares, grid.weights)
            sharp = _sum_wald(few, few @ grid.factors[j], grid.variances[j], *own, sharp, out)


@dataclass(frozen=True)
class TrendBreakSampler:
    """Draws ln MW − c·J* on fractional noise, for cells (δ, bandwidth M, c). With c = 0 that is ln MW.

    Every δ shares the shocks, every M shares a path's projection, and every c shares its MW and J*.
    """

    n: int
    trim: float
    points: tuple[tuple[float, float, float], ...]

    @property
    def cells(self) -> int:
        return len(self.points)

    @property
    def batch(self) -> int:
        return 256 if self.n <= 300 else 128 if self.n <= 1000 else 64

    @property
    def seconds(self) -> float:
        deltas, bandwidths, _, _, _ = self._layout
        return timing.trend_break_path(self.n, len(deltas), float(bandwidths[0]))

    @cached_property
    def _layout(self) -> tuple[Floats, Floats, Ints, Ints, Floats]:
        delta, bandwidth, c = np.array(self.points).T
        deltas, delta_index = np.unique(delta, return_inverse=True)
        bandwidths, bandwidth_index = np.unique(bandwidth, return_inverse=True)
        return deltas, bandwidths, delta_index, bandwidth_index, c

    def _orders(self) -> Floats:
        """The order of each δ's filter. Order δ + 1 is the running sum of order δ, so they share an FFT."""
        deltas = self._layout[0]
        return np.asarray(np.where(deltas >= 1, deltas - 1, deltas).round(10), np.float64)

    def draw(self, rng: np.random.Generator) -> Floats:
        deltas, bandwidths, delta_index, bandwidth_index, c = self._layout
        n, count = self.n, self.batch
        plan = sampler_design(n, self.trim, tuple(bandwidths))
        shocks = normals(rng, count, n).astype(np.float32)
        size = 2 * scipy.fft.next_fast_len(n, real=True)
        spectrum = scipy.fft.rfft(shocks, size)
        wald, j_star = np.empty((deltas.size, bandwidths.size, count)), np.zeros((deltas.size, count))
        r, single = np.empty((count, n)), np.empty((count, n), np.float32)
        orders = self._orders()
        for order in np.unique(orders):
            paths = scipy.fft.irfft(spectrum * fractional_filter(order, n), size) if order else shocks
            for i in np.flatnonzero(orders == order):
                _detrended(paths, polynomials(n, 2)[1], deltas[i] >= 1, r, single)
                self._statistics(plan, r, single, wald[i], j_star[i] if c.any() else None)
        return np.asarray(np.log(wald)[delta_index, bandwidth_index] - c[:, None] * j_star[delta_index])

    def _statistics(
        self, plan: _Design, r: Floats, single: AnyFloats, wald: Floats, j_star: Floats | None
    ) -> None:
        products = detrended_hinge_products(r)
        if j_star is not None:
            curve = r @ polynomials(self.n, POLYNOMIAL_TERMS)[2:].T
            _least_j(r, products, date_range(self.n, self.trim)[0], curve, plan.polynomial, j_star)
        banded, everyone = single @ plan.projection.T @ plan.factors, np.arange(len(r))
        coarse, *finer = plan.grids
        shared = _slopes(products, everyone, coarse.dates, coarse.squares, coarse.weights)
        for j, out in enumerate(wald):
            z = banded[:, plan.edges[j] : plan.edges[j + 1]].astype(np.float64)
            sharp = _sum_wald(z, z @ coarse.factors[j], coarse.variances[j], *shared, everyone, out)
            refine(z, products, sharp, finer, j, out)
