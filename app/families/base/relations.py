"""A long-run relation in the series' own units, as coefficients and as an equation."""

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from app.families.base.system import System
from simulate.arrays import Floats

Coefficients = Annotated[
    dict[str, float | None],
    Field(
        description="By series or term, in the series' own units. A trend counts the tested values from 1. "
        "A coefficient that a float cannot hold is null."
    ),
]

_POWERS = {"constant": "", "trend": " × t", "trend_squared": " × t²"}
_TRANSFORMED = {None: "{}", "log": "log({})", "diff": "Δ{}", "log-diff": "Δlog({})"}


def unused_key(key: str, taken: Sequence[str] | Mapping[str, object]) -> str:
    """A term's name, in brackets if a series has it already."""
    while key in taken:
        key = f"({key})"
    return key


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _rescaled(slope: float, ratio: float) -> float:
    """It is NaN if a float cannot hold it, so that it is not taken for zero."""
    return slope * ratio if not slope or abs(slope * ratio) >= sys.float_info.min else math.nan


@dataclass(frozen=True)
class Relation:
    """One series as a sum of powers of t and of other series, in their own units."""

    system: System
    left: int
    """The index of the series that is explained."""
    terms: dict[str, float]
    slopes: dict[int, float]
    """The other series' coefficients, by index."""

    @classmethod
    def of(cls, system: System, left: int, terms: Mapping[str, float], slopes: Mapping[int, float]) -> Self:
        """From a relation between the rows of `system.values`, which are scaled and perhaps centred."""
        series, terms = system.sample.series, dict(terms)
        if "constant" in terms and not system.keeps_levels:
            firsts = [own.scaled.item(0) for own in series]
            terms["constant"] += firsts[left] - sum(slope * firsts[i] for i, slope in slopes.items())
        unit = series[left].unit
        return cls(
            system,
            left,
            {name: value * unit for name, value in terms.items()},
            {index: _rescaled(slope, unit / series[index].unit) for index, slope in slopes.items()},
        )

    def coefficients(self) -> dict[str, float | None]:
        names = self.system.sample.names
        terms = {unused_key(name, names): finite(value) for name, value in self.terms.items()}
        return terms | {names[index]: finite(slope) for index, slope in self.slopes.items()}

    def fitted(self, case: int) -> Floats:
        """Its right side, in the units of `Series.centred`. The case's free terms are fitted to the gap."""
        series, t = self.system.sample.series, np.arange(1.0, self.system.n + 1)
        left, powers = series[self.left], t ** np.arange(len(_POWERS))[:, None]
        terms = np.array([self.terms.get(name, 0.0) / left.unit for name in _POWERS])
        with np.errstate(all="ignore"):
            gap = left.scaled - terms @ powers
            for index, slope in self.slopes.items():
                gap -= slope * (series[index].unit / left.unit) * series[index].scaled
            free = np.linalg.qr(powers[: (case - 1) // 2].T)[0]
            return np.asarray(left.centred - gap + free @ (free.T @ gap))

    def _shown(self, index: int) -> str:
        sample = self.system.sample
        return _TRANSFORMED[sample.series[index].transform].format(sample.names[index][:60])

    def __str__(self) -> str:
        """For example, "y = 1.5 − 0.25 × x"."""
        parts = [(value, _POWERS[name]) for name, value in self.terms.items()]
        parts += [(slope, f" × {self._shown(index)}") for index, slope in self.slopes.items()]
        if not all(math.isfinite(value) for value, _ in parts):
            return "not shown, as a float cannot hold its coefficients: rescale the series"
        text = " ".join(f"{'−' if value < 0 else '+'} {abs(value):.4g}{what}" for value, what in parts)
        return f"{self._shown(self.left)} = {text[2:] if text[0] == '+' else '−' + text[2:]}"


def restricted_term(case: int, coefficient: float, n: int) -> dict[str, float]:
    """The term that a case puts in the relation, from the coefficient of its column."""
    return {"constant": coefficient} if case == 2 else {"trend": coefficient / n} if case == 4 else {}


def left_unsaid(case: int) -> str:
    """A clause for the free terms, whose share in the relation the model does not estimate."""
    return {3: ", up to a constant", 4: ", up to a constant", 5: ", up to a linear trend"}.get(case, "")
