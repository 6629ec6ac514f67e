"""Terms and scales for the surfaces of statistics whose model may nearly use up a short sample."""

from collections.abc import Callable

import numpy as np

from app.store.table import RESOLUTION, Cell
from app.surfaces.surface import Scale, chebyshev

ASINH = Scale(np.arcsinh, np.sinh)
LOGARITHM = Scale(lambda roots: np.log(np.maximum(roots, RESOLUTION / 2)), np.exp)
"""Quantiles that change by a factor with n are fitted on these scales. The second keeps them positive."""


def inverse_freedom(
    least_n: Callable[[Cell], int], offset: int, degree: int
) -> Callable[[int | None, Cell], list[float]]:
    """A polynomial in 1/(n − least_n + offset), where `least_n` is the fewest observations that fit a cell.

    Quantiles run off to infinity as the degrees of freedom run out, which no polynomial in 1/n can follow.
    """
    return lambda n, cell: chebyshev(offset / (n - least_n(cell) + offset) if n else 0.0, 0, 1, degree)
