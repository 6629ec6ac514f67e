"""The Engle–Granger and Phillips–Ouliaris statistics on independent walks.

With k regressors the dependent series is walk k + 1. So Gram–Schmidt on the deterministic terms and the walks
leaves the residuals u of every k. With π̂ and e from the regression of Δuₜ on uₜ₋₁ over n − 1 rows,

    t = π̂·√(Σu²ₜ₋₁·(n − 2)/Σe²)        Zα = n·(π̂ − n(ω² − γ₀)/(2Σu²ₜ₋₁))        Zt = Zα·√Σu²ₜ₋₁/(nω)

γ₀ is Σe²/n, and ω² is the Bartlett long-run variance of e with the same divisor.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from simulate import timing
from simulate.arrays import Floats, Ints, Singles
from simulate.jit import inline_kernel, kernel
from simulate.nulls.systems import SystemSampler
from simulate.paths import integrate
from simulate.statistics.detrend import polynomials

_FORMS = ("t", "z-t", "z-alpha")


class ResidualCell(NamedTuple):
    regressors: int
    terms: int
    """The number of deterministic terms: 1, t and t², in that order."""
    form: Literal["t", "z-t", "z-alpha"] = "t"
    bandwidth: int = 0


@inline_kernel
def _product(rows: Floats, i: int, j: int) -> float:
    """The inner product of rows i and j."""
    total = 0.0
    for t in range(rows.shape[1]):
        total += rows[i, t] * rows[j, t]
    return total


@kernel
def _orthonormalise(rows: Floats, first: int) -> None:
    """Make each row from `first` on orthonormal to those above it, as the rows before `first` are."""
    for i in range(first, rows.shape[0]):
        for j in range(i):
            along = _product(rows, i, j)
            for t in range(rows.shape[1]):
                rows[i, t] -= along * rows[j, t]
        scale = 1 / np.sqrt(_product(rows, i, i))
        for t in range(rows.shape[1]):
            rows[i, t] *= scale


@kernel
def _test(u: Floats, bandwidths: Ints, running: Floats, out: Floats) -> None:
    """Put the three statistics of residuals of length 1 in out[bandwidth]. `running` starts with zeros.

    The long-run variance is the mean square of moving sums of e, which are differences of its running sums.
    """
    n, widest, later = u.size, bandwidths[-1], u[1:]
    squares, products = 1 - u[-1] ** 2, 0.0
    for t in range(n - 1):
        products += u[t] * later[t]
    root = products / squares
    residual = max(1 - u[0] ** 2 - root * products, 1e-16)
    if widest:
        total, sums = 0.0, running[widest + 1 :]
        for t in range(n - 1):
            total += later[t] - root * u[t]
            sums[t] = total
        sums[n - 1 :] = total
    for i, bandwidth in enumerate(bandwidths):
        long_run = residual
        if bandwidth:
            long_run, starts, ends = 0.0, running[widest - bandwidth :], running[widest + 1 :]
            for t in range(n - 1 + bandwidth):
                long_run += (ends[t] - starts[t]) ** 2
            long_run /= bandwidth + 1
        corrected = root - 1 - (long_run - residual) / (2 * squares)
        out[i, 0] = (root - 1) * np.sqrt(squares * (n - 2) / residual)
        out[i, 1], out[i, 2] = corrected * np.sqrt(squares * n / long_run), n * corrected


@kernel
def _statistics(walks: Floats, terms: Floats, bandwidths: Ints) -> Floats:
    """The walks' axes are path, series and date. The result's are path, regressors, bandwidth and form."""
    (paths, series, n), first = walks.shape, terms.shape[0]
    out, rows = np.empty((paths, series - 1, bandwidths.size, 3)), np.empty((first + series, n))
    running = np.zeros(n + 2 * bandwidths[-1])
    rows[:first] = terms
    for path in range(paths):
        for i in range(series):
            for t in range(n):
                rows[first + i, t] = walks[path, i, t]
        _orthonormalise(rows, first)
        for k in range(series - 1):
            _test(rows[first + k + 1], bandwidths, running, out[path, k])
    return out


@dataclass(frozen=True)
class ResidualSampler(SystemSampler[ResidualCell]):
    """Draws the Dickey–Fuller t-ratio of the residuals, with no lags, or Zt or Zα."""

    @cached_property
    def series(self) -> int:
        return 1 + max(cell.regressors for cell in self.wanted)

    @cached_property
    def _bandwidths(self) -> list[int]:
        return sorted({cell.bandwidth for cell in self.wanted})

    @cached_property
    def _terms(self) -> list[int]:
        return sorted({cell.terms for cell in self.wanted})

    @cached_property
    def _places(self) -> Ints:
        """Each cell's index on each axis of the statistics."""
        return np.array(
            [
                (self._terms.index(terms), k - 1, self._bandwidths.index(bandwidth), _FORMS.index(form))
                for k, terms, form, bandwidth in self.wanted
            ]
        ).T

    @property
    def seconds(self) -> float:
        return timing.residual_path(self.n, self.series, len(self._terms), len(self._bandwidths))

    def statistics(self, shocks: Singles) -> Floats:
        walks, bandwidths = np.empty(shocks.shape[::-1]), np.array(self._bandwidths)
        walks[:] = shocks.T
        integrate(walks.reshape(-1, self.n))
        found = np.array([_statistics(walks, polynomials(self.n, own), bandwidths) for own in self._terms])
        terms, regressors, bandwidth, form = self._places
        return np.asarray(found[terms, :, regressors, bandwidth, form])
