"""The accuracy contract, measured by fresh simulation between the table's nodes."""

import math
import tomllib
from collections.abc import Iterator
from functools import cache

import numpy as np

from app.families.base.family import AnyFamily
from app.lookup.library import Library
from app.lookup.single import require_table
from app.store.table import Cell
from app.surfaces.point import Point
from app.tabulate.contract import LEVELS, Measurement, describe, misses, summary, usual_tolerance
from app.tabulate.generate import Tabulator
from app.tabulate.plans import TablePlan, plan_text, shipped_plan
from app.verify.checks import Check
from simulate.engine import Run
from simulate.nulls.vectorised import with_generator
from simulate.summary import share_below


@cache
def _exceptions(family: AnyFamily) -> list[Cell]:
    return list(tomllib.loads(plan_text(family.name)).get("tolerance", []))


def tolerance(family: AnyFamily, point: Point, level: float) -> float:
    """How far a critical value's true level may be from `level`. A plan's `[[tolerance]]` blocks scale it."""
    factors = [own["factor"] for own in _exceptions(family) if own["where"].items() <= point.cell.items()]
    return usual_tolerance(point.n, level) * float(math.prod(factors))


def measure(
    family: AnyFamily, library: Library, simulation: Tabulator, plan: TablePlan
) -> Iterator[Measurement]:
    points = [[Point(part.n, family.complete(cell)) for cell in part.cells] for part in plan.slices]
    references = [[require_table(library, family, point) for point in own] for own in points]
    runs = []
    for part, own_points, own in zip(plan.slices, points, references, strict=True):
        cells = [{**point.cell, **found.constants} for point, found in zip(own_points, own, strict=True)]
        runs.append(
            Run(with_generator(family.sampler(part.n, cells), plan.generator), plan.seed, (part.n or 0,))
        )
    simulation.expect(runs, plan.slices)
    for part, run, own_points, own in zip(plan.slices, runs, points, references, strict=True):
        for counts, point, reference in zip(simulation.count(run, part.paths), own_points, own, strict=True):
            values = np.array([entry.value for entry in reference.distribution.critical_values(LEVELS)])
            below = share_below(counts, values)
            rates = below if family.tail_at(point.cell) == "left" else 1 - below
            for level, rate in zip(LEVELS, rates, strict=True):
                yield Measurement(
                    point,
                    level,
                    rate - level,
                    tolerance(family, point, level),
                    math.sqrt(level * (1 - level) / part.paths),
                )


def check_contract(
    family: AnyFamily, library: Library, simulation: Tabulator, paths: int | None = None, name: str = ""
) -> Check:
    """`name` is that of one of the family's further plans."""
    found = list(measure(family, library, simulation, shipped_plan(family, "check", paths, name)))
    found.sort(key=lambda m: -m.share)
    over = sum(m.share > 1 for m in found)
    rows = [
        [describe(m.point), f"{m.level:g}", f"{m.error:+.4f}", f"{m.tolerance:.4f}", f"{m.noise:.4f}"]
        for m in found[: min(max(3, over), 12)]
    ]
    heads = ["Point", "Level", "Error", "Tolerance", "The measurement's s.e."]
    return Check(name or family.name, "between nodes", not misses(found), summary(found), heads, rows)
