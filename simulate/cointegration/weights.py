"""Weights that keep a volatile stretch from ruling the choice and the fit of a system's dynamics."""

import numpy as np

from simulate.arrays import Floats
from simulate.jit import kernel
from simulate.screen.constants import VOLATILITY_MEMORY
from simulate.screen.volatility import local_scales


@kernel
def volatility_weights(systems: Floats) -> Floats:
    """For each system and change, one over the local size of the standardised changes around it."""
    count, m, n = systems.shape
    out, sizes = np.empty((count, n - 1)), np.empty(n - 1)
    for s in range(count):
        sizes[:] = 0.0
        for i in range(m):
            y, squares = systems[s, i], 0.0
            mean = (y[n - 1] - y[0]) / (n - 1)
            for t in range(n - 1):
                squares += (y[t + 1] - y[t] - mean) ** 2
            for t in range(n - 1):
                sizes[t] += (y[t + 1] - y[t] - mean) ** 2 / squares
        scales = local_scales(np.sqrt(sizes * (n / m)), max(VOLATILITY_MEMORY * n, 4.0))
        for t in range(n - 1):
            out[s, t] = 1.0 / scales[t]
    return out
