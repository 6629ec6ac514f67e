"""Seeded Gaussian null paths, one a row."""

import numpy as np
import scipy

from simulate.arrays import Floats
from simulate.jit import kernel
from simulate.vector_normals import vector_normals


class VectorGenerator(np.random.Generator):
    """This module takes such a generator's normals from `simulate.vector_normals`, and not one at a time."""


def generator(seed: int, *stream: int) -> np.random.Generator:
    """An independent generator for each seed and stream."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=stream)))


def batch_size(n: int) -> int:
    """How many paths to draw at once: enough to vectorise over, and few enough to stay in cache."""
    return max(1, min(256, 8 * (16_384 // n)) or 131_072 // n)


@kernel
def _fill(rng: np.random.Generator, out: Floats, persistence: float) -> None:
    """Fill each row with xₜ = persistence·xₜ₋₁ + eₜ, for standard normal e and x₀ = 0."""
    for i in range(out.shape[0]):
        level = 0.0
        for t in range(out.shape[1]):
            level = persistence * level + rng.standard_normal()
            out[i, t] = level


def normals(rng: np.random.Generator, count: int, n: int) -> Floats:
    if isinstance(rng, VectorGenerator):
        return vector_normals(rng, count * n).reshape(count, n).astype(np.float64)
    out = np.empty((count, n))
    _fill(rng, out, 0.0)
    return out


def random_walks(rng: np.random.Generator, count: int, n: int) -> Floats:
    """Running sums of the shocks that `normals` would give."""
    if isinstance(rng, VectorGenerator):
        return integrate(normals(rng, count, n))
    out = np.empty((count, n))
    _fill(rng, out, 1.0)
    return out


@kernel
def integrate(rows: Floats) -> Floats:
    """Replace each row by its running sum."""
    for i in range(rows.shape[0]):
        level = 0.0
        for t in range(rows.shape[1]):
            level += rows[i, t]
            rows[i, t] = level
    return rows


def fractional_weights(delta: float | Floats, n: int) -> Floats:
    """The first n coefficients ψ of (1 − L)^(−δ), along the last axis."""
    j = np.arange(1, n)
    ratios = np.ones((*np.shape(delta), n))
    ratios[..., 1:] = (j - 1 + np.asarray(delta)[..., None]) / j
    return np.asarray(np.cumprod(ratios, axis=-1), np.float64)


def fractional_sum(rows: Floats, delta: float | Floats) -> Floats:
    """(1 − L)^(−δ) applied to each row, with nothing before the sample; or to one row, at each δ."""
    n = rows.shape[-1]
    size = scipy.fft.next_fast_len(2 * n - 1, real=True)
    spectrum = scipy.fft.rfft(rows, size) * scipy.fft.rfft(fractional_weights(delta, n), size)
    return np.ascontiguousarray(scipy.fft.irfft(spectrum, size)[..., :n])


def summed(rows: Floats, delta: float) -> Floats:
    """(1 − L)^(−δ) applied to each row, with no FFT if δ is 0 or 1. It may overwrite the rows."""
    return rows if delta == 0 else integrate(rows) if delta == 1 else fractional_sum(rows, delta)


def fractional_noise(rng: np.random.Generator, count: int, n: int, delta: float) -> Floats:
    """Paths of type II fractional noise: (1 − L)^(−δ) applied to normal shocks that start at t = 1."""
    return summed(normals(rng, count, n), delta)
