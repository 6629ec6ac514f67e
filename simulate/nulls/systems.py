"""What the samplers of several series share: their shocks, and moment matrices of many paths side by side.

The last axis of every array here runs over paths, so that each inner loop vectorises.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from simulate.arrays import Floats, Singles
from simulate.jit import kernel
from simulate.vector_normals import LANES, vector_normals

C = TypeVar("C")

CONSTANT, TREND, SQUARED_TREND = range(3)
"""The first columns of a moment matrix. `column` gives the others."""
LEVEL = -1

_MOST_SHOCKS = 2**22
_ROWS = 8
"""So many dates' products are summed in registers before they are added to the matrix."""


@dataclass(frozen=True)
class SystemSampler(ABC, Generic[C]):
    """Draws statistics of independent Gaussian walks. A cell with fewer series uses the first of them."""

    n: int
    wanted: tuple[C, ...]

    @property
    @abstractmethod
    def series(self) -> int:
        """The number of series in the largest cell."""

    @abstractmethod
    def statistics(self, shocks: Singles) -> Floats:
        """Compute a row for each cell, from shocks with the axes date, series and path."""

    @property
    def cells(self) -> int:
        return len(self.wanted)

    @property
    def batch(self) -> int:
        return max(1, min(LANES, _MOST_SHOCKS // (self.n * self.series)))

    def draw(self, rng: np.random.Generator) -> Floats:
        shocks = vector_normals(rng, self.n * self.series * self.batch)
        return self.statistics(shocks.reshape(self.n, self.series, self.batch))


def column(series: int, index: int, lag: int) -> int:
    """Where a moment matrix has one series' shock at a lag or, for `LEVEL`, its walk at t − 1."""
    return 3 + (lag + 1) * series + index


def empty_moments(shocks: Singles, lags: int) -> Floats:
    size = column(shocks.shape[1], 0, lags + 1)
    return np.zeros((size, size, shocks.shape[2]))


@kernel
def _add_products(moments: Floats, rows: Floats) -> None:
    """Add these dates' products of every pair of variables to the lower triangle of each path's moments."""
    for i in range(rows.shape[0]):
        for j in range(i + 1):
            for path in range(rows.shape[2]):
                total = 0.0
                for row in range(_ROWS):
                    total += rows[i, row, path] * rows[j, row, path]
                moments[i, j, path] += total


@kernel
def add_moments(moments: Floats, shocks: Singles, start: int, stop: int) -> None:
    """Add the products of the columns at dates start to stop − 1, counted from 0, to the lower triangle.

    A shock from before the first date is 0.
    """
    n, series, paths = shocks.shape
    lags = (moments.shape[0] - 3) // series - 2
    rows, levels = np.zeros((moments.shape[0], _ROWS, paths)), np.zeros((series, paths))
    for t in range(stop):
        if t >= start:
            row, time = (t - start) % _ROWS, 2 * t / n - 1
            for path in range(paths):
                rows[CONSTANT, row, path], rows[TREND, row, path] = 1.0, time
                rows[SQUARED_TREND, row, path] = time * time
            for i in range(series):
                for path in range(paths):
                    rows[3 + i, row, path] = levels[i, path]
                for lag in range(min(lags, t) + 1):
                    for path in range(paths):
                        rows[3 + (lag + 1) * series + i, row, path] = shocks[t - lag, i, path]
            if row == _ROWS - 1 or t == stop - 1:
                rows[:, row + 1 :] = 0.0
                _add_products(moments, rows)
        for i in range(series):
            for path in range(paths):
                levels[i, path] += shocks[t, i, path]


@kernel
def factor(matrix: Floats, count: int) -> None:
    """Replace the first `count` columns of a lower triangle with those of its Cholesky factor.

    Entry (i, j) is then variable i's coordinate along variable j, once that is made orthonormal to those
    before it.
    """
    paths = matrix.shape[2]
    rest, scale = np.empty(paths), np.empty(paths)
    for j in range(count):
        for i in range(j, matrix.shape[0]):
            for path in range(paths):
                rest[path] = matrix[i, j, path]
            for c in range(j):
                for path in range(paths):
                    rest[path] -= matrix[i, c, path] * matrix[j, c, path]
            if i == j:
                for path in range(paths):
                    scale[path] = 1 / np.sqrt(abs(rest[path]))
            for path in range(paths):
                matrix[i, j, path] = rest[path] * scale[path]
