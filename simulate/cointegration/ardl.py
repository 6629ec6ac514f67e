"""The bounds tests for a relation in levels between the first series, y, and the others, x.

Δyₜ is regressed on the case's terms, yₜ₋₁, xₜ₋₁, and for a series of order q its changes at lags 1 to q − 1.
A regressor's change at lag 0 is there too. `f` tests all the levels and any restricted term, `t` is the ratio
on yₜ₋₁, and `f-regressors` tests xₜ₋₁ alone. The procedure gives the square root of an F, as the tables hold
it.

A rule starts with every series at the highest order, and on those N rows keeps dropping whichever series'
last lag adds least, down to order 1. Of the models on that path it takes the one with the least N·ln RSS +
penalty·coefficients. That costs one fit, where trying every combination would cost thousands.

Pesaran, M. H., Shin, Y. and Smith, R. J. (2001). Bounds testing approaches to the analysis of level
    relationships. Journal of Applied Econometrics 16, 289–326.
McNown, R., Sam, C. Y. and Goh, S. K. (2018). Bootstrapping the autoregressive distributed lag test for
    cointegration. Applied Economics 50, 1509–1521.
"""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from simulate import timing
from simulate.arrays import Floats, Ints
from simulate.cointegration.error_correction import Column, Terms, changes, factors, lagged_changes, levels
from simulate.cointegration.var_lags import Criterion, penalty
from simulate.jit import inline_kernel, kernel
from simulate.statistics.augmented import level_coefficient
from simulate.statistics.procedure import Fit

BoundsForm = Literal["f", "t", "f-regressors"]
FORMS: tuple[BoundsForm, ...] = ("f", "t", "f-regressors")


@inline_kernel
def _invert(r: Floats, inverse: Floats, slopes: Floats, variances: Floats) -> None:
    """From R of (regressors, target), write the slopes and (X′X)⁻¹. A redundant regressor gets zeros."""
    size = slopes.size
    for i in range(size - 1, -1, -1):
        scale = 1.0 / r[i, i] if r[i, i] > 0.0 else 0.0
        for j in range(size):
            inverse[i, j] = scale if i == j else 0.0
        for k in range(i + 1, size):
            for j in range(k, size):
                inverse[i, j] -= scale * r[i, k] * inverse[k, j]
        slopes[i] = 0.0
        for j in range(i, size):
            slopes[i] += inverse[i, j] * r[j, size]
            total = 0.0
            for k in range(j, size):
                total += inverse[i, k] * inverse[j, k]
            variances[i, j] = variances[j, i] = total


@kernel
def _eliminate(r: Floats, m: int, charge: float) -> Ints:
    """Each series' number of lags, from each R of (lags, Δy). A lag must cut ln RSS by `charge`."""
    size = r.shape[1] - 1
    out, lags = np.empty((r.shape[0], m), np.int64), np.empty(m, np.int64)
    inverse, variances, slopes = np.empty((size, size)), np.empty((size, size)), np.empty(size)
    for s in range(r.shape[0]):
        _invert(r[s], inverse, slopes, variances)
        rss = least = r[s, size, size] ** 2
        lags[:], out[s], weight = size // m, size // m, 1.0
        for _ in range(size):
            series, loss = 0, np.inf
            for i in range(m - 1, -1, -1):
                if lags[i]:
                    j = (lags[i] - 1) * m + i
                    own = slopes[j] ** 2 / variances[j, j] if variances[j, j] > 0.0 else 0.0
                    if not own > loss:
                        series, loss = i, own
            end = lags.max() * m
            lags[series] -= 1
            j = lags[series] * m + series
            for a in range(end if variances[j, j] > 0.0 else 0):
                if a != j:
                    share = variances[a, j] / variances[j, j]
                    slopes[a] -= share * slopes[j]
                    for b in range(end):
                        variances[a, b] -= share * variances[j, b]
            rss, weight = rss + loss, weight * np.exp(-charge)
            if rss * weight <= least:
                least, out[s] = rss * weight, lags
    return out


@kernel
def _ratios(r: Floats, regressors: int, freedom: Ints) -> Floats:
    """Rows of (√F, t, √F of the regressors, noise), from each R of (any restricted term, y, x, Δy)."""
    last = r.shape[1] - 1
    own, out, row = last - 1 - regressors, np.empty((r.shape[0], 4)), np.empty(last)
    for s in range(r.shape[0]):
        noise, squares = r[s, last, last] / np.sqrt(freedom[s]), 0.0
        for j in range(last - 1, -1, -1):
            squares += r[s, j, last] ** 2 if r[s, j, j] > 0.0 else np.nan
            if j == own + 1:
                out[s, 2] = np.sqrt(squares / regressors) / noise
        slope, variance = level_coefficient(r[s], own, regressors, row)
        out[s, 0], out[s, 1] = np.sqrt(squares / last) / noise, slope / (noise * np.sqrt(variance))
        out[s, 3] = noise
    return out


@dataclass(frozen=True)
class ArdlBounds:
    case: int
    orders: tuple[int, ...]
    """Each series' order; or with a rule the highest, which must then be the same for all."""
    rule: Criterion | None = None
    form: BoundsForm = "f"

    @property
    def _tested(self) -> int:
        """The number of coefficients that F tests."""
        return len(self.orders) + len(Terms.of(self.case).restricted)

    def layout(self, lags: int) -> list[Column]:
        """The regression's columns. They end with any restricted term, the levels and Δy."""
        m, (free, restricted) = len(self.orders), Terms.of(self.case)
        short_run = [*free, *changes(range(1, m)), *lagged_changes(m, lags)]
        return [*short_run, *restricted, *levels(range(m)), *changes([0])]

    def _lags(self, systems: Floats) -> Ints:
        count, m, n = systems.shape
        if self.rule is None:
            return np.tile(np.array(self.orders) - 1, (count, 1))
        most, (*always, target) = self.orders[0] - 1, self.layout(0)
        r = factors(systems, [*always, *lagged_changes(m, most), target], most, m * most + 1)
        return _eliminate(r, m, penalty(self.rule, n - 1 - most) / (n - 1 - most))

    def every_form(self, systems: Floats) -> dict[BoundsForm, Fit]:
        """`chosen` holds each series' order."""
        (_, m, n), lags = systems.shape, self._lags(systems)
        r = factors(systems, self.layout(int(lags.max())), lags, self._tested + 1)
        coefficients = self.case // 2 + 2 * m - 1 + lags.sum(axis=1)
        *ratios, noise = _ratios(r, m - 1, n - 1 - lags.max(axis=1) - coefficients).T
        orders = (lags + 1).astype(np.float64)
        return {form: Fit(own, noise, chosen=orders) for form, own in zip(FORMS, ratios, strict=True)}

    def __call__(self, systems: Floats) -> Fit:
        return self.every_form(systems)[self.form]

    def level_coefficients(self, system: Floats) -> Floats:
        """Those of any restricted term, y and x in one system's regression at these very orders."""
        lags = np.array([self.orders]) - 1
        (r,) = factors(system[None], self.layout(int(lags.max())), lags, self._tested + 1)
        return np.asarray(np.linalg.solve(r[:-1, :-1], r[:-1, -1]))

    def without_lags(self) -> Self:
        return replace(self, orders=(1,) * len(self.orders), rule=None)

    def seconds(self, n: int) -> float:
        columns = sum(self.orders) + len(self.orders) + 2
        return (2 if self.rule else 1) * timing.error_correction(n, columns)
