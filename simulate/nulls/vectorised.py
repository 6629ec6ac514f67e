"""The choice between the two generators of normals.

The scalar generator is numpy's own. Seeded requests, jobs for one point and plans that name no generator use
it, and so keep their numbers. The vector generator gives other draws from the same distribution, faster.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from simulate.arrays import Floats
from simulate.engine import Sampler
from simulate.nulls.fourier import FourierSampler
from simulate.nulls.kss_ff_lanes import KssFfLanes
from simulate.nulls.pooled import FixedBLimit, PooledSampler
from simulate.nulls.pooled_lanes import FixedBLimitLanes, PooledLanes
from simulate.nulls.trend_break import TrendBreakSampler
from simulate.nulls.trend_break_lanes import TrendBreakLanes
from simulate.paths import VectorGenerator
from simulate.statistics.fourier import KssFf

GeneratorName = Literal["scalar", "vector"]

_LONGEST_IN_LANES = 60_000
"""Longer paths go one at a time, as a group of them would take too much memory."""


@dataclass(frozen=True)
class OnVectorNormals:
    """Any sampler, with its paths in rows as before, and its normals from the vector generator."""

    sampler: Sampler

    @property
    def cells(self) -> int:
        return self.sampler.cells

    @property
    def batch(self) -> int:
        return self.sampler.batch

    @property
    def seconds(self) -> float:
        return self.sampler.seconds

    def draw(self, rng: np.random.Generator) -> Floats:
        return self.sampler.draw(VectorGenerator(rng.bit_generator))


def _all_kss_ff(procedures: tuple[object, ...]) -> bool:
    return all(isinstance(procedure, KssFf) for procedure in procedures)


def with_generator(sampler: Sampler, name: GeneratorName) -> Sampler:
    """The sampler of the same cells for this generator, with its paths side by side if it has such a form."""
    if name == "scalar":
        return sampler
    match sampler:
        case PooledSampler(n, small_b, blocks) if n <= _LONGEST_IN_LANES:
            return PooledLanes(n, small_b, blocks)
        case FixedBLimit(steps, lengths) if steps <= _LONGEST_IN_LANES:
            return FixedBLimitLanes(steps, lengths)
        case TrendBreakSampler(n, trim, points):
            return TrendBreakLanes(n, trim, points)
        case FourierSampler(n, procedures) if n <= _LONGEST_IN_LANES and _all_kss_ff(procedures):
            return KssFfLanes(n, procedures)
    return OnVectorNormals(sampler)
