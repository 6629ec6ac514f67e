"""Running sums over paths that lie side by side: a row for each date, and a column for each path.

The inner loops run across paths, so they vectorise although each date depends on the last.
"""

import numpy as np

from simulate.arrays import AnyFloats, Floats
from simulate.jit import kernel


@kernel
def less_their_fit(values: AnyFloats, summed: bool, basis: Floats, out: Floats, single: AnyFloats) -> None:
    """Write each path, or its running sum, less its fit on (1) or (1, t), in double and in single precision.

    `basis` is `polynomials(n, 1)` or `polynomials(n, 2)`. `values` may have rows to spare.
    """
    n, lanes = out.shape
    kept, level, constant, slope = 1.0 * summed, np.zeros(lanes), np.zeros(lanes), np.zeros(lanes)
    for t in range(n):
        source, row = values[t], out[t]
        flat, line = basis[0, t], basis[-1, t] * (basis.shape[0] - 1)
        for i in range(lanes):
            value = kept * level[i] + source[i]
            level[i], row[i] = value, value
            constant[i] += value * flat
            slope[i] += value * line
    for t in range(n):
        row, rounded = out[t], single[t]
        flat, line = basis[0, t], basis[-1, t]
        for i in range(lanes):
            value = row[i] - constant[i] * flat - slope[i] * line
            row[i], rounded[i] = value, value


@kernel
def hinge_products(detrended: Floats, out: Floats) -> None:
    """Write `detrended_hinge_products` for paths side by side. `out` has a row for each date from 0 to n."""
    n, lanes = detrended.shape
    left, right = np.zeros(lanes), np.zeros(lanes)
    out[:2], out[n] = 0.0, 0.0
    for t in range(n // 2):
        row, last, product = detrended[t], out[t + 1], out[t + 2]
        for i in range(lanes):
            left[i] += row[i]
            product[i] = last[i] + left[i]
    for t in range(n - 1, (n - 1) // 2, -1):
        row, last, product = detrended[t], out[t + 1], out[t]
        for i in range(lanes):
            right[i] += row[i]
            product[i] = last[i] + right[i]
