"""The scale on which procedures and tables hold a statistic, which may not be the one that users know."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.runtime.errors import InvalidRequest
from app.runtime.notices import Notice
from app.store.table import Cell
from simulate.arrays import Floats


class PlainScale:
    """The tables hold the statistic itself."""

    def to_table(self, statistic: float, cell: Cell, family: str) -> float:
        return statistic

    def all_to_table(self, statistics: Floats, cell: Cell) -> Floats:
        """Convert many at once. The smallest must have passed `to_table`, which checks its range."""
        return statistics

    def from_table(self, value: float, cell: Cell) -> float:
        return value

    def slope(self, value: float, cell: Cell) -> float:
        """The derivative of `from_table`, by which a standard error is converted."""
        return 1.0

    def notices(self, statistics: list[float]) -> list[Notice]:
        return []


@dataclass(frozen=True)
class LogScale(PlainScale):
    """The tables hold ln(statistic − origin), for a statistic that spans orders of magnitude."""

    origin: Callable[[Cell], float] = lambda cell: 0.0

    def to_table(self, statistic: float, cell: Cell, family: str) -> float:
        if statistic < (origin := self.origin(cell)):
            least = f"under {origin:.4f} at these parameters" if origin else "negative"
            raise InvalidRequest(f"The {family} statistic is never {least}.", field="statistic")
        return math.log(statistic - origin) if statistic > origin else -math.inf

    def all_to_table(self, statistics: Floats, cell: Cell) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(statistics - self.origin(cell)))

    def from_table(self, value: float, cell: Cell) -> float:
        return self.origin(cell) + math.exp(value)

    def slope(self, value: float, cell: Cell) -> float:
        return math.exp(value)

    def notices(self, statistics: list[float]) -> list[Notice]:
        if min(map(abs, statistics)) > 1e-300:
            return []
        message = (
            "A value under 1e-300 is shown as 0 or with few digits. p-values are computed on its logarithm."
        )
        return [Notice(code="underflow", message=message)]


@dataclass(frozen=True)
class RootScale(PlainScale):
    """The tables hold √statistic, for one like χ², whose density may be infinite at 0.

    Logarithms would serve there too, but their bins are too wide for a χ² with many degrees of freedom.
    """

    applies: Callable[[Cell], bool] = lambda cell: True
    """At other cells the tables hold the statistic itself."""

    def to_table(self, statistic: float, cell: Cell, family: str) -> float:
        if not self.applies(cell):
            return statistic
        if statistic < 0:
            raise InvalidRequest(
                f"The {family} statistic is never negative with form={cell['form']}.", field="statistic"
            )
        return math.sqrt(statistic)

    def all_to_table(self, statistics: Floats, cell: Cell) -> Floats:
        return np.sqrt(statistics) if self.applies(cell) else statistics

    def from_table(self, value: float, cell: Cell) -> float:
        return value * value if self.applies(cell) else value

    def slope(self, value: float, cell: Cell) -> float:
        return 2 * abs(value) if self.applies(cell) else 1.0
