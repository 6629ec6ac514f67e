"""A table's cells, fitted so that any point between them can be read.

A sheet is the cells that agree on every exactly matched parameter. Its quantiles are regressed on the
surface's terms by weighted least squares, once, at each node of its axis. A lookup is then one small
product, and so is its Monte Carlo variance, because the fit is linear in the cells.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from app.store.table import Cell, Table
from app.surfaces.point import Point
from app.surfaces.surface import Surface
from simulate.arrays import Floats

_STENCIL = 6
_AT_A_NODE = 1e-12
"""A value this near a node is taken as at it, since dividing by the distance could overflow."""
_RIPPLE_PATHS = 20_000
"""A ripple is expected to be about as large as the noise of a cell with this many paths."""


def sheet_key(surface: Surface, cell: Cell) -> Hashable:
    exact = cell.copy()
    for name in surface.smooth:
        exact.pop(name, None)
    return frozenset(exact.items())


class _Row(NamedTuple):
    """The cells that share one n and one value of each regressed parameter."""

    part: int
    n: int | None
    paths: int
    cell: Cell
    by_node: dict[float, int]


class Place(NamedTuple):
    """A point in the coordinates of a sheet's fit."""

    n: int | None
    terms: Floats
    first: int
    """The first row of the sheet's coefficients that the point needs."""
    weights: Floats
    """The weights on the rows from `first` on: one for each term at each near node of the axis."""


class Sheet:
    def __init__(self, surface: Surface, rows: list[_Row], quantiles: Floats, scores: Floats) -> None:
        self.surface, self.scores = surface, scores
        self.nodes = sorted(rows[0].by_node)
        self.paths = min(row.paths for row in rows)
        values = quantiles[[[row.by_node[node] for node in self.nodes] for row in rows]]
        self._own: dict[int | None, tuple[Floats, int]] = {
            row.n: (own[0].copy(), row.paths)
            for row, own in zip(rows, values, strict=True)
            if row.n is not None and row.n <= surface.own_cells_up_to
        }
        fitted = [row.n is None or row.n >= surface.fitted_from for row in rows]
        rows, values = [row for row, used in zip(rows, fitted, strict=True) if used], values[fitted]
        if surface.normal_limit:
            values = values - scores
        if surface.scale:
            values = surface.scale.forward(values)
        root_paths = np.sqrt([row.paths for row in rows])
        design = np.array([surface.terms(row.n, row.cell) for row in rows])
        prior = np.sqrt(_RIPPLE_PATHS) * np.eye(design.shape[1])[design.shape[1] - surface.ripples :]
        solver = np.linalg.pinv(np.vstack([design * root_paths[:, None], prior]))[:, : len(rows)]
        by_node = np.tensordot(solver * root_paths, values, 1).swapaxes(0, 1)
        self._coefficients = np.ascontiguousarray(by_node.reshape(-1, scores.size))
        # Cells at one n share their paths. Their correlation is not kept, so both extremes are tried.
        parts = np.array([row.part for row in rows])
        together = solver @ (parts[:, None] == np.unique(parts))
        self._variances = np.vstack([solver @ solver.T, together @ together.T])
        self._width = min(_STENCIL, len(self.nodes))
        self._barycentric = [
            (1 / np.prod(np.subtract.outer(near, near) + np.eye(self._width), axis=1)).tolist()
            for near in np.lib.stride_tricks.sliding_window_view(self.nodes, self._width)
        ]

    def _stencil(self, value: float) -> tuple[int, list[float]]:
        """The first of the nearest nodes, and their weights in the polynomial through them."""
        above = bisect_left(self.nodes, value - _AT_A_NODE)
        if self.nodes[above] <= value + _AT_A_NODE:
            return above, [1.0]
        first = min(max(above - self._width // 2, 0), len(self.nodes) - self._width)
        weights = [
            w / (value - node) for w, node in zip(self._barycentric[first], self.nodes[first:], strict=False)
        ]
        total = sum(weights)
        return first, [weight / total for weight in weights]

    def spans(self, point: Point) -> bool:
        return bool(self.nodes[0] <= point.cell.get(self.surface.axis or "", 0.0) <= self.nodes[-1])

    def locate(self, point: Point) -> Place:
        first, weights = self._stencil(point.cell.get(self.surface.axis or "", 0.0))
        terms = np.fromiter(self.surface.terms(point.n, point.cell), np.float64)
        by_row = terms if len(weights) == 1 else np.multiply.outer(weights, terms).ravel()
        return Place(point.n, terms, first * terms.size, by_row)

    def quantiles(self, place: Place) -> Floats:
        n, _, first, weights = place
        if n in self._own:
            return self._own[n][0]
        return self._as_stored(weights.dot(self._coefficients[first : first + weights.size]))

    def quantiles_along(self, point: Point, values: Floats) -> Floats:
        """A row of quantiles for each of these values of the axis, with the rest as in `point`."""
        nodes, terms = np.array(self.nodes), np.array(self.surface.terms(point.n, point.cell))
        above = nodes.searchsorted(values - _AT_A_NODE)
        firsts = np.clip(above - self._width // 2, 0, nodes.size - self._width)
        near = firsts[:, None] + np.arange(self._width)
        at_a_node = nodes[above] <= values + _AT_A_NODE
        gaps = np.where(at_a_node[:, None], 1.0, values[:, None] - nodes[near])
        own = np.where(at_a_node[:, None], near == above[:, None], np.array(self._barycentric)[firsts] / gaps)
        weights = np.zeros((values.size, nodes.size))
        np.put_along_axis(weights, near, own / own.sum(axis=1, keepdims=True), axis=1)
        return self._as_stored(weights @ (terms @ self._coefficients.reshape(nodes.size, terms.size, -1)))

    def _as_stored(self, values: Floats) -> Floats:
        if self.surface.scale:
            values = self.surface.scale.back(values)
        return values + self.scores if self.surface.normal_limit else values

    def precision(self, place: Place) -> float:
        """The number of paths that would give a single cell the precision of the fit at this place."""
        if place.n in self._own:
            return self._own[place.n][1]
        variances = self._variances.dot(place.terms).reshape(2, -1).dot(place.terms)
        return float(1 / max(*variances.tolist(), 1e-12))


def fit_sheets(
    table: Table,
    sheet_of: Callable[[int | None, Cell], tuple[Hashable, Surface]],
    complete: Callable[[Cell], Cell],
) -> dict[Hashable, Sheet]:
    """Fit each sheet of a table. `sheet_of` gives the key of a cell's sheet, and its surface."""
    grouped: dict[Hashable, dict[Hashable, _Row]] = defaultdict(dict)
    surfaces, index = {}, 0
    for number, part in enumerate(table.provenance.slices):
        for cell in map(complete, part.cells):
            key, surface = sheet_of(part.n, cell)
            place = (number, *(cell[name] for name in surface.regressed))
            row = grouped[key].setdefault(place, _Row(number, part.n, part.paths, cell, {}))
            row.by_node[cell.get(surface.axis or "", 0.0)], surfaces[key] = index, surface
            index += 1
    quantiles, scores = table.quantiles, np.array(table.provenance.normal_scores)
    return {
        key: Sheet(surfaces[key], list(rows.values()), quantiles, scores) for key, rows in grouped.items()
    }
