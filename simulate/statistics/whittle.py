"""The fully extended local Whittle estimate of δ (Abadir, Distaso and Giraitis 2007)."""

import numpy as np
import scipy.fft
from scipy.optimize import brentq

from simulate.arrays import Floats, floor


def _minimise(power: Floats, log_j: Floats, low: float, high: float) -> tuple[float, float]:
    """The least value of the objective on [low, high], and where. It is convex, so its slope has one root."""

    def slope(delta: float) -> float:
        return float((power * np.exp(2 * delta * log_j)) @ log_j)

    delta = low if slope(low) >= 0 else high if slope(high) <= 0 else brentq(slope, low, high, xtol=1e-12)
    return float(np.mean(power * np.exp(2 * delta * log_j))), float(delta)


def local_whittle(u: Floats) -> float:
    """δ̂ in [0, 1.5], from the first floor(n^0.65) Fourier frequencies of u₂…uₙ."""
    n = u.size
    j = np.arange(1, floor(n**0.65) + 1)
    # Both transforms are divided by e^{iλ}, which changes no modulus.
    stationary = np.conj(scipy.fft.rfft(u[1:])[j])
    extended = stationary + (u[-1] - u[0]) / (1 - np.exp(2j * np.pi * j / (n - 1)))
    log_j = np.log(j) - np.log(j).mean()  # centring absorbs the objective's −2δ·mean(ln j)
    return min(
        _minimise(np.abs(stationary) ** 2, log_j, 0.0, 0.5), _minimise(np.abs(extended) ** 2, log_j, 0.5, 1.5)
    )[1]
