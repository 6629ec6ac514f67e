"""Standard normals from 64 random streams side by side, in loops that the compiler vectorises.

Each stream is numpy's SFC64. The Box–Muller transform turns one of its words into two normals: 31 bits give
the radius √(−2 ln u), and 32 the angle. The logarithm, sine and cosine are short series, since a library's
would not vectorise. The normals have single precision, and are the same on every processor.

The largest radius is 6.66, and a normal is beyond that 3 times in 100 billion.
"""

import math

import numpy as np
from numpy.typing import NDArray

from simulate.arrays import Singles
from simulate.jit import exact_kernel

LANES = 64
"""The number of streams, and so of the paths that a sampler keeps side by side."""

Streams = NDArray[np.uint64]
"""SFC64's four words of state, in rows, with a column for each stream."""

_ROUNDS = 8
"""Each stream gives this many words before they are transformed, which keeps them in the nearest cache."""

_ROOT_HALF_BITS = np.float32(math.sqrt(0.5)).view(np.int32)
_LN_2 = np.float32(math.log(2))
_HALF_ANGLE = np.float32(math.pi / 2**32)
_ATANH = (1 / np.arange(1, 11, 2)).astype(np.float32)
_SINE = np.array([(-1) ** j / math.factorial(2 * j + 1) for j in range(6)], np.float32)
_COSINE = np.array([(-1) ** j / math.factorial(2 * j) for j in range(7)], np.float32)


def streams(rng: np.random.Generator) -> Streams:
    """Start independent streams, each from 256 random bits."""
    return np.asarray(rng.bit_generator.random_raw((4, LANES)), np.uint64)


@exact_kernel
def next_words(state: Streams, out: NDArray[np.uint64]) -> None:
    """Fill each row with the next word of every stream."""
    a, b, c, counter = state[0], state[1], state[2], state[3]
    for row in range(out.shape[0]):
        words = out[row]
        for i in range(words.size):
            x, y, z = a[i], b[i], c[i]
            word = x + y + counter[i]
            a[i] = y ^ (y >> np.uint64(11))
            b[i] = z + (z << np.uint64(3))
            c[i] = ((z << np.uint64(24)) | (z >> np.uint64(40))) + word
            counter[i] += np.uint64(1)
            words[i] = word


@exact_kernel
def box_muller(radii: NDArray[np.int32], angles: NDArray[np.int32], first: Singles, second: Singles) -> None:
    """Turn each pair of random integers into two normals."""
    one, two, t, s, c = np.float32(1), np.float32(2), _ATANH, _SINE, _COSINE
    for i in range(first.size):
        # 2³¹u = m·2ᵏ with m within √2 of 1, and ln m = 2·atanh((m − 1)/(m + 1)).
        bits = np.float32(np.float32(np.int32(radii[i] & 0x7FFFFFFF)) + np.float32(0.5)).view(np.int32)
        k = np.int32(np.int32(bits - _ROOT_HALF_BITS) >> 23)
        m = np.int32(bits - np.int32(k << 23)).view(np.float32)
        x = (m - one) / (m + one)
        q = x * x
        log = two * x * (t[0] + q * (t[1] + q * (t[2] + q * (t[3] + q * t[4]))))
        first[i] = np.sqrt(abs(two * (log + np.float32(np.int32(k - 31)) * _LN_2)))
    for i in range(first.size):
        # The series converge quickly at half the angle, which is within π/2 of 0.
        x = np.float32(angles[i]) * _HALF_ANGLE
        q = x * x
        sine = x * (s[0] + q * (s[1] + q * (s[2] + q * (s[3] + q * (s[4] + q * s[5])))))
        cosine = c[0] + q * (c[1] + q * (c[2] + q * (c[3] + q * (c[4] + q * (c[5] + q * c[6])))))
        radius = first[i]
        first[i], second[i] = radius * (cosine - sine) * (cosine + sine), radius * two * sine * cosine


@exact_kernel
def fill_normals(state: Streams, out: Singles) -> None:
    """Fill a flat array with normals. Its size must be a multiple of 2·LANES."""
    words = np.empty((_ROUNDS, LANES), np.uint64)
    halves = words.reshape(-1).view(np.int32)
    for start in range(0, out.size, halves.size):
        pairs = min(halves.size, out.size - start) // 2
        middle = start + pairs
        next_words(state, words[: pairs // LANES])
        box_muller(halves[:pairs], halves[pairs:], out[start:middle], out[middle : middle + pairs])


def vector_normals(rng: np.random.Generator, count: int) -> Singles:
    """Draw any number of normals, from streams that start afresh."""
    out = np.empty(count + -count % (2 * LANES), np.float32)
    fill_normals(streams(rng), out)
    return out[:count]


def lane_normals(rng: np.random.Generator, rows: int) -> Singles:
    """Draw the shocks of `LANES` paths, with a column for each path and a row for each date."""
    return vector_normals(rng, rows * LANES).reshape(rows, LANES)
