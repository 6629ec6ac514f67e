"""Choosing the surface in n for a statistic of which nothing is known but its simulated quantiles."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from app.store.table import Cell, Region
from app.surfaces.regions import region_surface, size_terms
from app.tabulate.contract import LEVELS
from simulate.arrays import Floats
from simulate.summary import NORMAL_SCORES, PROBABILITIES

_RATES = ((-1.0, False), (-0.5, False), (0.5, False), (-0.5, True), (0.0, False))
"""A power of n, and whether ln n joins it. Most statistics converge in 1/n or 1/√n, and some grow."""
_MOST_DEGREE = 8
_PENALTY = 2.0
"""Akaike's, for each term."""
_MOST_VARIANCE = 2.0
"""Between nodes a fit may have this many times a cell's variance, and at the limit twice as many."""
_SETTLED = 0.02
"""A limit is served if no probability moves by more than this from the largest n to it."""
_JUDGED = np.searchsorted(PROBABILITIES, [*LEVELS[1:], 0.75, 0.95])


def _no_steps(n: int, cell: Cell) -> list[float]:
    return []


def _terms(region: Region) -> int:
    return region.degree + 1 + region.grows


class _Cells:
    """One set of parameters at each of its n."""

    def __init__(self, sizes: list[int], paths: list[int], quantiles: Floats) -> None:
        self.sizes, self.paths, self.quantiles = sizes, np.array(paths, float), quantiles

    def _weights(self, region: Region, sizes: Sequence[int | None]) -> Floats:
        """The fit at each of these n, as a weighted sum of the cells."""
        design, at = (
            np.array([size_terms(region, _no_steps, n) for n in own]) for own in (self.sizes, sizes)
        )
        return np.asarray(at @ np.linalg.pinv(design * np.sqrt(self.paths)[:, None]) * np.sqrt(self.paths))

    def _variance(self, region: Region, sizes: Sequence[int | None]) -> float:
        """The fit's largest variance at these n, over that of the cell with the fewest paths."""
        return float(np.max(self._weights(region, sizes) ** 2 @ (self.paths.min() / self.paths)))

    def is_steady(self, region: Region) -> bool:
        """Whether the fit cannot swing between its nodes."""
        middles = [math.isqrt(low * high) for low, high in itertools.pairwise(sorted(self.sizes))]
        return self._variance(region, middles or self.sizes) <= _MOST_VARIANCE

    def fitted(self, region: Region, sizes: Sequence[int | None]) -> Floats:
        """The quantiles that the region's surface gives at these n, as `Sheet` will."""
        scale = region_surface(region, _no_steps, None).scale
        fit = self._weights(region, sizes) @ (scale.forward(self.quantiles) if scale else self.quantiles)
        with np.errstate(over="ignore"):
            return scale.back(fit) if scale else np.asarray(fit)

    def criterion(self, region: Region) -> float:
        """The fit's χ², in normal scores and averaged over the levels, with a penalty for each term."""
        p, total = PROBABILITIES[_JUDGED], 0.0
        variances = p * (1 - p) * 2 * np.pi * np.exp(NORMAL_SCORES[_JUDGED] ** 2)
        for own, fit, paths in zip(self.quantiles, self.fitted(region, self.sizes), self.paths, strict=True):
            gaps = np.interp(fit[_JUDGED], own, NORMAL_SCORES) - NORMAL_SCORES[_JUDGED]
            total += paths * np.mean(gaps**2 / variances)
        return float(total + _PENALTY * _terms(region))

    def settles(self, region: Region) -> bool:
        """Whether the surface has nodes to spare, and is all but flat and still precise up to the limit."""
        if region.power >= 0 or region.grows or _terms(region) >= len(self.sizes):
            return False
        largest, limit = self.fitted(region, [region.greatest_n, None])
        moved = np.interp(limit[_JUDGED], np.sort(largest), PROBABILITIES) - PROBABILITIES[_JUDGED]
        return bool(np.abs(moved).max() <= _SETTLED) and self._variance(region, [None]) <= 2 * _MOST_VARIANCE


def best_region(cell: Cell, sizes: list[int], paths: list[int], quantiles: Floats) -> tuple[Region, bool]:
    """The region that fits these cells best, and whether it may be read beyond their largest n.

    With a term for each node every form fits exactly, so the form is chosen with fewer, and then its degree.
    """
    cells, nodes = _Cells(sizes, paths, quantiles), len(set(sizes))
    signs = [0, 1] if quantiles.min() > 0 else [0, -1] if quantiles.max() < 0 else [0]
    plain = Region(cell=cell, least_n=min(sizes), greatest_n=max(sizes))
    every = (
        plain.model_copy(update={"power": power, "grows": grows, "log_sign": sign, "degree": degree})
        for (power, grows), sign, degree in itertools.product(_RATES, signs, range(_MOST_DEGREE + 1))
    )
    scored = [(cells.criterion(own), own) for own in every if _terms(own) <= nodes and cells.is_steady(own)]
    spare = [(score, own) for score, own in scored if _terms(own) < nodes] or scored
    # Of forms that fit about equally well, the first has the rate that most statistics have.
    least = min(score for score, _ in spare)
    form = next(own for score, own in spare if score <= least + _PENALTY).model_dump(exclude={"degree"})
    _, region = min(
        (pair for pair in scored if pair[1].model_dump(exclude={"degree"}) == form), key=lambda pair: pair[0]
    )
    return region, cells.settles(region)
