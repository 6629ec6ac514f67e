"""Filling a region: simulate its nodes, and keep the table only if fresh paths between them agree."""

from collections import defaultdict

import numpy as np

from app.families.base.family import AnyFamily
from app.lookup.library import LoadedTable
from app.runtime.errors import InvalidRequest
from app.store.table import Cell, Slice, Table, to_units
from app.surfaces.point import Point
from app.tabulate import contract
from app.tabulate.generate import Tabulator, provenance_of
from app.tabulate.plans import TablePlan
from app.tabulate.region_design import Extent, RegionDesign
from simulate.arrays import Floats
from simulate.engine import Run
from simulate.nulls.vectorised import with_generator
from simulate.summary import quantiles

_CELLS_A_RUN = 500
"""This bounds the memory of a run's counts, and the size of its checkpoints."""


class PointSet:
    """Many points, each simulated as a job for it alone would, but with paths shared wherever they can be."""

    def __init__(self, family: AnyFamily, points: list[Point], paths: int) -> None:
        self._family, self.points, self._paths = family, points, paths
        self._recipes = [family.recipe(point) for point in points]
        alike: dict[tuple[int | None, object], dict[str, Cell]] = defaultdict(dict)
        for recipe in self._recipes:
            for n, cell in recipe.parts:
                alike[n, cell.get("trim")][repr(cell)] = cell
        self.slices = [
            Slice(n=n, paths=paths, cells=list(cells.values())[start : start + _CELLS_A_RUN])
            for (n, _), cells in alike.items()
            for start in range(0, len(cells), _CELLS_A_RUN)
        ]

    def runs(self, seed: int, stream: int) -> list[Run]:
        return [
            Run(
                with_generator(self._family.sampler(part.n, part.cells), "vector"),
                seed,
                (part.n or 0, stream),
            )
            for part in self.slices
        ]

    def worth(self) -> list[int]:
        """The paths that each point is worth. An extrapolated limit is worth fewer than its parts."""
        return [round(self._paths / max(1.0, float(np.sum(np.square(r.weights))))) for r in self._recipes]

    def simulate(self, runs: list[Run], tabulator: Tabulator) -> Floats:
        """Each point's quantiles."""
        rows = {}
        for run, part in zip(runs, self.slices, strict=True):
            for cell, row in zip(part.cells, quantiles(tabulator.count(run, part.paths)), strict=True):
                rows[part.n, repr(cell)] = row
        return np.array(
            [np.dot(r.weights, [rows[n, repr(cell)] for n, cell in r.parts]) for r in self._recipes]
        )


def fill_region(
    family: AnyFamily, extent: Extent, text: str, seed: int, paths: int, tabulator: Tabulator
) -> Table:
    """The table for an extent. `text` is the request, which its provenance keeps."""
    design, corner = RegionDesign(family, extent), {name: low for name, (low, _) in extent.ranges.items()}
    stored = {repr(cell): family.calibrate([cell | corner], tabulator) for cell in extent.cells}

    def with_constants(points: list[Point]) -> PointSet:
        def constants(cell: Cell) -> Cell:
            exact = {name: value for name, value in cell.items() if name not in extent.ranges}
            return family.constants(stored[repr(exact)], cell)

        return PointSet(family, [point.changed(**constants(point.cell)) for point in points], paths)

    nodes, checks = with_constants(design.nodes), with_constants(design.checks)
    node_runs, check_runs = nodes.runs(seed, 0), checks.runs(seed, 1)
    tabulator.expect(node_runs + check_runs, nodes.slices + checks.slices)
    rows, places = nodes.simulate(node_runs, tabulator), defaultdict(list)
    for place, (point, worth) in enumerate(zip(design.nodes, nodes.worth(), strict=True)):
        places[point.n, worth].append(place)
    slices = [
        Slice(n=n, paths=worth, cells=[design.nodes[place].cell for place in own])
        for (n, worth), own in places.items()
    ]
    regions = [
        region.model_copy(update={"constants": stored[repr(region.cell)]}) for region in design.regions
    ]
    plan = TablePlan(text, seed, slices, extent.cells, "vector", regions)
    table = Table(provenance_of(family.name, plan), to_units(rows[np.concatenate(list(places.values()))]))

    loaded, fresh = LoadedTable(table), checks.simulate(check_runs, tabulator)
    found = [
        measured
        for point, row, worth in zip(design.checks, fresh, checks.worth(), strict=True)
        for measured in contract.against_fresh(point, loaded.read(point), np.sort(row), worth)
    ]
    if missed := contract.misses(found):
        raise InvalidRequest(
            f"The distribution changes too abruptly within this region to be interpolated: "
            f"{contract.in_words(missed[0])}. Nothing was stored. Ask for narrower ranges, or single points."
        )
    return table
