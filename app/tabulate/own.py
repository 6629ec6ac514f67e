"""Tabulating a user's own statistic: a pilot run, the grid, a surface in n, and the check between nodes."""

import time
from dataclasses import replace

import numpy as np

from app.lookup.library import LoadedTable
from app.runtime.errors import InvalidRequest
from app.store.table import CUSTOM, Slice, Table
from app.surfaces.point import Point
from app.tabulate import contract
from app.tabulate.generate import Tabulator, provenance_of
from app.tabulate.own_fit import best_region
from app.tabulate.own_plans import OwnPlan
from simulate.arrays import Floats
from simulate.engine import Run
from simulate.nulls.own import PILOT_PATHS, OwnSampler
from simulate.summary import quantiles


def _piloted(plan: OwnPlan, part: Slice) -> OwnSampler:
    parameters = tuple(tuple(sorted(cell.items())) for cell in part.cells)
    sampler = OwnSampler(plan.function, plan.statistic.null, plan.grid.generator, part.n or 0, parameters)
    sampler.check_rows()  # this also compiles a numba function, before it is timed
    started = time.perf_counter()
    sampler = sampler.with_knots(plan.grid.seed)
    return replace(sampler, seconds=(time.perf_counter() - started) / PILOT_PATHS + 1e-9)


def _table(plan: OwnPlan, rows: Floats) -> Table:
    points = [(part, cell) for part in plan.grid.slices for cell in part.cells]
    fits = []
    for cell in plan.grid.wanted:
        places = [place for place, (_, own) in enumerate(points) if own == cell]
        parts = [points[place][0] for place in places]
        fits.append(best_region(cell, [p.n or 0 for p in parts], [p.paths for p in parts], rows[places]))
    has_limit = all(settles and region.greatest_n == plan.statistic.greatest_n for region, settles in fits)
    regions = [region.model_copy(update={"greatest_n": None}) if has_limit else region for region, _ in fits]
    statistic = plan.statistic.model_copy(update={"has_limit": has_limit})
    grid = replace(plan.grid, regions=regions)
    return Table(provenance_of(CUSTOM + statistic.name, grid, statistic=statistic), rows)


def tabulate_own(plan: OwnPlan, tabulator: Tabulator) -> tuple[Table, list[contract.Measurement]]:
    """The table, and what its check measured. A table that misses the contract is refused."""
    slices, count = plan.grid.slices + plan.checks, len(plan.grid.slices)
    samplers = [_piloted(plan, part) for part in slices]
    runs = [
        Run(own, plan.grid.seed, (own.n,)) if place < count else Run(own, plan.check_seed, (own.n, 1))
        for place, own in enumerate(samplers)
    ]
    tabulator.expect(runs, slices)
    rows = [
        own.quantiles(quantiles(tabulator.count(run, part.paths)))
        for own, run, part in zip(samplers, runs, slices, strict=True)
    ]
    table = _table(plan, np.vstack(rows[:count]))
    loaded, found = LoadedTable(table), list[contract.Measurement]()
    for part, fresh in zip(plan.checks, rows[count:], strict=True):
        for cell, row in zip(part.cells, fresh, strict=True):
            if not loaded.paths_at(point := Point(part.n, cell)):
                raise InvalidRequest(
                    f"The check at {contract.describe(point)} is outside the grid's n, and the table cannot "
                    "be extrapolated there. Widen the grid, or move the check. The paths so far are kept.",
                    field="check",
                )
            found += contract.against_fresh(point, loaded.read(point), row, part.paths)
    if missed := contract.misses(found):
        raise InvalidRequest(
            f"The check between the nodes failed: {contract.in_words(missed[0])}. No table was stored. Add "
            "more n near there to the grid, and run it again. The paths so far are kept.",
            field="check",
        )
    return table, found
