"""`pooled-fixed-b` and `pooled-small-b`: the tables of Otto's unit-root tests for slowly varying trends."""

import math
from fractions import Fraction
from typing import Annotated, Any, ClassVar

from pydantic import Field

from app.families.base.family import Family, Recipe
from app.families.base.null_models import UnitRoot
from app.families.base.parameters import Lookup
from app.runtime.errors import InvalidRequest
from app.store.table import Cell
from app.surfaces.point import Point
from app.surfaces.surface import Surface, chebyshev, products
from simulate.arrays import ROUNDING, floor
from simulate.engine import Sampler
from simulate.nulls.pooled import FixedBLimit, PooledSampler
from simulate.statistics.pooled import Block, Pooled

Robust = Annotated[bool, Field(description="Use the form that is robust to changing volatility.")]


class FixedBLookup(Lookup):
    b: float = Field(default=0.2, ge=1e-5, lt=1, description="Block length as a share of the sample.")
    robust: Robust = True


class SmallBLookup(Lookup):
    b: float | None = Field(
        default=None, gt=0, lt=1, description="Block length over n; floor(n^0.7)/n by default. Needs n."
    )
    robust: Robust = True


def check_block(length: float, size: int, field: str) -> None:
    if not 2 - ROUNDING <= length <= size - 2 + ROUNDING:
        raise InvalidRequest(
            f"The block length would be {length:g} for {size} values (after lags), and must be from 2 to "
            f"{size - 2}. Change {field}.",
            field=field,
        )


def _checked_point(n: int | None, b: float, robust: bool) -> Point:
    if n is not None:
        check_block(b * n, n, "b")
    return Point(n, {"b": b, "robust": robust})


def _fixed_b_terms(n: int | None, cell: Cell) -> list[float]:
    """Polynomials in asin √b, which is smooth at both ends, and in 1/B + 1/(T − B)."""
    b = cell["b"]
    angle = chebyshev(math.asin(math.sqrt(b)), 0.12, 1.25, 12)
    coarse = 1 / (n * b * (1 - b)) if n else 0.0
    return angle + products((coarse, coarse**1.5, coarse**2, coarse**3), (9, 7, 5, 3), angle)


def _small_b_terms(n: int | None, cell: Cell) -> list[float]:
    """Polynomials in √b and 1/B that vanish where both do, for there the statistic is normal.

    The plain form is normal at b = 0 for any B. The robust form is not: its residuals hold (1 − ρ̂)x,
    which is of order 1/√B however long the series. At a large b it also settles more slowly than 1/B, which
    the terms in ln(B)/B allow for.
    """
    assert n is not None
    root, coarse = math.sqrt(cell["b"]), 1 / (n * cell["b"])
    shape = chebyshev(root, 0, 0.8, 6)
    terms = products([root * coarse**power for power in range(4)], (7, 6, 4, 2), shape)
    if not cell["robust"]:
        return terms
    return [*terms, coarse, coarse**2, coarse**3, *products([root * coarse * math.log(coarse)], [4], shape)]


class PooledFamily(Family[Any]):
    small_b: bool
    b_range: tuple[float, float]

    citation = "Otto (2021), Journal of Time Series Analysis 42, 85–106"
    null = UnitRoot
    alternative_hypothesis = "The series is stationary around a slowly varying trend."
    least_n = 20

    def covers(self, point: Point) -> bool:
        b, (low, high) = point.cell["b"], self.b_range
        return super().covers(point) and low <= b <= high and (point.n is None or b * point.n >= 3 - ROUNDING)

    def place(self, n: int | None, cell: Cell) -> Cell:
        return cell if n is None else {**cell, "b": max(3, round(cell["b"] * n)) / n}

    def null_procedure(self, n: int, cell: Cell) -> Pooled:
        return Pooled(self.small_b, Block(round(cell["b"] * n)), cell["robust"])

    def sampler(self, n: int | None, cells: list[Cell]) -> Sampler:
        if n is not None:
            return PooledSampler(n, self.small_b, tuple((round(c["b"] * n), c["robust"]) for c in cells))
        # Every block is a whole number of steps, and both it and the rest of the path at least 60.
        shares = [Fraction(cell["b"]).limit_denominator(10**5) for cell in cells]
        whole = math.lcm(*(share.denominator for share in shares))
        least = max(4000, 60 / max(float(min([*shares, 1 - max(shares)])), 1e-5))
        steps = whole * math.ceil(least / whole)
        return FixedBLimit(steps, tuple(min(int(share * steps), steps - 60) for share in shares))

    def recipe(self, point: Point) -> Recipe:
        if point.n is None:
            return Recipe([(None, point.cell)], [1.0])
        below = floor(point.cell["b"] * point.n)
        above = point.cell["b"] * point.n - below
        if above < ROUNDING:
            return super().recipe(point)
        cells = [{**point.cell, "b": length / point.n} for length in (below, below + 1)]
        return Recipe([(point.n, cell) for cell in cells], [1 - above, above])


class FixedBFamily(PooledFamily):
    name, title = "pooled-fixed-b", "Pooled block unit-root test, fixed-b"
    small_b, b_range = False, (0.015, 0.9)
    ranges: ClassVar[dict[str, str]] = {"b": "0.015 to 0.9, with b·n at least 3"}
    lookup_model = FixedBLookup
    example: ClassVar[Cell] = {"b": 0.2}
    surface = Surface(_fixed_b_terms, regressed=("b",))

    def point(self, lookup: FixedBLookup) -> Point:
        return _checked_point(lookup.n, lookup.b, lookup.robust)


class SmallBFamily(PooledFamily):
    name, title = "pooled-small-b", "Pooled block unit-root test, small-b"
    small_b, b_range = True, (0.0, 0.6)
    ranges: ClassVar[dict[str, str]] = {"b": "up to 0.6, with b·n at least 3"}
    lookup_model = SmallBLookup
    surface = Surface(_small_b_terms, regressed=("b",), normal_limit=True)

    def point(self, lookup: SmallBLookup) -> Point:
        if lookup.n is None:
            if lookup.b is not None:
                raise InvalidRequest(
                    "The small-b limit is N(0, 1) and has no b. Give n, or drop b.", field="b"
                )
            return Point(None, {"b": None, "robust": lookup.robust})
        return _checked_point(lookup.n, lookup.b or floor(lookup.n**0.7) / lookup.n, lookup.robust)
