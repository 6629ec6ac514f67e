"""The MW and SV trend-break statistics (Sayginsoy and Vogelsang 2011), in O(n log n).

With r the residuals on (1, t) and f a hinge less its fit on (1, t), the residuals at a date are
û = r − βf, so û′Kû = r′Kr − 2β·f′Kr + β²·f′Kf. Kr is one FFT, and f′Kf does not depend on the data.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import scipy.fft

from simulate.arrays import Floats, Ints, date_range, residuals
from simulate.memo import design
from simulate.statistics.detrend import detrend, polynomials
from simulate.statistics.hinges import detrended_hinge_products, hinge_products, hinge_squares, hinges
from simulate.statistics.procedure import Fit

POLYNOMIAL_TERMS = 10
"""J compares the fit on (1, t) with the fit on (1, t, …, t⁹)."""

_CANCELLED = 1e-6
_MOST_RECOMPUTED = 64


@design
def _daniell_spectrum(n: int, bandwidth: float) -> Floats:
    size = 2 * scipy.fft.next_fast_len(n, real=True)
    lag = np.arange(size)
    return np.asarray(scipy.fft.rfft(np.sinc(np.minimum(lag, size - lag) / bandwidth)).real)


def daniell_product(rows: Floats, bandwidth: float) -> Floats:
    """Kv for each row v, where K_st = sinc((s − t)/M)."""
    n = rows.shape[1]
    spectrum = _daniell_spectrum(n, bandwidth)
    size = 2 * (spectrum.size - 1)
    return np.ascontiguousarray(scipy.fft.irfft(scipy.fft.rfft(rows, size) * spectrum, size)[:, :n])


@design
def _hinge_variances(n: int, bandwidth: float) -> Floats:
    """f′Kf for each date. It is the same at d and n + 1 − d, and the shorter hinge loses fewer digits."""
    length = np.arange(n + 1.0)
    ramp = np.concatenate([[0.0, 0.0], np.cumsum(np.cumsum(np.sinc(length[1:-1] / bandwidth)))])
    raw = np.cumsum(length * (length + 2 * ramp))[::-1]
    trend = polynomials(n, 2)
    smoothed = daniell_product(trend, bandwidth)
    fit = hinge_products(trend)
    out: Floats = raw + np.einsum("jd,jd->d", fit, (trend @ smoothed.T) @ fit - 2 * hinge_products(smoothed))
    out[1 : n // 2 + 1] = out[: n - n // 2 : -1]
    return out


@design
def polynomial_design(n: int, trim: float) -> tuple[Floats, Floats, Floats]:
    """At the admissible dates: f′f, f's coordinates on t²…t⁹, and what those leave of f′f."""
    first, last = date_range(n, trim)
    squares = hinge_squares(n)[first : last + 1]
    loads = detrended_hinge_products(polynomials(n, POLYNOMIAL_TERMS)[2:])[:, first : last + 1].copy()
    return squares, loads, squares - (loads**2).sum(axis=0)


class BreakFit(NamedTuple):
    """A single break in the slope, fitted at every admissible date."""

    detrended: Floats
    products: Floats
    """f′r."""
    rss: Floats
    dates: Ints

    @classmethod
    def of(cls, series: Floats, trim: float) -> Self:
        n = series.shape[1]
        first, last = date_range(n, trim)
        r = detrend(detrend(series, "ct"), "ct")  # the second pass removes a steep trend's rounding errors
        products = detrended_hinge_products(r)[:, first : last + 1]
        rss = (r * r).sum(axis=1, keepdims=True) - products**2 / polynomial_design(n, trim)[0]
        return cls(r, products, rss, np.arange(first, last + 1))

    def residuals(self, rows: Ints, columns: Ints) -> Floats:
        """û of these series at these dates, given as columns of `rss`."""
        f = detrend(hinges(self.detrended.shape[1], self.dates[columns]), "ct")
        slopes = self.products[rows, columns] / (f * f).sum(axis=1)
        return np.asarray(self.detrended[rows] - slopes[:, None] * f)

    def best_residuals(self) -> Floats:
        return self.residuals(np.arange(len(self.rss)), self.rss.argmin(axis=1))


def _cancelled(fit: BreakFit, differences: Floats, total: Floats) -> Iterator[tuple[int, int, Floats]]:
    """Where a difference from `total` has lost its digits, as next to a very sharp break: û itself there."""
    lost = differences < _CANCELLED * total
    for row in np.flatnonzero(lost.any(axis=1)):
        for column in np.argsort(differences[row])[: min(lost[row].sum(), _MOST_RECOMPUTED)]:
            yield int(row), int(column), fit.residuals(np.array([row]), np.array([column]))


def mean_wald(fit: BreakFit, trim: float, bandwidth: float) -> Floats:
    """MW: the sum of the Wald statistics over the dates, divided by n."""
    r, n = fit.detrended, fit.detrended.shape[1]
    window = slice(fit.dates[0], fit.dates[-1] + 1)
    smoothed = daniell_product(r, bandwidth)
    total = (r * smoothed).sum(axis=1, keepdims=True)
    slopes = fit.products / polynomial_design(n, trim)[0]
    cross = detrended_hinge_products(detrend(smoothed, "ct"))[:, window]
    variance = total + slopes * (slopes * _hinge_variances(n, bandwidth)[window] - 2 * cross)
    for row, column, u in _cancelled(fit, variance, total):
        variance[row, column] = u[0] @ daniell_product(u, bandwidth)[0]
    return np.asarray((slopes * fit.products / variance).sum(axis=1))


def j_star(fit: BreakFit, trim: float) -> tuple[Floats, Floats]:
    """J*, and the least RSS of the polynomial fits."""
    r, n = fit.detrended, fit.detrended.shape[1]
    _, loads, left = polynomial_design(n, trim)
    powers, total = polynomials(n, POLYNOMIAL_TERMS), (r * r).sum(axis=1, keepdims=True)
    curve = r @ powers[2:].T
    rss = total - (curve**2).sum(axis=1, keepdims=True) - (fit.products - curve @ loads) ** 2 / left
    ratio = fit.rss / rss
    for row, column, u in _cancelled(fit, rss, total):
        v, f = residuals(np.vstack([u, hinges(n, fit.dates[column, None])]), powers)
        rss[row, column] = np.sum((v - f * (f @ v) / (f @ f)) ** 2)
        ratio[row, column] = u[0] @ u[0] / rss[row, column]
    return ratio.min(axis=1) - 1, rss.min(axis=1)


@dataclass(frozen=True)
class TrendBreak:
    """ln MW, or with a constant c, ln SV = ln MW − c·J*. SV itself can be too small for a float."""

    bandwidth: float
    trim: float = 0.1
    c: float | None = None

    def __call__(self, series: Floats) -> Fit:
        fit = BreakFit.of(series, self.trim)
        with np.errstate(divide="ignore", invalid="ignore"):
            statistic, rss = np.log(mean_wald(fit, self.trim, self.bandwidth)), fit.rss.min(axis=1)
            if self.c is not None:
                least, rss = j_star(fit, self.trim)
                statistic -= self.c * least
        # An RSS found by subtraction is noise below this share of the total.
        resolved = rss > 1e-12 * (fit.detrended**2).sum(axis=1)
        noise = np.sqrt(np.where(resolved, rss, 0.0) / series.shape[1])
        return Fit(statistic, noise, chosen=fit.dates[fit.rss.argmin(axis=1), None].astype(np.float64))

    def without_lags(self) -> Self:
        return self

    def seconds(self, n: int) -> float:
        return 1.2e-7 * n
