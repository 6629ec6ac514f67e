"""Gregory and Hansen's statistic: the least Engle–Granger t-ratio over the dates d of a shift.

The regression gains 1(t > d) (`level`); that and t (`trend`); or that and its products with the regressors
(`regime`). A rule chooses the lags once, on the residuals without a shift.

No date is fitted from scratch. Let zₜ hold the orthonormal regressors and the residual without a shift. The
residual at d is a′zₜ up to d and b′zₜ after it. So its sums of products are quadratic forms in running sums
of z, and a date costs the same whatever n is. The best date's t-ratio is then computed directly.

Gregory, A. W. and Hansen, B. E. (1996). Residual-based tests for cointegration in models with regime shifts.
    Journal of Econometrics 70, 99–126.
"""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from simulate import timing
from simulate.arrays import Floats, Ints, date_range
from simulate.cointegration.residual_tests import long_run_residuals, orthogonalised
from simulate.jit import inline_kernel, kernel
from simulate.statistics.augmented import NO_LAGS, Lags, regress
from simulate.statistics.detrend import polynomials
from simulate.statistics.procedure import Fit
from simulate.statistics.triangular import cholesky, dot, gram_schmidt

ShiftModel = Literal["level", "trend", "regime"]

_REDUNDANT = 1e-11
"""A shifted column, whose square is at most 1, adds nothing to the fit if it keeps less than this."""
_CANCELLED = 1e-12


@inline_kernel
def _fit_shift(after: Floats, shifts: int, r: Floats, sides: Floats) -> float:
    """Write a and b to `sides`, and return the RSS. `after` is Σzₜzₜ′ over t > d.

    The first `shifts` regressors shift. After the regressors, those columns have the sums of products M −
    MM′.
    """
    last, rss = after.shape[0] - 1, 1.0
    for i in range(shifts):
        for j in range(i, shifts):
            total = after[i, j]
            for k in range(last):
                total -= after[i, k] * after[j, k]
            for k in range(i):
                total -= r[i, k] * r[j, k]
            if j == i:
                r[i, i] = 1.0 / np.sqrt(total) if total > _REDUNDANT else 0.0
            else:
                r[j, i] = total * r[i, i]
        total = after[i, last]
        for k in range(i):
            total -= r[i, k] * r[shifts, k]
        r[shifts, i] = total * r[i, i]
        rss -= r[shifts, i] ** 2
    for k in range(last + 1):
        sides[0, k] = 1.0 if k == last else 0.0
    for i in range(shifts - 1, -1, -1):
        for j in range(i + 1, shifts):
            r[shifts, i] -= r[j, i] * r[shifts, j]
        r[shifts, i] *= r[i, i]
        for k in range(last):
            sides[0, k] += after[i, k] * r[shifts, i]
    for k in range(last + 1):
        sides[1, k] = sides[0, k] - (r[shifts, k] if k < shifts else 0.0)
    return rss


@inline_kernel
def _add_products(sums: Floats, rows: Floats, t: int, other: int, sign: float) -> None:
    """Add sign·rows[t]·rows[other]′ to `sums`."""
    for i in range(rows.shape[1]):
        for j in range(rows.shape[1]):
            sums[i, j] += sign * rows[t, i] * rows[other, j]


@inline_kernel
def _write_residuals(z: Floats, sides: Floats, date: int, start: int, stop: int, u: Floats) -> None:
    """Write u[start:stop], as far as it lies in the sample: a′z before index `date`, and b′z from it."""
    for t in range(max(start, 0), min(stop, u.size)):
        side, total = int(t >= date), 0.0
        for k in range(z.shape[1]):
            total += sides[side, k] * z[t, k]
        u[t] = total


@inline_kernel
def _change(u: Floats, i: int) -> float:
    """The change from u[i] to the next value."""
    return float(u[i + 1] - u[i])


@inline_kernel
def _t_ratio(u: Floats, rss: float, products: Floats, gram: Floats, work: Floats) -> float:
    """The ADF t-ratio with p lags from Σu², the p + 1 sums ΣΔuₜΔuₜ₋ⱼ, and the p + 1 values at each end of u.

    The columns of `gram` are the lags, the level and the change.
    """
    p, end = products.size - 1, u.size - 1
    for gap in range(p + 1):
        total = products[gap]
        for i in range(gap, p):
            total -= _change(u, i) * _change(u, i - gap)
        gram[gap - 1 if gap else p + 1, p + 1] = total
        for a in range(1, p - gap + 1):
            total += _change(u, p - a) * _change(u, p - a - gap)
            total -= _change(u, end - a) * _change(u, end - a - gap)
            gram[a - 1, a - 1 + gap] = total
    gram[p, p] = rss - u[end] ** 2
    for i in range(p):
        gram[p, p] -= u[i] ** 2
    total = gram[p, p + 1] = (u[end] ** 2 - u[p] ** 2 - gram[p + 1, p + 1]) / 2.0
    for j in range(p):
        total += u[p - 1] * _change(u, p - 1 - j) - u[end - 1] * _change(u, end - 1 - j) + gram[0, j]
        gram[j, p] = total
    cholesky(gram, p + 2, _CANCELLED, work)
    return float(gram[p, p + 1] / gram[p + 1, p + 1] * np.sqrt(end - 2 * p - 1))


@kernel
def _best_date(z: Floats, shifts: int, first: int, last: int, p: int) -> int:
    """The date with the least t-ratio, or one at which the shift fits exactly. Row t of z is zₜ₊₁."""
    n, size = z.shape
    moves, after = z[1:] - z[:-1], np.zeros((size, size))
    # sums[0, j] is ΣΔzₜΔzₜ₋ⱼ′ over the pairs wholly before the shift, and sums[1, j] over those after it.
    sums = np.zeros((2, p + 1, size, size))
    for t in range(first, n):
        _add_products(after, z, t, t, 1.0)
    for j in range(p + 1):
        for i in range(j, n - 1):
            if i < first - 1 or i - j >= first:
                _add_products(sums[int(i >= first), j], moves, i, i - j, 1.0)
    r, sides, u = np.empty((shifts + 1, shifts)), np.empty((2, size)), np.empty(n)
    products, gram, work = np.empty(p + 1), np.empty((p + 2, p + 2)), np.empty(p + 2)
    best, least = first, np.inf
    for date in range(first, last + 1):
        rss = _fit_shift(after, shifts, r, sides)
        if rss < _CANCELLED:
            return date
        _write_residuals(z, sides, date, 0, p + 1, u)
        _write_residuals(z, sides, date, date - 1 - p, date + 1 + p, u)
        _write_residuals(z, sides, date, n - 1 - p, n, u)
        for j in range(p + 1):
            total = 0.0
            for side in range(2):
                for a in range(size):
                    inner = 0.0
                    for b in range(size):
                        inner += sums[side, j, a, b] * sides[side, b]
                    total += sides[side, a] * inner
            for i in range(max(date - 1, j), min(date + j, n - 1)):
                total += _change(u, i) * _change(u, i - j)
            products[j] = total
            if date - 1 >= j:
                _add_products(sums[0, j], moves, date - 1, date - 1 - j, 1.0)
            if date + j < n - 1:
                _add_products(sums[1, j], moves, date + j, date, -1.0)
        _add_products(after, z, date, date, -1.0)
        ratio = _t_ratio(u, rss, products, gram, work)
        if ratio < least:
            best, least = date, ratio
    return best


@kernel
def _search(
    systems: Floats, terms: Floats, shifts: int, first: int, last: int, lags: Ints, out: Floats
) -> Ints:
    """Each system's best date. Its residuals at that date are written to `out`."""
    count, m, n = systems.shape
    size, dates = terms.shape[0] + m, np.empty(count, np.int64)
    z, r = np.empty((n, size)), np.empty((size + shifts, size + shifts))
    for s in range(count):
        columns = orthogonalised(systems[s], terms, shifts)
        for k in range(size):
            square = dot(columns[k], columns[k])
            scale = 1.0 / np.sqrt(square) if square > 0.0 else 0.0
            for t in range(n):
                z[t, k] = scale * columns[k, t]
        dates[s] = _best_date(z, shifts, first, last, lags[s])
        for t in range(n):
            columns[-1, t] = columns[size - 1, t]
            for k in range(shifts):
                columns[size - 1 + k, t] = columns[k, t] if t >= dates[s] else 0.0
        gram_schmidt(columns, r)
        for t in range(n):
            out[s, t] = columns[-1, t]
    return dates


@dataclass(frozen=True)
class GregoryHansen:
    series: int
    model: ShiftModel
    trim: float
    lags: Lags = NO_LAGS

    @property
    def terms(self) -> int:
        return 2 if self.model == "trend" else 1

    @property
    def shifts(self) -> int:
        """The number of coefficients that shift."""
        return self.series if self.model == "regime" else 1

    def __call__(self, systems: Floats) -> Fit:
        count, _, n = systems.shape
        lags, residuals = np.full(count, self.lags.most), np.empty((count, n))
        if self.lags.rule:
            lags = regress(long_run_residuals(systems, self.terms), self.lags).lags
        terms, (first, last) = polynomials(n, self.terms), date_range(n, self.trim)
        dates = _search(np.ascontiguousarray(systems), terms, self.shifts, first, last, lags, residuals)
        return regress(residuals, lags).fit(dates.astype(np.float64))

    def without_lags(self) -> Self:
        return replace(self, lags=NO_LAGS)

    def seconds(self, n: int) -> float:
        size = self.series + self.terms
        return timing.gregory_hansen(n, size, self.shifts, self.lags.usual) + self.lags.seconds(n)
