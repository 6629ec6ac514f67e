"""Where to simulate so as to fill a region, and where to check the result."""

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Self

import numpy as np

from app.families.base.family import AnyFamily, BlendedFamily
from app.runtime.errors import InvalidRequest, TooLarge
from app.schemas.validation import given, validate
from app.store.table import Cell, Record, Region
from app.surfaces.point import Point
from app.surfaces.regions import shape_terms, size_terms

_SPARE_NODES = 2
"""A fit has this many more nodes than terms, in n and in the regressed parameters."""
_CANDIDATES = 200
_CHECKS = 3
_MOST_NODES = 30_000
_DIGITS = 5


def _rounded_outwards(low: float, high: float) -> tuple[float, float]:
    """This keeps b a simple fraction, as the fixed-b limit's sampler needs."""
    scale = 10**_DIGITS
    return math.floor(round(low * scale, 9)) / scale, math.ceil(round(high * scale, 9)) / scale


class Extent(Record):
    """A region as it was asked for. Requests that differ only in how they were spelt have the same one."""

    cells: list[Cell]
    """Each set of the parameters that must match exactly."""
    ranges: dict[str, tuple[float, float]]
    """The ends of each parameter that the family's tables interpolate."""
    n: tuple[int, int] | None
    limit: bool

    @classmethod
    def of(cls, family: AnyFamily, points: Sequence[Point]) -> Self:
        surface, ranges = family.surface_at(points[0].cell), {}
        # A blended family's constant is too rough a function of the regressed parameters.
        for name in [surface.axis] if isinstance(family, BlendedFamily) else surface.smooth:
            values = {point.cell[name] for point in points if name in point.cell}
            if len(values) > 1 and not all(isinstance(own, int) for own in values):  # counts match exactly
                ends = min(values), max(values)
                ranges[name] = ends if name == surface.axis else _rounded_outwards(*ends)
        cells = ({k: v for k, v in sorted(point.cell.items()) if k not in ranges} for point in points)
        sizes = [point.n for point in points if point.n]
        return cls(
            cells=[cell for _, cell in sorted({repr(cell): cell for cell in cells}.items())],
            ranges=ranges,
            n=(min(sizes), max(sizes)) if sizes else None,
            limit=len(sizes) < len(points),
        )

    @property
    def parameters(self) -> Cell:
        """Each parameter's values, or the ends of its range."""
        values = {name: list(dict.fromkeys(cell[name] for cell in self.cells)) for name in self.cells[0]}
        values |= {name: list(ends) for name, ends in self.ranges.items()}
        values["n"] = [*dict.fromkeys(self.n or ()), *[None] * self.limit]
        return {name: own if own[1:] else own[0] for name, own in values.items()}


def _informative(rows: list[list[float]], first: Sequence[int]) -> list[int]:
    """Choose the rows of a design to simulate: after `first`, always the one that is fitted worst."""
    basis, strengths, _ = np.linalg.svd(np.array(rows), full_matrices=False)
    basis = basis[:, strengths > 1e-9 * strengths[0]]
    chosen, wanted = list(dict.fromkeys(first)), min(len(rows), basis.shape[1] + _SPARE_NODES)
    while len(chosen) < wanted or not chosen:
        information = basis[chosen].T @ basis[chosen] + 1e-8 * np.eye(basis.shape[1])
        variances = np.sum(basis.T * np.linalg.solve(information, basis.T), axis=0)
        variances[chosen] = 0
        chosen.append(int(np.argmax(variances >= (1 - 1e-6) * variances.max())))  # a tie goes to the first
    return sorted(chosen)


def _a_few(items: Sequence[object]) -> list[int]:
    """The places of a few items, spread evenly from the first to the last."""
    return sorted({round(place) for place in np.linspace(0, len(items) - 1, _CHECKS)}) if items else []


def _spaced(low: float, high: float, count: int) -> list[float]:
    """Round numbers from low to high, which crowd towards the ends as a polynomial's nodes should."""
    exact = low * (high / low) ** np.sin(np.linspace(0, np.pi / 2, count)) ** 2
    digits = np.minimum(_DIGITS, np.ceil(-np.log10(np.diff(exact)))).astype(int).tolist()
    inner = (round(value, own) for value, own in zip(exact[1:-1].tolist(), digits, strict=False))
    return sorted({low, high, *(value for value in inner if low < value < high)})


class RegionDesign:
    """The regions of a table that fills an extent, the points to simulate, and the points to check."""

    def __init__(self, family: AnyFamily, extent: Extent) -> None:
        self._family, self._extent = family, extent
        surface = family.surface_at(extent.cells[0] | {name: low for name, (low, _) in extent.ranges.items()})
        regressed = {name: ends for name, ends in extent.ranges.items() if name != surface.axis}
        most = 10 if len(regressed) == 1 else 7
        self._degrees = {
            name: min(3 + int(2 * math.log2(high / low)), most) for name, (low, high) in regressed.items()
        }
        self._along: list[Cell] = [{}]
        self._between: list[Cell] = [{}]
        if surface.axis in extent.ranges:
            low, high = extent.ranges[surface.axis]
            nodes = np.linspace(low, high, max(4, math.ceil((high - low) / surface.axis_step - 1e-9) + 1))
            middles = ((nodes[1:] + nodes[:-1]) / 2).round(10).tolist()
            self._along = [{surface.axis: value} for value in (low, *nodes[1:-1].round(12).tolist(), high)]
            self._between = [{surface.axis: middles[place]} for place in _a_few(middles)]
        self.regions: list[Region] = []
        self.nodes: list[Point] = []
        self.checks: list[Point] = []
        if extent.n:
            self._add_sizes(*extent.n)
        if extent.limit:
            self.regions += [
                Region(cell=c, ranges=extent.ranges, degrees=self._degrees) for c in extent.cells
            ]
            self._add_points([None], [None] if extent.ranges else [], extent.cells)

    def _sized_region(self, cell: Cell, least: int, greatest: int) -> Region:
        """Where the family's own tables have a cell for every n, so does the region."""
        surface = self._family.surface_at(cell | {k: low for k, (low, _) in self._extent.ranges.items()})
        own = 0 if self._extent.ranges else min(surface.own_cells_up_to, greatest)
        start = max(least, min(surface.fitted_from, own))
        return Region(
            cell=cell,
            least_n=least,
            greatest_n=greatest,
            degree=min(3 + int(math.log2(greatest / start)), 8),
            own_cells_up_to=own,
            fitted_from=start,
            ranges=self._extent.ranges,
            degrees=self._degrees,
        )

    def _add_sizes(self, least: int, greatest: int) -> None:
        """Cells whose regions have the same terms in n get the same nodes, and so can share their paths."""
        alike: dict[object, list[Region]] = {}
        for cell in self._extent.cells:
            region = self._sized_region(cell, least, greatest)
            alike.setdefault((region.own_cells_up_to, region.fitted_from, cell.get("trim")), []).append(
                region
            )
        for regions in alike.values():
            region, start = regions[0], regions[0].fitted_from
            sizes = sorted({round(n) for n in np.geomspace(start, greatest, _CANDIDATES)})
            own = list(range(least, region.own_cells_up_to + 1))
            rows = [size_terms(region, self._family.steps, n) for n in sizes]
            first = [place for place, n in enumerate(sizes) if n in (start, greatest, *own)]
            nodes = sorted({*own, *(sizes[place] for place in _informative(rows, first))})
            others = [n for n in sizes if n not in nodes] or (nodes if self._extent.ranges else [])
            self.regions += regions
            self._add_points(nodes, [others[place] for place in _a_few(others)], [r.cell for r in regions])

    def _shapes(self, n: int | None, cell: Cell) -> tuple[list[Cell], list[Cell]]:
        """The values of the regressed parameters to simulate at this n, and those to check."""
        family, ranges, valid = self._family, self._extent.ranges, {}
        count = 41 if len(self._degrees) == 1 else 21
        for values in itertools.product(*(_spaced(*ranges[name], count) for name in self._degrees)):
            asked = given(cell | self._along[0] | dict(zip(self._degrees, values, strict=True)))
            with suppress(InvalidRequest):  # the family refuses some values at a small n, and moves others
                point = family.point(validate(family.lookup_model, {**asked, "n": n}))
                if all(ranges[name][0] <= point.cell[name] <= ranges[name][1] for name in self._degrees):
                    shape = {name: point.cell[name] for name in self._degrees}
                    valid[repr(shape)] = shape
        if not (shapes := list(valid.values())):
            return [], []
        region = Region(cell=cell, ranges=ranges, degrees=self._degrees)
        chosen = _informative([shape_terms(region, shape) for shape in shapes], [0, len(shapes) - 1])
        others = [shape for place, shape in enumerate(shapes) if place not in chosen] or shapes
        return [shapes[place] for place in chosen], [others[place] for place in _a_few(others)]

    def _add_points(
        self, sizes: Sequence[int | None], checked: Sequence[int | None], cells: list[Cell]
    ) -> None:
        for n in sizes:
            shapes = self._shapes(n, cells[0])[0]
            if len(self.nodes) + len(cells) * len(shapes) * len(self._along) > _MOST_NODES:
                raise TooLarge(f"This region needs over {_MOST_NODES:,} cells. Split it into several jobs.")
            parts = itertools.product(cells, shapes, self._along)
            self.nodes += [Point(n, cell | shape | along) for cell, shape, along in parts]
        for n in checked:
            parts = itertools.product(cells, self._shapes(n, cells[0])[1], self._between)
            self.checks += [Point(n, cell | shape | along) for cell, shape, along in parts]
