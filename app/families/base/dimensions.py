"""What the tables of tests on several series share: how many series there are, and whether a model fits."""

from collections.abc import Callable
from typing import Annotated

from pydantic import Field

from app.runtime.errors import InvalidRequest
from app.store.table import Cell
from app.surfaces.point import Point

MOST_REGRESSORS = MOST_TRENDS = 20

Regressors = Annotated[
    int,
    Field(
        ge=1,
        le=MOST_REGRESSORS,
        description="The number of regressors, without the dependent series or deterministic terms.",
    ),
]
Case = Annotated[
    int,
    Field(
        ge=1,
        le=5,
        description="Deterministic terms: none (1); a constant, in the long-run relation only (2) or free "
        "(3); a free constant and a trend, which is in the long-run relation only (4) or free (5).",
    ),
]


def require_observations(point: Point, least: int, *causes: str) -> Point:
    """Refuse a point whose n is under `least`. The `causes` are the parameters that make the model large."""
    if point.n is not None and point.n < least:
        model = ", ".join(f"{name}={point.cell[name]}" for name in causes)
        raise InvalidRequest(
            f"{point.n} observations are too few for {model}, which needs at least {least}. "
            "Raise n, or use a smaller model.",
            field="n",
        )
    return point


def with_regressors_that_fit(n: int | None, cell: Cell, least_n: Callable[[Cell], int]) -> Cell:
    """The cell, with fewer regressors if n is too small for it. So a plan can list every cell at every n."""
    while n and n < least_n(cell) and cell["regressors"] > 1:
        cell = cell | {"regressors": cell["regressors"] - 1}
    return cell


def sizes_for_a_limit(series: int) -> list[int]:
    """The n from which a job extrapolates a limit. They grow with the number of series, as the bias does."""
    least = max(500, 80 * series)
    return [least, 2 * least, 4 * least]
