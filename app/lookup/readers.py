"""The three ways to read a table's cells: as one point, as a family's own grid, or as regions."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np

from app.families.base.family import AnyFamily, BlendedFamily
from app.store.table import Cell, Region, Table, Target
from app.surfaces.point import Point
from app.surfaces.regions import holds, holds_n, region_surface
from app.surfaces.sheets import Sheet, fit_sheets, sheet_key
from app.surfaces.surface import Surface
from simulate.arrays import Floats

Span = tuple[float, float]


class Quantiles(NamedTuple):
    values: Floats
    precision: float
    """The number of paths that would give one cell this precision."""
    paths: int
    constants: Cell


def point_key(n: int | None, cell: Cell) -> Hashable:
    """A ratio such as 7/10 and the same number typed in are one point."""
    return n, frozenset((k, round(v, 10) if isinstance(v, float) else v) for k, v in cell.items())


class PointReader:
    """A job's single point, which is a weighted sum of the table's cells."""

    def __init__(self, family: AnyFamily, table: Table, target: Target) -> None:
        weights, paths = np.array(target.weights), table.provenance.paths
        self._axis, self._cell = family.surface_at(target.cell).axis or "", family.complete(target.cell)
        self.key = point_key(target.n, self._cell)
        constants = family.constants(table.provenance.constants, self._cell)
        self._reading = Quantiles(
            weights @ table.quantiles, paths / float(weights @ weights), paths, constants
        )

    def paths_at(self, point: Point) -> int:
        return self._reading.paths if self.key == point_key(point.n, point.cell) else 0

    def read(self, point: Point) -> Quantiles:
        return self._reading

    def spans(self, point: Point) -> Span | None:
        if (value := self._cell.get(self._axis)) is None:
            return None
        alike = self.key == point_key(point.n, point.cell | {self._axis: value})
        return (value - 1e-9, value + 1e-9) if alike else None


class GridReader:
    """A table that its family's own surface fits, and that answers wherever the family `covers`."""

    def __init__(self, family: AnyFamily, table: Table) -> None:
        self._family, self._stored = family, table.provenance.constants
        self._sheets = fit_sheets(table, lambda _, cell: self._sheet_of(cell), family.complete)

    def _sheet_of(self, cell: Cell) -> tuple[Hashable, Surface]:
        surface = self._family.surface_at(cell)
        return sheet_key(surface, cell), surface

    def _sheet(self, cell: Cell) -> Sheet:
        return self._sheets[self._sheet_of(cell)[0]]

    def paths_at(self, point: Point) -> int:
        sheet = self._sheets.get(self._sheet_of(point.cell)[0])
        return sheet.paths if sheet and sheet.spans(point) and self._family.covers(point) else 0

    def _blended(self, cell: Cell, constants: Cell, read: Callable[[Sheet], Floats]) -> Floats:
        """The parts differ in an exactly matched parameter alone, and so share their terms and paths."""
        if isinstance(self._family, BlendedFamily):
            parts = self._family.blend(self._stored, cell, constants)
            return reduce(add, [weight * read(self._sheet(part)) for weight, part in parts])
        return read(self._sheet(cell))

    def read(self, point: Point) -> Quantiles:
        sheet, constants = self._sheet(point.cell), self._family.constants(self._stored, point.cell)
        located = sheet.locate(point)
        quantiles = self._blended(point.cell, constants, lambda own: own.quantiles(located))
        return Quantiles(quantiles, sheet.precision(located), sheet.paths, constants)

    def read_along(self, point: Point, values: Floats) -> Floats:
        constants = self._family.constants(self._stored, point.cell)
        return self._blended(point.cell, constants, lambda own: own.quantiles_along(point, values))

    def spans(self, point: Point) -> Span | None:
        sheet = self._sheets.get(self._sheet_of(point.cell)[0])
        return (sheet.nodes[0], sheet.nodes[-1]) if sheet else None


class RegionReader:
    """A table that says itself where it answers, and how it is fitted there."""

    def __init__(self, family: AnyFamily, table: Table) -> None:
        self._family, self._regions = family, table.provenance.regions
        self._ranged = {name for region in self._regions for name in region.ranges}
        self._by_cell: dict[Hashable, list[int]] = defaultdict(list)
        surfaces = []
        for index, region in enumerate(self._regions):
            self._by_cell[self._exact(family.complete(region.cell))].append(index)
            surfaces.append(region_surface(region, family.steps, family.surface_at(region.cell).scale))

        def sheet_of(n: int | None, cell: Cell) -> tuple[Hashable, Surface]:
            (index,) = self._indices(Point(n, cell))
            return index, surfaces[index]

        sheets = fit_sheets(table, sheet_of, family.complete)
        self._sheets = [sheets[index] for index in range(len(self._regions))]

    def _exact(self, cell: Cell) -> Hashable:
        return point_key(None, {name: value for name, value in cell.items() if name not in self._ranged})

    def _indices(self, point: Point) -> list[int]:
        """The region, if any, that has this point's n and its exactly matched parameters."""
        alike = self._by_cell.get(self._exact(point.cell), ())
        return [index for index in alike if holds_n(self._regions[index], point.n)]

    def _region(self, point: Point) -> tuple[Region, Sheet]:
        (index,) = self._indices(point)
        return self._regions[index], self._sheets[index]

    def paths_at(self, point: Point) -> int:
        own = [self._sheets[i].paths for i in self._indices(point) if holds(self._regions[i], point)]
        return max(own, default=0)

    def read(self, point: Point) -> Quantiles:
        region, sheet = self._region(point)
        located, constants = sheet.locate(point), self._family.constants(region.constants, point.cell)
        return Quantiles(sheet.quantiles(located), sheet.precision(located), sheet.paths, constants)

    def read_along(self, point: Point, values: Floats) -> Floats:
        return self._region(point)[1].quantiles_along(point, values)

    def spans(self, point: Point) -> Span | None:
        for index in self._indices(point):
            region, sheet = self._regions[index], self._sheets[index]
            ends = sheet.nodes[0], sheet.nodes[-1]
            if holds(region, point.changed(**{sheet.surface.axis or "": ends[0]})):
                return ends
        return None
