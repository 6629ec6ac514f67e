"""The comparison of our tables with the critical values that the papers print."""

import csv
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from importlib import resources
from typing import NamedTuple, cast

import numpy as np

from app.families.base.family import AnyFamily, Recipe
from app.lookup.library import Library
from app.lookup.single import require_table
from app.schemas.validation import validate
from app.store.table import Cell
from app.surfaces.distributions import Distribution, Tabulated
from app.surfaces.point import Point
from app.tabulate.contract import describe, noise_limit
from app.tabulate.plans import plan_text
from app.verify.checks import Check


@dataclass(frozen=True)
class Publication:
    """A `[[published]]` block of a family's plan."""

    title: str
    paths: int
    """The number of paths behind the printed values or, if none is given, what their noise suggests."""
    n: int | None = None
    """The n of every row that has none of its own."""
    surface_at: Sequence[int | str] = ()
    """The n at which to read rows that are surfaces, b0 + b1/T + b2/T² + b3/T³ with T = n − 1."""
    line_through: Sequence[int] = ()
    """The n through which the source drew a line in 1/n, to print its intercept. Ours is read likewise."""
    values: str = ""
    """The printed values as CSV, with the columns `level`, `value` and any lookup parameters."""
    file: str = ""
    """The name of a file in this folder that holds that CSV, in place of `values`."""
    misprints: Sequence[Cell] = ()
    misfits: Sequence[Cell] = ()
    """Cells at which the source's fitted values are off, as a direct simulation has shown."""

    def fault_at(self, cell: Cell) -> str:
        """Why a printed value is left out of the verdict, if it is."""
        for fault, listed in (("misprint", self.misprints), ("misfit", self.misfits)):
            if any(known.items() <= cell.items() for known in listed):
                return fault
        return ""

    def rows(self) -> Iterator[dict[str, str]]:
        text = self.values or resources.files("app.verify").joinpath(self.file).read_text("utf-8")
        for line in csv.DictReader(text.splitlines()):
            row = {name: value for name, value in line.items() if value}
            yield from self._along_surface(row) if self.surface_at else [row]

    def _along_surface(self, row: dict[str, str]) -> Iterator[dict[str, str]]:
        coefficients = [float(row.pop(f"b{power}")) for power in range(4)]
        for n in self.surface_at:
            inverse = 0.0 if n == "limit" else 1 / (int(n) - 1)
            value = sum(own * inverse**power for power, own in enumerate(coefficients))
            yield {**row, "n": str(n), "value": f"{value:.4f}"}


def publications(family: AnyFamily) -> list[Publication]:
    return [Publication(**block) for block in tomllib.loads(plan_text(family.name)).get("published", [])]


class Comparison(NamedTuple):
    point: Point
    level: float
    printed: str
    ours: float
    true_level: float
    score: float
    """How many standard errors the printed value's true level is from its nominal one."""
    fault: str


def _as_the_source(family: AnyFamily, library: Library, source: Publication, point: Point) -> Distribution:
    if not source.line_through:
        return require_table(library, family, point).distribution
    recipe = Recipe.limit(point.cell, list(source.line_through))
    parts = [
        cast(Tabulated, require_table(library, family, Point(*own)).distribution) for own in recipe.parts
    ]
    return replace(parts[0], quantiles=np.sort(np.dot(recipe.weights, [own.quantiles for own in parts])))


def _compare(family: AnyFamily, library: Library, source: Publication, row: dict[str, str]) -> Comparison:
    level, printed = float(row.pop("level")), row.pop("value")
    own_level = {family.level_parameter: level} if family.level_parameter else {}
    point = family.point(validate(family.lookup_model, {"n": source.n, **row, **own_level}))
    distribution = _as_the_source(family, library, source, point)
    half_digit = 0.5 * 10.0 ** -len(printed.partition(".")[2])
    low, middle, high = (
        distribution.p_value(family.scale.to_table(value, point.cell, family.name))
        for value in (float(printed) + step * half_digit for step in (-1, 0, 1))
    )
    variance = (
        level * (1 - level) / source.paths + middle.standard_error**2 + (high.value - low.value) ** 2 / 12
    )
    fault = source.fault_at(point.parameters | {"level": level})
    ours = family.scale.from_table(distribution.critical_values([level])[0].value, point.cell)
    return Comparison(
        point, level, printed, ours, middle.value, (middle.value - level) / variance**0.5, fault
    )


def compare(family: AnyFamily, library: Library, source: Publication) -> list[Comparison]:
    return [_compare(family, library, source, row) for row in source.rows()]


def _finding(family: AnyFamily, source: Publication, cells: list[Comparison]) -> Check:
    sound = sorted((cell for cell in cells if not cell.fault), key=lambda cell: -abs(cell.score))
    limit, ratios = noise_limit(len(sound)), [cell.true_level / cell.level for cell in sound]
    summary = (
        f"{len(sound)} cells; worst gap {abs(sound[0].score):.1f} s.e., where noise explains {limit:.1f}; "
        f"true levels {min(ratios):.2f} to {max(ratios):.2f} times nominal"
    )
    if len(sound) < len(cells):
        summary += f"; {len(cells) - len(sound)} {'misfitted' if source.misfits else 'misprinted'} left out"
    rows = [
        [
            describe(cell.point) + (f" ({cell.fault})" if cell.fault else ""),
            *(
                f"{cell.level:g}",
                cell.printed,
                f"{cell.ours:.3f}",
                f"{cell.true_level:.4f}",
                f"{cell.score:+.1f}",
            ),
        ]
        for cell in sound[:5] + [cell for cell in cells if cell.fault]
    ]
    heads = ["Point", "Level", "Printed", "Ours", "Our level for the printed value", "Gap in s.e."]
    return Check(family.name, source.title, abs(sound[0].score) <= limit, summary, heads, rows)


def check_papers(family: AnyFamily, library: Library) -> list[Check]:
    return [_finding(family, source, compare(family, library, source)) for source in publications(family)]
