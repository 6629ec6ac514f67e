"""The sampler of MW and SV for the vector generator, with the paths side by side.

Running sums have double precision. W(d) is first summed in single precision on the coarsest grid of dates.
A path whose variance moves sharply there, or nearly cancels, is summed again as `TrendBreakSampler` would.
"""

import itertools

import numpy as np
import scipy

from simulate.arrays import AnyFloats, Floats, Ints, Singles, date_range
from simulate.jit import kernel
from simulate.lanes import hinge_products, less_their_fit
from simulate.memo import design
from simulate.nulls.trend_break import SHARP, TrendBreakSampler, fractional_filter, refine, sampler_design
from simulate.statistics.detrend import polynomials
from simulate.statistics.trend_break import POLYNOMIAL_TERMS
from simulate.vector_normals import LANES, vector_normals

_CANCELLED = np.float32(1e-3)
"""A variance that keeps less than this share of its largest term has under four good digits."""


@design
def _single_design(n: int, trim: float, bandwidths: tuple[float, ...]) -> tuple[tuple[Singles, Singles], ...]:
    """For each bandwidth, the matrix that gives F′r from the last one's, and f′F on the coarsest grid.

    A larger bandwidth passes some of a smaller one's frequencies, so each product is smaller than the last.
    """
    plan = sampler_design(n, trim, bandwidths)
    factors = [own.astype(np.float64) for own in np.split(plan.factors, plan.edges[1:-1], axis=1)]
    links: list[AnyFloats] = [factors[0].T @ plan.projection]
    links += [np.linalg.lstsq(wider, own)[0].T for wider, own in itertools.pairwise(factors)]
    return tuple(
        (np.ascontiguousarray(link, np.float32), np.ascontiguousarray(dated.T, np.float32))
        for link, dated in zip(links, plan.grids[0].factors, strict=True)
    )


@kernel
def _least_j(r: Floats, products: Floats, curve: Floats, fitted: Floats, design: Floats, out: Floats) -> None:
    """Write each path's J*. `curve` is its fit on t²…t⁹, and `fitted` that fit's products with the hinges."""
    lanes = r.shape[1]
    total, explained, least = np.zeros(lanes), np.zeros(lanes), np.full(lanes, np.inf)
    for rows, squares in ((r, total), (curve, explained)):
        for t in range(len(rows)):
            row = rows[t]
            for i in range(lanes):
                squares[i] += row[i] * row[i]
    for d in range(len(products)):
        own, taken, plain, rich = products[d], fitted[d], design[0, d], design[1, d]
        for i in range(lanes):
            left = own[i] - taken[i]
            ratio = (total[i] - own[i] * own[i] * plain) / (total[i] - explained[i] - left * left * rich)
            least[i] = min(least[i], ratio)
    for i in range(lanes):
        out[i] = least[i] - 1.0


@kernel
def _slopes(products: Floats, dates: Ints, squares: Floats) -> Singles:
    """The hinge's coefficient β at each of these dates."""
    slopes = np.empty((dates.size, products.shape[1]), np.float32)
    for d in range(dates.size):
        own, row, scale = products[dates[d]], slopes[d], 1.0 / squares[d]
        for i in range(row.size):
            row[i] = own[i] * scale
    return slopes


@kernel
def _sum_wald(
    z: Singles, cross: Singles, variances: Floats, slopes: Singles, weights: Floats, jump: float, out: Floats
) -> Ints:
    """Write MW. Returns the paths whose variance nearly cancels, or moves by `jump` of its sum in a step."""
    lanes, two, most = out.size, np.float32(2), np.float32(jump)
    total, wald = np.zeros(lanes, np.float32), np.zeros(lanes, np.float32)
    last, flags = np.zeros(lanes, np.float32), np.zeros(lanes, np.int32)
    for j in range(z.shape[0]):
        row = z[j]
        for i in range(lanes):
            total[i] += row[i] * row[i]
    for d in range(slopes.shape[0]):
        betas, row, own, weight = slopes[d], cross[d], np.float32(variances[d]), np.float32(weights[d])
        limit = most if d else two
        for i in range(lanes):
            beta = betas[i]
            variance = total[i] + beta * (beta * own - two * row[i])
            wald[i] += weight * beta * beta / variance
            moves = abs(variance - last[i]) > limit * (variance + last[i])
            flags[i] |= np.int32(moves | (variance < _CANCELLED * total[i]))
            last[i] = variance
    for i in range(lanes):
        out[i] = wald[i]
    return np.flatnonzero(flags)


class TrendBreakLanes(TrendBreakSampler):
    """`TrendBreakSampler` for the vector generator."""

    @property
    def batch(self) -> int:
        return LANES * (4 if self.n <= 150 else 2 if self.n <= 600 else 1)

    def draw(self, rng: np.random.Generator) -> Floats:
        return self.statistics(vector_normals(rng, self.n * self.batch).reshape(self.n, self.batch))

    def statistics(self, shocks: Singles) -> Floats:
        """Each cell's statistic on the paths that have these shocks."""
        deltas, bandwidths, delta_index, bandwidth_index, c = self._layout
        n, count = shocks.shape
        size, (first, last) = 2 * scipy.fft.next_fast_len(n, real=True), date_range(n, self.trim)
        wald, j_star = np.empty((deltas.size, bandwidths.size, count)), np.zeros((deltas.size, count))
        r, single, products = np.empty((n, count)), np.empty((n, count), np.float32), np.empty((n + 1, count))
        orders = self._orders()
        spectrum = scipy.fft.rfft(shocks, size, axis=0) if orders.any() else shocks
        for order in np.unique(orders):
            paths = shocks
            if order:
                paths = scipy.fft.irfft(spectrum * fractional_filter(order, n)[:, None], size, axis=0)
            for i in np.flatnonzero(orders == order):
                less_their_fit(paths, deltas[i] >= 1, polynomials(n, 2), r, single)
                hinge_products(r, products)
                self._sum_walds(single, products, wald[i])
                if c.any():
                    curve = polynomials(n, POLYNOMIAL_TERMS)[2:] @ r
                    terms = sampler_design(n, self.trim, tuple(bandwidths)).polynomial
                    _least_j(r, products[first : last + 1], curve, terms[2:].T @ curve, terms, j_star[i])
        return np.asarray(np.log(wald)[delta_index, bandwidth_index] - c[:, None] * j_star[delta_index])

    def _sum_walds(self, single: Singles, products: Floats, wald: Floats) -> None:
        key = (self.n, self.trim, tuple(self._layout[1]))
        coarse, *finer = sampler_design(*key).grids
        slopes, weights = _slopes(products, coarse.dates, coarse.squares), coarse.weights * coarse.squares
        z, jump = single, SHARP if finer else 2.0
        for j, (link, dated) in enumerate(_single_design(*key)):
            z = link @ z
            again = _sum_wald(z, dated @ z, coarse.variances[j], slopes, weights, jump, wald[j])
            refine(z.T, products.T, again, finer or [coarse], j, wald[j])
