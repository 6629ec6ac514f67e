"""Unit-root tests on the residuals u of the first series' regression on the others and on powers of t.

Engle and Granger's statistic is the ADF t-ratio of u, with no deterministic terms. Phillips and Ouliaris's
are

    Zα = n(π̂ − n(ω² − γ₀)/(2S))        Zt = Zα·√S/(nω)

where π̂ is the slope of Δuₜ on uₜ₋₁ and S = Σu²ₜ₋₁. γ₀ and ω² are the variance and the Bartlett long-run
variance of that regression's residuals, both with the divisor n. Small values reject.

Engle, R. F. and Granger, C. W. J. (1987). Co-integration and error correction: representation, estimation,
    and testing. Econometrica 55, 251–276.
Phillips, P. C. B. and Ouliaris, S. (1990). Asymptotic properties of residual based tests for cointegration.
    Econometrica 58, 165–193.
"""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from simulate import timing
from simulate.arrays import Floats
from simulate.jit import kernel
from simulate.statistics.augmented import NO_LAGS, Lags, regress
from simulate.statistics.detrend import polynomials
from simulate.statistics.long_run import BandwidthRule, bandwidths, bartlett_variances
from simulate.statistics.phillips_perron import Form
from simulate.statistics.procedure import Fit
from simulate.statistics.triangular import gram_schmidt

RegressionTrend = Literal["n", "c", "ct", "ctt"]
TERMS: dict[RegressionTrend, int] = {"n": 0, "c": 1, "ct": 2, "ctt": 3}


@kernel
def orthogonalised(system: Floats, terms: Floats, spare: int) -> Floats:
    """The terms, the regressors and the first series, each less its fit on those before it.

    `spare` rows follow them, for the caller to fill. A column that adds nothing to those before it is zero.
    """
    q, (m, n) = terms.shape[0], system.shape
    columns, r = np.empty((q + m + spare, n)), np.empty((q + m, q + m))
    for j in range(q + m):
        source, target = terms[j] if j < q else system[(j - q + 1) % m], columns[j]
        for t in range(n):
            target[t] = source[t]
    gram_schmidt(columns[: q + m], r)
    for j in range(q + m):
        if r[j, j] == 0.0:
            columns[j] = 0.0
    return columns


@kernel
def _residuals(systems: Floats, terms: Floats) -> Floats:
    """The last column of `orthogonalised`, for each system."""
    out = np.empty((systems.shape[0], systems.shape[2]))
    for s in range(systems.shape[0]):
        residuals, target = orthogonalised(systems[s], terms, 0)[-1], out[s]
        for t in range(target.size):
            target[t] = residuals[t]
    return out


def long_run_residuals(systems: Floats, terms: int) -> Floats:
    """Each system's first series less its fit on the others and on `terms` powers of t, from t⁰."""
    return _residuals(np.ascontiguousarray(systems), polynomials(systems.shape[2], terms))


@dataclass(frozen=True)
class EngleGranger:
    series: int
    trend: RegressionTrend
    lags: Lags = NO_LAGS

    def __call__(self, systems: Floats) -> Fit:
        return regress(long_run_residuals(systems, TERMS[self.trend]), self.lags).fit()

    def without_lags(self) -> Self:
        return replace(self, lags=NO_LAGS)

    def seconds(self, n: int) -> float:
        return timing.long_run_regression(n, self.series + TERMS[self.trend]) + self.lags.seconds(n)


@dataclass(frozen=True)
class PhillipsOuliaris:
    series: int
    trend: RegressionTrend
    form: Form = "z-t"
    bandwidth: int | BandwidthRule = 0

    def __call__(self, systems: Floats) -> Fit:
        u, n = long_run_residuals(systems, TERMS[self.trend]), systems.shape[2]
        level, change = u[:, :-1], u[:, 1:] - u[:, :-1]
        squares = np.vecdot(level, level)
        slope = np.vecdot(level, change) / squares
        e = change - slope[:, None] * level
        used, variance = bandwidths(e, n, self.bandwidth), np.vecdot(e, e) / n
        long_run = bartlett_variances(e, used) * (n - 1) / n
        corrected = slope - n * (long_run - variance) / (2 * squares)
        statistic = corrected * (n if self.form == "z-alpha" else np.sqrt(squares / long_run))
        return Fit(statistic, np.sqrt(variance), chosen=used.astype(np.float64))

    def without_lags(self) -> Self:
        return replace(self, bandwidth=0)

    def seconds(self, n: int) -> float:
        return timing.long_run_regression(n, self.series + TERMS[self.trend]) + timing.PHILLIPS_PERRON(n)
