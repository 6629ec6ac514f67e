"""`t-lambda`: the tables of t_λ, and its constant m.

At a given n a table describes t_λ on a random walk, where it is largest. The limit is the paper's: that of
t₀ on white noise, which m makes the same at the one level for which it was calibrated.
"""

from typing import ClassVar

import numpy as np
from pydantic import BaseModel, Field

from app.families.base.break_dates import date_jump
from app.families.base.family import CalibrationContext, Family, Recipe
from app.families.base.null_models import NoBreakInAWalk
from app.families.base.parameters import (
    CALIBRATED_LEVELS,
    CalibratedLevel,
    Lookup,
    Trim,
    check_trim,
    sample_size,
)
from app.runtime.notices import Notice
from app.store.table import Cell
from app.surfaces.point import Point
from app.surfaces.surface import Scale, Surface, splines
from simulate.engine import Run, Sampler
from simulate.nulls.t_lambda import KnownVariance, TLambdaSampler
from simulate.statistics.long_run import short_bandwidth
from simulate.statistics.t_lambda import TLambda
from simulate.summary import PROBABILITIES, quantiles

GRID_PATHS, POINT_PATHS = 2_000_000, 50_000
_GREATEST_N, _SPLINES = 5000, 12
_BEYOND = Notice(
    code="beyond_largest_n",
    message="t_λ's tables for random walks end at n = 5000, and this answer is for that n. Beyond it the "
    "distribution moves little: use inference=simulation, or a simulation job, for this n itself.",
)


class TLambdaLookup(Lookup):
    n: int | None = sample_size(20)
    trim: Trim = 0.1
    m_level: CalibratedLevel = Field(default=0.05, description="The level for which m was calibrated.")


class TLambdaConstants(BaseModel):
    m: float = Field(description="The calibrated constant in t_λ = λt₀ + m(1 − λ)t₁.")


def calibration_run(trim: float) -> Run:
    return Run(KnownVariance(trim, ("levels", "differences")), seed=2009)


def _terms(n: int | None, cell: Cell) -> list[float]:
    """What matters most is each regression's bandwidth over n, which moves in steps."""
    if n is None:
        return [1.0] + [0.0] * (_SPLINES + 4)
    levels, differences = (short_bandwidth(n) + 1) / n, (short_bandwidth(n - 1) + 1) / n
    steps = [levels - differences, (levels - differences) * levels, date_jump(n, cell["trim"])]
    return [0.0, *splines(levels**0.5, 0.046, 0.225, _SPLINES), n**-0.5, *steps]


class TLambdaFamily(Family[TLambdaLookup]):
    name, title = "t-lambda", "Weighted trend-break test, with a unit root or without"
    citation = "Harvey, Leybourne and Taylor (2009)"
    null = NoBreakInAWalk
    alternative_hypothesis = "The slope of the trend breaks once, at an unknown date."
    tail = "right"
    least_n = 40
    ranges: ClassVar[dict[str, str]] = {"trim": "0.1", "m_level": "0.01, 0.05 or 0.1"}
    lookup_model = TLambdaLookup
    constants_model = TLambdaConstants
    example: ClassVar[Cell] = {"trim": 0.1}
    example_statistic = 2.5
    level_parameter = "m_level"
    # Where λ takes a walk for stationary, t_λ is huge. As n grows each upper quantile falls abruptly out of
    # that tail, and is smooth only once the tail is squeezed.
    surface = Surface(
        _terms,
        scale=Scale(lambda x: -(x**-2.0), lambda x: np.maximum(-x, 1e-6) ** -0.5),
        own_cells_up_to=100,
        fitted_from=85,
    )

    def point(self, lookup: TLambdaLookup) -> Point:
        check_trim(lookup.n or 10**6, lookup.trim)
        return super().point(lookup)

    def covers(self, point: Point) -> bool:
        return super().covers(point) and (point.n or 0) <= _GREATEST_N

    def steps(self, n: int, cell: Cell) -> list[float]:
        bandwidths = [(short_bandwidth(size) + 1) / n for size in (n, n - 1)]
        return [*super().steps(n, cell), *bandwidths]

    def stand_in(self, point: Point) -> Point | None:
        return Point(_GREATEST_N, point.cell, (_BEYOND,)) if (point.n or 0) > _GREATEST_N else None

    def constants(self, stored: Cell, cell: Cell) -> Cell:
        return {"m": stored["m"][str(cell["m_level"])]}

    def null_procedure(self, n: int, cell: Cell) -> TLambda:
        return TLambda(cell.get("m", 1.0), cell["trim"])  # a job is costed before its m is known

    def sampler(self, n: int | None, cells: list[Cell]) -> Sampler:
        (trim,) = {cell["trim"] for cell in cells}
        if n is None:
            return KnownVariance(trim, tuple("levels" for _ in cells))
        return TLambdaSampler(n, trim, tuple(self.null_procedure(n, cell).m for cell in cells))

    def calibrate(self, cells: list[Cell], context: CalibrationContext) -> Cell:
        """t₀'s critical value on white noise over t₁'s on a random walk. It does not depend on n."""
        if len(cells) == 1 and (stored := context.stored_constants(Point(None, cells[0]))):
            return {"m": {str(cells[0]["m_level"]): stored["m"]}}
        counts = context.count(
            calibration_run(cells[0]["trim"]), GRID_PATHS if len(cells) > 1 else POINT_PATHS
        )
        t0, t1 = (np.interp(1 - np.array(CALIBRATED_LEVELS), PROBABILITIES, row) for row in quantiles(counts))
        return {"m": dict(zip(map(str, CALIBRATED_LEVELS), (t0 / t1).round(4).tolist(), strict=True))}

    def recipe(self, point: Point) -> Recipe:
        return Recipe([(point.n, point.cell)], [1.0])
