"""The Gregory–Hansen statistic, with no lags, on independent walks. No regression is refitted from its data.

The Dickey–Fuller t-ratio of residuals u needs only Σu², Σ(Δu)², u₁ and uₙ, since

    2Σuₜ₋₁Δuₜ = uₙ² − u₁² − Σ(Δu)²

Those follow from the variables' moments in levels and in differences, which are updated from date to date.
With k regressors the dependent series is walk k + 1, so one elimination serves every k.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from simulate import timing
from simulate.arrays import Floats, Singles, date_range
from simulate.jit import inline_kernel, kernel
from simulate.nulls.systems import SystemSampler, factor

_LEVELS, _CHANGES = range(2)
"""Moments have these on their first axis, then a lower triangle of variables, then the paths."""
_FIRST, _LAST = range(2)
"""The variables' values at the two ends have these on their first axis."""
_WORK = 5
"""The number of planes of scratch space that an elimination needs."""


class ShiftCell(NamedTuple):
    regressors: int
    model: Literal["level", "trend", "regime"]
    trim: float


@kernel
def _detrended_walks(shocks: Singles, series: int, with_trend: bool) -> Floats:
    """The running sums of the first `series` shocks, less their means and perhaps their fitted lines."""
    n, _, paths = shocks.shape
    z, (level, mean, slope) = np.empty((n, series, paths)), np.zeros((3, series, paths))
    for t in range(n):
        weight = 12 * (t - (n - 1) / 2) / (n * (n * n - 1.0)) if with_trend else 0.0
        for i in range(series):
            for path in range(paths):
                level[i, path] += shocks[t, i, path]
                z[t, i, path] = level[i, path]
                mean[i, path] += level[i, path] / n
                slope[i, path] += level[i, path] * weight
    for t in range(n):
        for i in range(series):
            for path in range(paths):
                z[t, i, path] -= mean[i, path] + slope[i, path] * (t - (n - 1) / 2)
    return z


@kernel
def _count(moments: Floats, sums: Floats, z: Floats, t: int, neighbour: int, sign: float) -> None:
    """Add or remove date t, and the change between it and a neighbouring date."""
    for i in range(z.shape[1]):
        for path in range(z.shape[2]):
            sums[i, path] += sign * z[t, i, path]
        for j in range(i + 1):
            for path in range(z.shape[2]):
                a, b = z[t, i, path], z[t, j, path]
                moments[_LEVELS, i, j, path] += sign * a * b
                moments[_CHANGES, i, j, path] += (
                    sign * (a - z[neighbour, i, path]) * (b - z[neighbour, j, path])
                )


@kernel
def _counted(z: Floats, start: int, stop: int) -> tuple[Floats, Floats]:
    """The moments and the sums of dates start to stop − 1, counted from 0."""
    _, series, paths = z.shape
    moments, sums = np.zeros((2, series, series, paths)), np.zeros((series, paths))
    for t in range(start, stop):
        _count(moments, sums, z, t, max(t - 1, start), 1.0)
    return moments, sums


@kernel
def _eliminate(moments: Floats, ends: Floats, work: Floats) -> None:
    """Replace each variable with its residual on those before it. Only the diagonals are then of use.

    The pivot's column is copied to `work` first, as a loop that reads two rows of the array that it writes
    is not vectorised.
    """
    _, size, _, paths = moments.shape
    levels, changes = moments[_LEVELS], moments[_CHANGES]
    shares, on_levels, on_changes, pivot, inverse = work[0], work[1], work[2], work[3], work[4, 0]
    for c in range(size - 1):
        for path in range(paths):
            pivot[_FIRST, path], pivot[_LAST, path] = ends[_FIRST, c, path], ends[_LAST, c, path]
        for path in range(paths):
            inverse[path] = 1 / levels[c, c, path]
        for i in range(c + 1, size):
            for path in range(paths):
                on_levels[i, path] = levels[i, c, path]
            for path in range(paths):
                shares[i, path] = levels[i, c, path] * inverse[path]
            for path in range(paths):
                on_changes[i, path] = changes[i, c, path] - 0.5 * shares[i, path] * changes[c, c, path]
            for end in range(2):
                for path in range(paths):
                    ends[end, i, path] -= shares[i, path] * pivot[end, path]
            for j in range(c + 1, i + 1):
                for path in range(paths):
                    levels[i, j, path] -= shares[i, path] * on_levels[j, path]
                    changes[i, j, path] -= (
                        shares[i, path] * on_changes[j, path] + on_changes[i, path] * shares[j, path]
                    )


@inline_kernel
def _signed_square(squares: float, changes: float, first: float, last: float) -> float:
    """t·|t|/(n − 2), which orders the dates as t does and needs no square root."""
    product = (last * last - first * first - changes) / 2
    return product * abs(product) / abs(changes * (squares - last * last) - product * product)


@kernel
def _orthonormalise(z: Floats) -> None:
    """Replace each series with its residual on those before it, scaled to length 1."""
    n, series, paths = z.shape
    root, row = _counted(z, 0, n)[0][_LEVELS], np.empty((series, paths))
    factor(root, series)
    rest = np.empty(paths)
    for t in range(n):
        for i in range(series):
            for path in range(paths):
                rest[path] = z[t, i, path]
            for j in range(i):
                for path in range(paths):
                    rest[path] -= root[i, j, path] * row[j, path]
            for path in range(paths):
                z[t, i, path] = row[i, path] = rest[path] / root[i, i, path]


@kernel
def _shift_in_level(z: Floats, first: int, last: int, with_trend: bool) -> Floats:
    """The least signed square for each k, from orthonormal series.

    The detrended step 1(t > d) has the series taken out of it in turn. Just before one is, that series'
    residual on what is left of the step is its residual on the step and all the earlier series.
    """
    n, series, paths = z.shape
    changes, along = _counted(z, 0, n)[0][_CHANGES], -z[: first - 1].sum(axis=0)
    least, ratio, cross = np.full((series, paths), np.inf), np.empty(paths), np.empty(paths)
    step_squares, step_changes = np.empty(paths), np.empty(paths)
    step_first, step_last = np.empty(paths), np.empty(paths)
    for d in range(first, last + 1):
        mean, slope = (n - d) / n, 6.0 * d * (n - d) / (n * (n * n - 1.0)) if with_trend else 0.0
        step_squares[:], step_changes[:] = (
            d * mean - slope * d * (n - d) / 2,
            1 - 2 * slope + (n - 1) * slope**2,
        )
        step_first[:], step_last[:] = slope * (n - 1) / 2 - mean, 1 - mean - slope * (n - 1) / 2
        for k in range(series):
            for path in range(paths):
                along[k, path] -= z[d - 1, k, path]
                cross[path] = z[d, k, path] - z[d - 1, k, path] - slope * (z[n - 1, k, path] - z[0, k, path])
            for j in range(k):
                for path in range(paths):
                    cross[path] -= along[j, path] * changes[k, j, path]
            for path in range(paths):
                share = along[k, path] / step_squares[path]
                ratio[path] = _signed_square(
                    1 - share * along[k, path],
                    changes[k, k, path] - share * (2 * cross[path] - share * step_changes[path]),
                    z[0, k, path] - share * step_first[path],
                    z[n - 1, k, path] - share * step_last[path],
                )
            for path in range(paths):
                least[k, path] = np.minimum(least[k, path], ratio[path])
            for path in range(paths):
                step_squares[path] -= along[k, path] ** 2
                step_changes[path] -= along[k, path] * (
                    2 * cross[path] - along[k, path] * changes[k, k, path]
                )
            for path in range(paths):
                step_first[path] -= along[k, path] * z[0, k, path]
                step_last[path] -= along[k, path] * z[n - 1, k, path]
    return least[1:]


@kernel
def _fit_regime(
    z: Floats, start: int, stop: int, raw: Floats, sums: Floats, moments: Floats, ends: Floats, work: Floats
) -> None:
    """Fit one regime, from the `raw` moments and the sums of its dates."""
    (_, series, paths), share = z.shape, 1 / (stop - start)
    for i in range(series):
        for end, t in enumerate((start, stop - 1)):
            for path in range(paths):
                ends[end, i, path] = z[t, i, path] - share * sums[i, path]
        for j in range(i + 1):
            for path in range(paths):
                moments[_LEVELS, i, j, path] = (
                    raw[_LEVELS, i, j, path] - share * sums[i, path] * sums[j, path]
                )
            for path in range(paths):
                moments[_CHANGES, i, j, path] = raw[_CHANGES, i, j, path]
    _eliminate(moments, ends, work)
    for k in range(stop - start - 1, series):  # as many coefficients as dates fit exactly
        moments[:, k, k], ends[:, k] = 0.0, 0.0


@kernel
def _shift_in_regime(z: Floats, first: int, last: int) -> Floats:
    """The least signed square for each k. The model is two separate regressions, one on each side of d."""
    n, series, paths = z.shape
    (early, early_sums), (late, late_sums) = _counted(z, 0, first - 1), _counted(z, first - 1, n)
    before, after, least = np.empty_like(early), np.empty_like(late), np.full((series - 1, paths), np.inf)
    (before_ends, after_ends), work = np.empty((2, 2, series, paths)), np.empty((_WORK, series, paths))
    for d in range(first, last + 1):
        _count(early, early_sums, z, d - 1, d - 2, 1.0)
        _count(late, late_sums, z, d - 1, d, -1.0)
        _fit_regime(z, 0, d, early, early_sums, before, before_ends, work)
        _fit_regime(z, d, n, late, late_sums, after, after_ends, work)
        for k in range(1, series):
            for path in range(paths):
                squares = before[_LEVELS, k, k, path] + after[_LEVELS, k, k, path]
                changes = before[_CHANGES, k, k, path] + after[_CHANGES, k, k, path]
                changes += (after_ends[_FIRST, k, path] - before_ends[_LAST, k, path]) ** 2
                own = _signed_square(
                    squares, changes, before_ends[_FIRST, k, path], after_ends[_LAST, k, path]
                )
                least[k - 1, path] = np.minimum(least[k - 1, path], own)
    return least


@dataclass(frozen=True)
class GregoryHansenSampler(SystemSampler[ShiftCell]):
    """Draws the least Dickey–Fuller t-ratio over the break dates."""

    @property
    def series(self) -> int:
        return 1 + max(cell.regressors for cell in self.wanted)

    @property
    def _searches(self) -> dict[tuple[str, float], int]:
        """The number of series that each model and trim needs."""
        return {(model, trim): regressors + 1 for regressors, model, trim in sorted(self.wanted)}

    @property
    def seconds(self) -> float:
        return sum(timing.gregory_hansen_path(self.n, series) for series in self._searches.values())

    def _search(self, shocks: Singles, model: str, trim: float, series: int) -> Floats:
        z, (first, last) = _detrended_walks(shocks, series, model == "trend"), date_range(self.n, trim)
        if model == "regime":
            return _shift_in_regime(z, first, last)
        _orthonormalise(z)
        return _shift_in_level(z, first, last, model == "trend")

    def statistics(self, shocks: Singles) -> Floats:
        found = {search: self._search(shocks, *search, series) for search, series in self._searches.items()}
        least = np.array([found[model, trim][regressors - 1] for regressors, model, trim in self.wanted])
        return np.asarray(np.sign(least) * np.sqrt(np.abs(least) * (self.n - 2)))
