"""The wild bootstrap: null series that keep the data's pattern of volatility."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.signal import lfilter

from simulate.arrays import Floats
from simulate.paths import batch_size, integrate, normals
from simulate.statistics.hinges import hinges
from simulate.statistics.mdf import Mdf
from simulate.statistics.procedure import Procedure

Scheme = Literal["second-difference", "second-difference-rebuilt", "residual", "residual-rebuilt"]

_LARGEST_ROOT = 0.99


@dataclass(frozen=True, eq=False)
class WildBootstrap:
    """A sampler: the statistic of the running sum of wₜ·innovationsₜ, with wₜ ~ N(0, 1)."""

    procedure: Procedure
    innovations: Floats
    autoregression: Floats | None = None
    """Coefficients θ that recolour the differences."""
    trend: Floats | None = None
    """Added to every series."""

    @property
    def cells(self) -> int:
        return 1

    @property
    def batch(self) -> int:
        return min(128, batch_size(self.innovations.size))

    @property
    def seconds(self) -> float:
        return 3e-8 * self.innovations.size + self.procedure.seconds(self.innovations.size)

    def series(self, rng: np.random.Generator) -> Floats:
        changes = normals(rng, self.batch, self.innovations.size)
        changes *= self.innovations
        if self.autoregression is not None:
            changes = lfilter([1.0], np.concatenate([[1.0], -self.autoregression]), changes)
        paths = integrate(np.ascontiguousarray(changes))
        return paths if self.trend is None else paths + self.trend

    def draw(self, rng: np.random.Generator) -> Floats:
        return self.procedure(self.series(rng)).statistic[None]


def _padded(values: Floats, n: int) -> Floats:
    return np.concatenate([np.zeros(n - values.size), values])


def autoregressive_bootstrap(procedure: Procedure, y: Floats, lags: int, constant: bool) -> WildBootstrap:
    """Innovations from an AR(p) fitted to Δy. The draws' statistic has no lags."""
    window = np.lib.stride_tricks.sliding_window_view(np.diff(y), lags + 1)
    if constant:
        window = window - window.mean(axis=0)
    regressors, change = window[:, :-1], window[:, -1]
    left = change - regressors @ np.linalg.lstsq(regressors, change)[0] if lags else change
    return WildBootstrap(procedure.without_lags(), _padded(left, y.size))


def _stationary(theta: Floats) -> Floats:
    """θ with its roots drawn inside the unit circle if need be, so that the draws have one unit root."""
    largest = np.abs(np.roots(np.concatenate([[1.0], -theta]))).max(initial=0.0)
    return np.asarray(theta * (_LARGEST_ROOT / max(largest, _LARGEST_ROOT)) ** np.arange(1, theta.size + 1))


def mdf_bootstrap(procedure: Mdf, y: Floats, scheme: Scheme, sieve: bool) -> WildBootstrap:
    """The four schemes of Cavaliere, Harvey, Leybourne and Taylor (2014), and their Remark 8.

    The sieve takes θ from the regression that chose the lags, filters the scheme's innovations by it,
    recolours each draw with it, and repeats the lag choice on each draw.
    """
    n, trend = y.size, None
    innovations = np.diff(y, 2)
    if scheme != "second-difference":
        dates = procedure.slope_breaks(y[None])[0]
        ends = np.concatenate([[1], dates, [n]])
        slopes = np.diff(y[ends - 1]) / np.diff(ends)
        if scheme.startswith("residual"):
            innovations = np.diff(y) - np.repeat(slopes, np.diff(ends))
        if scheme.endswith("rebuilt"):
            trend = np.diff(slopes) @ hinges(n, dates)
    if not sieve or procedure.lags.most == 0:
        return WildBootstrap(procedure.without_lags(), _padded(innovations, n), trend=trend)
    fitted = procedure.preliminary(y[None])
    theta = _stationary(fitted.coefficients[0, : fitted.lags[0]])
    whitened = lfilter(np.concatenate([[1.0], -theta]), [1.0], innovations)
    return WildBootstrap(procedure, _padded(whitened, n), theta, trend)
