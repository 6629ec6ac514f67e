"""How a family's quantiles vary between the cells of its table."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from app.store.table import Cell
from simulate.arrays import Floats


def chebyshev(value: float, low: float, high: float, degree: int) -> list[float]:
    """The Chebyshev polynomials up to `degree` on [low, high], which are better conditioned than powers."""
    x = (2 * value - low - high) / (high - low)
    terms, last, before = [1.0], 1.0, x
    for _ in range(degree):
        last, before = 2 * x * last - before, last
        terms.append(last)
    return terms


def splines(value: float, low: float, high: float, count: int) -> list[float]:
    """`count` cubic B-splines with evenly spaced knots on [low, high], for shapes with sharp turns."""
    place = (count - 3) * (value - low) / (high - low)
    first = min(max(int(place), 0), count - 4)
    t = place - first
    s = 1 - t
    own = [s**3 / 6, 2 / 3 - t * t * (1 - t / 2), 2 / 3 - s * s * (1 - s / 2), t**3 / 6]
    return [0.0] * first + own + [0.0] * (count - 4 - first)


def products(factors: Iterable[float], counts: Iterable[int], shape: list[float]) -> list[float]:
    """Each factor times as many leading terms of `shape` as its count says."""
    return [factor * term for factor, count in zip(factors, counts, strict=True) for term in shape[:count]]


def inverse_n(least: int, degree: int) -> Callable[[int | None, Cell], Sequence[float]]:
    """A response surface as in MacKinnon (2010): a polynomial in 1/n, whose value at 0 is the limit."""
    return lambda n, _: chebyshev(least / n if n else 0.0, 0, 1, degree)


@dataclass(frozen=True)
class Scale:
    """A monotone change of units that makes quantiles smoother in the parameters."""

    forward: Callable[[Floats], Floats]
    back: Callable[[Floats], Floats]


@dataclass(frozen=True)
class Surface:
    """Quantiles are regressed on `terms` and interpolated along `axis`. Other parameters match exactly."""

    terms: Callable[[int | None, Cell], Sequence[float]]
    regressed: tuple[str, ...] = ()
    """The parameters besides n that `terms` varies with."""
    axis: str | None = None
    """The parameter to interpolate along, which must have the same nodes at every n."""
    axis_step: float = 0.1
    """Nodes of the axis that are this far apart are near enough. A job spaces its own by it."""
    scale: Scale | None = None
    normal_limit: bool = False
    """Whether the limit is exactly N(0, 1). Every term must then vanish there."""
    own_cells_up_to: int = 0
    """Up to this n the table has every n, and a lookup reads its own cell."""
    fitted_from: int = 0
    """Cells at a smaller n than this stay out of the regression."""
    ripples: int = 0
    """This many last terms are fine detail. They are shrunk towards zero, so a coarser table still fits."""

    @cached_property
    def smooth(self) -> tuple[str, ...]:
        """The parameters that need not match exactly."""
        return (self.axis, *self.regressed) if self.axis else self.regressed
