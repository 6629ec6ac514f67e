"""Products with every hinge max(t − d, 0) at once. Entry d of a result belongs to date d."""

import numpy as np

from simulate.arrays import Floats, Ints
from simulate.jit import kernel


@kernel
def hinge_products(rows: Floats) -> Floats:
    """Σₜ vₜ·max(t − d, 0) for d = 0…n: a double running sum from the end."""
    n = rows.shape[1]
    out = np.zeros((rows.shape[0], n + 1))
    for s in range(rows.shape[0]):
        once, twice = 0.0, 0.0
        for d in range(n - 1, -1, -1):
            once += rows[s, d]
            twice += once
            out[s, d] = twice
    return out


@kernel
def detrended_hinge_products(rows: Floats) -> Floats:
    """The same for rows orthogonal to (1, t), summing from the nearer end, which keeps the digits.

    For such rows the hinge and its mirror image max(d − t, 0) give the same product.
    """
    n = rows.shape[1]
    out = np.zeros((rows.shape[0], n + 1))
    for s in range(rows.shape[0]):
        left, left_twice, right, right_twice = 0.0, 0.0, 0.0, 0.0
        for i in range(n // 2):
            left += rows[s, i]
            right += rows[s, n - 1 - i]
            left_twice += left
            right_twice += right
            out[s, i + 2], out[s, n - 1 - i] = left_twice, right_twice
    return out


def hinge_squares(n: int) -> Floats:
    """f′f for each date, f being the hinge less its fit on (1, t), in closed form."""
    d = np.arange(n + 1.0)
    product: Floats = d * (d - 1) * (n - d) * (n - d + 1) * (2 * d * (n - d + 1) - n + 1)
    return product / (6 * n * (n * n - 1.0))


def hinges(n: int, dates: Floats | Ints) -> Floats:
    """The hinges at these dates, along a new last axis."""
    out: Floats = np.maximum(np.arange(1.0, n + 1) - dates[..., None], 0.0)
    return out
