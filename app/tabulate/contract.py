"""The accuracy contract: how far a served critical value's true level may be from the level asked for."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from app.lookup.library import TableReading
from app.render.pivot import as_text
from app.surfaces.distributions import Tabulated
from app.surfaces.point import Point
from simulate.arrays import Floats
from simulate.normal import normal_score
from simulate.summary import NORMAL_SCORES

LEVELS = (0.001, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.9, 0.99)
FALSE_ALARM = 0.001
"""The chance that noise alone fails a check of a sound table."""


def usual_tolerance(n: int | None, level: float) -> float:
    return min(0.0005 + 0.03 * level, 0.005) * (2 if n is not None and n < 50 else 1)


def noise_limit(comparisons: int) -> float:
    """The number of standard errors that so many comparisons all stay within, by Bonferroni's bound."""
    return -normal_score(FALSE_ALARM / (2 * comparisons))


def describe(point: Point) -> str:
    shown = {
        name: round(value, 4) if isinstance(value, float) else value
        for name, value in point.parameters.items()
        if name == "n" or value is not None
    }
    return ", ".join(f"{name}={as_text(name, value)}" for name, value in shown.items())


class Measurement(NamedTuple):
    point: Point
    level: float
    error: float
    tolerance: float
    noise: float

    @property
    def share(self) -> float:
        return abs(self.error) / self.tolerance


def misses(found: Sequence[Measurement]) -> list[Measurement]:
    """The errors that are over the tolerance by more than noise explains, the worst first."""
    limit = noise_limit(max(len(found), 1))
    over = [m for m in found if abs(m.error) > max(m.tolerance + 2 * m.noise, limit * m.noise)]
    return sorted(over, key=lambda m: -m.share)


def summary(found: Sequence[Measurement]) -> str:
    over, worst = sum(m.share > 1 for m in found), max(m.share for m in found)
    at_five = max(abs(m.error) for m in found if m.level == 0.05)
    return (
        f"{sum(m.level == 0.05 for m in found)} points; worst error {worst:.2f} of its tolerance, and "
        f"{at_five:.4f} at the 5% level; {over} of {len(found):,} over the tolerance"
    ) + (f", {len(misses(found))} of them misses" if over else "")


def against_fresh(
    point: Point, served: TableReading, quantiles: Floats, paths: float
) -> Iterator[Measurement]:
    """Measure a table by the quantiles of fresh paths.

    The table's own Monte Carlo error counts as noise too, since whoever asked for it chose its paths.
    """
    fresh = Tabulated(NORMAL_SCORES, quantiles, paths, served.distribution.tail)
    levels = [level for level in LEVELS if served.distribution.serves(level)]
    for level, entry in zip(levels, served.distribution.critical_values(levels), strict=True):
        noise = math.sqrt(level * (1 - level) * (1 / paths + 1 / served.distribution.paths))
        error = fresh.p_value(entry.value).value - level
        yield Measurement(point, level, error, usual_tolerance(point.n, level), noise)


def in_words(miss: Measurement) -> str:
    return (
        f"at {describe(miss.point)} the critical value for level {miss.level:g} would have the true level "
        f"{miss.level + miss.error:.4f}"
    )
