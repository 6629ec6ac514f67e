"""The surface of a region, which suits any family: polynomials in a power of n and in each logarithm."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from app.store.table import Cell, Region
from app.surfaces.point import Point
from app.surfaces.surface import Scale, Surface, chebyshev

Steps = Callable[[int, Cell], Sequence[float]]
"""Terms that jump with n, as `Family.steps` gives them."""

_EDGE = 1e-13
"""A value that rounding has put this far outside a range is inside it."""


def _polynomials(value: float, low: float, high: float, degree: int) -> list[float]:
    return chebyshev(value, low, high, degree) if low != high else [1.0]


def size_terms(region: Region, steps: Steps, n: int | None) -> list[float]:
    """A polynomial in a power of n, and then the steps, whose effect may change with n."""

    def place(size: int | None) -> float:
        return 0.0 if size is None else size**region.power if region.power else math.log(size)

    if region.least_n is None:
        return [1.0]
    least = max(region.least_n, region.fitted_from)
    smooth = _polynomials(place(n), place(region.greatest_n), place(least), region.degree)
    jumps = [jump if n else 0.0 for jump in steps(n or least, region.cell)]
    growth = [math.log((n or math.nan) / least)] if region.grows else []
    return smooth + growth + [jump * term for jump in jumps for term in smooth[:2]]


def shape_terms(region: Region, cell: Cell) -> list[float]:
    """Every product of the regressed parameters' polynomials."""
    terms = [1.0]
    for name, degree in region.degrees.items():
        low, high = region.ranges[name]
        own = _polynomials(math.log(cell[name]), math.log(low), math.log(high), degree)
        terms = [term * other for term in terms for other in own]
    return terms


def region_surface(region: Region, steps: Steps, scale: Scale | None) -> Surface:
    def terms(n: int | None, cell: Cell) -> list[float]:
        shape = shape_terms(region, cell)
        return [size * term for size in size_terms(region, steps, n) for term in shape]

    if sign := region.log_sign:
        scale = Scale(lambda x: np.log(sign * x), lambda x: sign * np.exp(x))
    return Surface(
        terms,
        regressed=tuple(region.degrees),
        axis=next((name for name in region.ranges if name not in region.degrees), None),
        scale=scale,
        own_cells_up_to=region.own_cells_up_to,
        fitted_from=region.fitted_from,
    )


def holds_n(region: Region, n: int | None) -> bool:
    if n is None:
        return region.greatest_n is None
    return region.least_n is not None and region.least_n <= n <= (region.greatest_n or n)


def holds(region: Region, point: Point) -> bool:
    """Whether a point that has the region's `cell` lies within it."""
    return holds_n(region, point.n) and all(
        low - _EDGE <= point.cell.get(name, math.nan) <= high + _EDGE
        for name, (low, high) in region.ranges.items()
    )
