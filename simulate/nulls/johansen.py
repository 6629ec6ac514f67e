"""Johansen's statistics for rank 0, with no lagged differences, on m independent walks.

With C the correlations between the orthonormalised levels and shocks, the squared canonical correlations λ
are the eigenvalues of C′C. Orthonormalising in order makes a smaller system's C a corner of the largest's.

In cases 3 and 5 a drift dominates one of the common trends, so t or t² takes the place of the last level.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from simulate import timing
from simulate.arrays import Floats, Singles
from simulate.jit import kernel
from simulate.nulls.systems import (
    CONSTANT,
    LEVEL,
    SQUARED_TREND,
    TREND,
    SystemSampler,
    add_moments,
    column,
    empty_moments,
    factor,
)

_TERMS = {
    1: ([], []),
    2: ([], [CONSTANT]),
    3: ([CONSTANT], [TREND]),
    4: ([CONSTANT], [TREND]),
    5: ([CONSTANT, TREND], [SQUARED_TREND]),
}
"""Each case's free terms, and the term that stands among its levels."""

_MOST_STEPS = 50
_PRECISION = 1e-9


class RankCell(NamedTuple):
    trends: int
    case: int
    form: Literal["trace", "max"]


@kernel
def _reflect(matrix: Floats, size: int, work: Floats) -> None:
    """Clear all but the last two entries of row size − 1 of a symmetric matrix, by a Householder step."""
    last, paths = size - 1, matrix.shape[2]
    v, w, scale, along = work[:last], work[last : 2 * last], work[2 * last], work[2 * last + 1]
    scale[:], along[:], w[:] = 0.0, 0.0, 0.0
    for i in range(last):
        for path in range(paths):
            v[i, path] = matrix[last, i, path]
            scale[path] += v[i, path] ** 2
    for path in range(paths):
        norm = np.copysign(np.sqrt(scale[path]), v[last - 1, path])
        v[last - 1, path] += norm
        matrix[last, last - 1, path], scale[path] = -norm, 1 / (norm * v[last - 1, path])
    for i in range(last):
        for j in range(last):
            high, low = max(i, j), min(i, j)
            for path in range(paths):
                w[i, path] += matrix[high, low, path] * v[j, path]
        for path in range(paths):
            along[path] += w[i, path] * v[i, path]
    for i in range(last):
        for path in range(paths):
            w[i, path] = scale[path] * (w[i, path] - 0.5 * scale[path] * along[path] * v[i, path])
        for j in range(i + 1):
            for path in range(paths):
                matrix[i, j, path] -= v[i, path] * w[j, path] + w[i, path] * v[j, path]


@kernel
def _characteristic(matrix: Floats, size: int, x: Floats, out: Floats) -> None:
    """Put det(xI − T) and its first two derivatives in out[:3], for a tridiagonal T. out[3:6] is scratch."""
    out[:6], out[0] = 0.0, 1.0
    for i in range(size):
        before = max(i - 1, 0)
        for path in range(x.size):
            gap, off = x[path] - matrix[i, i, path], matrix[i, before, path] ** 2
            p, slope, bend = out[0, path], out[1, path], out[2, path]
            out[0, path] = gap * p - off * out[3, path]
            out[1, path] = gap * slope + p - off * out[4, path]
            out[2, path] = gap * bend + 2 * slope - off * out[5, path]
            out[3, path], out[4, path], out[5, path] = p, slope, bend


@kernel
def _largest_root(matrix: Floats, size: int, x: Floats, work: Floats) -> None:
    """Laguerre's method, which from above falls to the largest eigenvalue at a cubic rate."""
    x[:] = 0.0
    for i in range(size):
        before, weight = max(i - 1, 0), 2.0 if i else 0.0
        for path in range(x.size):
            x[path] += matrix[i, i, path] ** 2 + weight * matrix[i, before, path] ** 2
    np.sqrt(x, x)
    for _ in range(_MOST_STEPS):
        _characteristic(matrix, size, x, work)
        moving = 0
        for path in range(x.size):
            p, slope, bend = work[0, path], work[1, path], work[2, path]
            step = size * p / (slope + np.sqrt(abs((size - 1) * ((size - 1) * slope**2 - size * p * bend))))
            x[path] -= step
            moving += abs(step) > _PRECISION * x[path]
        if not moving:
            break


@kernel
def _unexplained(correlations: Floats, least: int) -> Floats:
    """Π(1 − λ) and 1 − max λ, for each number of trends from `least`."""
    levels, most, paths = correlations.shape
    out, work = np.ones((most, 2, paths)), np.empty((2 * most + 6, paths))
    gram, matrix = np.zeros((most, most, paths)), np.empty((most, most, paths))
    ones, x = np.ones(paths), np.empty(paths)
    for level in range(levels):
        size = level + 1 - (levels - most)
        for i in range(most):
            for j in range(i + 1):
                for path in range(paths):
                    gram[i, j, path] += correlations[level, i, path] * correlations[level, j, path]
                    matrix[i, j, path] = gram[i, j, path]
        if size >= least:
            for left in range(size, 2, -1):
                _reflect(matrix, left, work)
            _characteristic(matrix, size, ones, work)
            out[size - 1, 0] = work[0]
            _largest_root(matrix, size, x, work)
            out[size - 1, 1] = 1 - x
    return out


def _ordered(moments: Floats, columns: list[int]) -> Floats:
    return np.asarray(moments[np.maximum.outer(columns, columns), np.minimum.outer(columns, columns)])


def _correlations(moments: Floats, series: int, trends: int, case: int) -> Floats:
    """C, with a row for each level or term among the levels, and a column for each shock."""
    free, among = _TERMS[case]
    levels = among + [column(series, i, LEVEL) for i in range(trends - (case in (3, 5)))]
    shocks = [column(series, i, 0) for i in range(trends)]
    first, after_levels, after_shocks = len(free), len(free + levels), len(free + shocks)
    on_levels = _ordered(moments, free + levels + shocks)
    factor(on_levels, after_levels)
    on_both = _ordered(moments, free + shocks + levels)
    on_both[after_shocks:, :first] = 0.0
    on_both[after_shocks:, first:after_shocks] = on_levels[after_levels:, first:after_levels].swapaxes(0, 1)
    factor(on_both, after_shocks)
    return np.ascontiguousarray(on_both[after_shocks:, first:after_shocks])


@dataclass(frozen=True)
class JohansenSampler(SystemSampler[RankCell]):
    """Draws the square roots of the trace and maximum-eigenvalue statistics."""

    @property
    def series(self) -> int:
        return max(cell.trends for cell in self.wanted)

    @property
    def seconds(self) -> float:
        return timing.johansen_path(self.n, self.series, {(cell.trends, cell.case) for cell in self.wanted})

    def statistics(self, shocks: Singles) -> Floats:
        moments, found = empty_moments(shocks, 0), {}
        add_moments(moments, shocks, 1, self.n)
        for case in {cell.case for cell in self.wanted}:
            trends = [cell.trends for cell in self.wanted if cell.case == case]
            found[case] = _unexplained(_correlations(moments, self.series, max(trends), case), min(trends))
        rows = np.array([found[case][trends - 1, int(form == "max")] for trends, case, form in self.wanted])
        # With hardly enough rows, rounding can take a λ just past 1.
        return np.asarray(np.sqrt((1 - self.n) * np.log(np.clip(rows, np.finfo(float).tiny, 1.0))))
