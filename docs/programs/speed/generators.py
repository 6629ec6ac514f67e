"""The vector generator and its samplers, against the scalar ones and against plain numpy."""

from functools import partial

import numpy as np

from docs.programs.speed import plain_numpy
from docs.programs.speed.measure import Ratio, timed
from simulate.nulls.fourier import FourierSampler
from simulate.nulls.pooled import FixedBLimit, PooledSampler
from simulate.nulls.trend_break import TrendBreakSampler
from simulate.nulls.vectorised import with_generator
from simulate.paths import generator
from simulate.statistics.fourier import KssFf
from simulate.statistics.frequencies import search_grid
from simulate.vector_normals import vector_normals

DELTAS, SHARES = (0.0, 0.4, 0.8, 1.0, 1.4), (0.025, 0.05, 0.1, 0.2, 0.3)
FREQUENCIES = search_grid(7, 0.1)


def fixed_b(steps):
    lengths = tuple(range(steps // 10, steps, steps // 10))
    return FixedBLimit(steps, lengths), partial(plain_numpy.fixed_b_limit, lengths=lengths)


def mean_wald(n):
    bandwidths = [share * n for share in SHARES]
    points = tuple((delta, bandwidth, 0.0) for delta in DELTAS for bandwidth in bandwidths)
    return TrendBreakSampler(n, 0.1, points), plain_numpy.MeanWald(n, DELTAS, bandwidths)


def kss_ff(n):
    return FourierSampler(n, tuple(KssFf((k,)) for k in FREQUENCIES)), plain_numpy.TwoStepKssFf(
        n, FREQUENCIES
    )


def _a_path(scalar, *others):
    """Seconds a path by the vector generator and by the scalar one, and then for each of the other calls."""
    vector, rng = with_generator(scalar, "vector"), generator(0)
    ours, before, *rest = timed(lambda: vector.draw(rng), lambda: scalar.draw(rng), *others, rounds=11)
    return ours / vector.batch, before / scalar.batch, *rest


def normals():
    rng, out = np.random.default_rng(0), np.empty(2**16)
    ours, theirs = timed(
        lambda: vector_normals(rng, out.size), lambda: rng.standard_normal(out=out), rounds=21
    )
    yield Ratio("One normal", ours / out.size, "numpy's", theirs / out.size, "s", at_most=1 / 3)


def samplers():
    rng = np.random.default_rng(0)
    for what, n, made in (
        ("Fixed-b limit at nine b, with 50,000 steps", 50_000, fixed_b),
        ("MW at five δ and five b, with n = 2000", 2000, mean_wald),
        ("MW at five δ and five b, with n = 200", 200, mean_wald),
        ("KSS-FF, two-step, at 70 frequencies, with n = 2000", 2000, kss_ff),
    ):
        scalar, plain = made(n)
        shocks = np.empty((max(1, 32_000 // n), n))
        draw = partial(rng.standard_normal, out=shocks)
        ours, before, whole, alone = _a_path(scalar, lambda plain=plain, draw=draw: plain(draw()), draw)
        yield Ratio(f"{what}, a path", ours, "by the scalar generator", before, "s", at_most=1)
        yield Ratio("The same", ours, "in plain numpy", whole / len(shocks), "s", at_most=1)
        if made is fixed_b:
            yield Ratio("The same", ours, "numpy's normals alone", alone / len(shocks), "s", at_most=0.7)
    blocks = tuple((length, robust) for length in range(20, 200, 20) for robust in (True, False))
    ours, before = _a_path(PooledSampler(200, False, blocks))
    what = "Fixed-b at nine b, plain and robust, with n = 200, a path"
    yield Ratio(what, ours, "by the scalar generator", before, "s", at_most=1)
