"""The ARDL bounds statistics, when y is a walk and the regressors are white noise or walks.

The first series is y. One moment matrix holds every order's and both bounds' variables. Taking the regressors
out one at a time gives every number of them, and taking the constant and the trend out last gives every case.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from simulate import timing
from simulate.arrays import Floats, Ints, Singles
from simulate.jit import kernel
from simulate.nulls.systems import (
    CONSTANT,
    LEVEL,
    TREND,
    SystemSampler,
    add_moments,
    column,
    empty_moments,
    factor,
)

Bound = Literal["upper", "lower"]

_NOTHING = -1
_KEPT = 4
"""The constant, the trend, yₜ₋₁ and Δyₜ stay to the last."""
_WITHOUT_Y, _WITH_Y, _COORDINATE = range(3)
_LEAST_SQUARES = 1e-14


class BoundsCell(NamedTuple):
    regressors: int
    case: int
    form: Literal["f", "t", "f-regressors"]
    bound: Bound
    order: int

    @property
    def coefficients(self) -> int:
        return self.case // 2 + max(self.order, 1) + self.regressors * (self.order + 1)


def _variables(series: int, regressors: int, bound: Bound, order: int, with_levels: bool) -> Ints:
    """The variables in the order that they are taken out, each as one column less another."""
    found = [(column(series, 0, lag), _NOTHING) for lag in range(1, order)]
    for i in range(1, regressors + 1):
        for lag in range(order):
            found.append(
                (column(series, i, lag), column(series, i, lag + 1) if bound == "lower" else _NOTHING)
            )
        if with_levels:
            found.append((column(series, i, 1 if bound == "lower" else LEVEL), _NOTHING))
    kept = CONSTANT, TREND, column(series, 0, LEVEL), column(series, 0, 0)
    return np.array(found + [(own, _NOTHING) for own in kept])


@kernel
def _moments_of(moments: Floats, variables: Ints) -> Floats:
    """The lower triangle of these variables' moments. Each is one column, or that less another."""
    size, paths = variables.shape[0], moments.shape[2]
    out = np.zeros((size, size, paths))
    for i in range(size):
        for j in range(i + 1):
            for a in range(1 + (variables[i, 1] != _NOTHING)):
                for b in range(1 + (variables[j, 1] != _NOTHING)):
                    high, low = max(variables[i, a], variables[j, b]), min(variables[i, a], variables[j, b])
                    sign = 1.0 if a == b else -1.0
                    for path in range(paths):
                        out[i, j, path] += sign * moments[high, low, path]
    return out


@kernel
def _take_out(rest: Floats, factored: Floats, variable: int) -> None:
    """Take one variable out of `rest`, which has the moments of a factored matrix's last variables."""
    first = factored.shape[0] - rest.shape[0]
    for i in range(rest.shape[0]):
        for j in range(i + 1):
            for path in range(rest.shape[2]):
                rest[i, j, path] -= factored[first + i, variable, path] * factored[first + j, variable, path]


@kernel
def _fit_cases(kept: Floats, out: Floats) -> None:
    """Regress Δyₜ on yₜ₋₁ with no terms, with the constant, and with the trend too.

    Each gives the sum of squares that is left without yₜ₋₁, that left with it, and the coordinate of yₜ₋₁,
    which is its t-ratio times the residuals' standard error.
    """
    factored, pair = kept.copy(), kept[2:, 2:].copy()
    factor(factored, 2)
    for terms in range(3):
        if terms:
            _take_out(pair, factored, terms - 1)
        for path in range(kept.shape[2]):
            total, along = pair[1, 1, path], pair[1, 0, path] / np.sqrt(abs(pair[0, 0, path]))
            out[terms, _WITHOUT_Y, path], out[terms, _WITH_Y, path] = total, total - along * along
            out[terms, _COORDINATE, path] = along


@kernel
def _fit(matrix: Floats, each: int, out: Floats) -> None:
    """Fit every case, for each number of regressors. A regressor brings `each` variables."""
    count = matrix.shape[0] - _KEPT
    factor(matrix, count)
    kept, done = matrix[count:, count:].copy(), 0
    for k in range(out.shape[0]):
        stop = count - each * (out.shape[0] - 1 - k)
        for variable in range(done, stop):
            _take_out(kept, matrix, variable)
        done = stop
        _fit_cases(kept, out[k])


class _Places(NamedTuple):
    """Where each cell's sums of squares are among all the fits, and its degrees of freedom."""

    residual: Ints
    other: Ints
    """The restricted model's sum of squares for an F, or the coordinate of yₜ₋₁ for t."""
    is_t: Ints
    ratio: Floats
    """The residual degrees of freedom over the number of restrictions."""


@dataclass(frozen=True)
class ArdlSampler(SystemSampler[BoundsCell]):
    """Draws the t-ratio, and the square roots of the F statistics."""

    @cached_property
    def series(self) -> int:
        return 1 + max(cell.regressors for cell in self.wanted)

    @cached_property
    def _models(self) -> dict[tuple[int, Bound], int]:
        """The most regressors at each order and bound, with the highest order first."""
        cells = sorted(self.wanted, key=lambda cell: (-cell.order, cell.regressors))
        return {(cell.order, cell.bound): cell.regressors for cell in cells}

    @property
    def _shape(self) -> tuple[int, ...]:
        """The fits' axes: model, whether it has the regressors' levels, regressors, terms, and result."""
        return len(self._models), 2, self.series - 1, 3, 3

    @cached_property
    def _places(self) -> _Places:
        at, models, rows = np.arange(np.prod(self._shape)).reshape(self._shape), list(self._models), []
        for cell in self.wanted:
            short_run, full = at[models.index((cell.order, cell.bound)), :, cell.regressors - 1]
            terms, free = cell.case // 2, (cell.case - 1) // 2
            other, restrictions = {
                "t": (full[terms, _COORDINATE], 1),
                "f": (short_run[free, _WITHOUT_Y], cell.regressors + 1 + terms - free),
                "f-regressors": (short_run[terms, _WITH_Y], cell.regressors),
            }[cell.form]
            freedom = self.n - max(cell.order, 1) - cell.coefficients
            rows.append((full[terms, _WITH_Y], other, cell.form == "t", freedom / restrictions))
        return _Places(*(np.array(own) for own in zip(*rows, strict=True)))

    @property
    def seconds(self) -> float:
        return timing.ardl_path(self.n, self.series, [order for order, _ in self._models], self.cells)

    def statistics(self, shocks: Singles) -> Floats:
        fits = np.zeros((*self._shape, shocks.shape[2]))
        moments, start = empty_moments(shocks, max(next(iter(self._models))[0], 1)), self.n
        for own, ((order, bound), regressors) in zip(fits, self._models.items(), strict=True):
            add_moments(moments, shocks, max(order, 1), start)  # a lower order has more rows
            start = max(order, 1)
            for with_levels in (False, True):
                variables = _variables(self.series, regressors, bound, order, with_levels)
                _fit(_moments_of(moments, variables), order + with_levels, own[int(with_levels), :regressors])
        fits, places = fits.reshape(-1, shocks.shape[2]), self._places
        # With one degree of freedom, rounding can take a tiny sum of squares below 0.
        residual, other = np.maximum(fits[places.residual], _LEAST_SQUARES), fits[places.other]
        top = np.where(places.is_t[:, None], other, np.sqrt(np.abs(other - residual)))
        return np.asarray(top * np.sqrt(places.ratio[:, None] / residual))
