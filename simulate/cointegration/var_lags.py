"""The number of lagged differences in a vector error-correction model.

Every number p is fitted on the same N rows, with the levels unrestricted, so the choice does not depend on
the rank. A rule minimises N·ln det Σ̂ + penalty·m²·p for m series. The penalty is ln N (`bic`), 2·ln ln N
(`hq`) or 2 (`aic`).

Lütkepohl, H. (2005). New Introduction to Multiple Time Series Analysis, section 4.3. Springer.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from simulate.arrays import Floats, Ints, floor
from simulate.cointegration.error_correction import Terms, changes, factors, lagged_changes, levels
from simulate.jit import kernel

Criterion = Literal["bic", "hq", "aic"]


def penalty(rule: Criterion, rows: int) -> float:
    """What an information criterion charges for one coefficient."""
    return {"bic": math.log(rows), "hq": 2 * math.log(math.log(rows)), "aic": 2.0}[rule]


def usual_most_var_lags(n: int, series: int) -> int:
    """floor(4·(n/100)^¼), up to 12, and so few that they take at most a quarter of a short sample's rows."""
    return max(0, min(floor(4 * (n / 100) ** 0.25), 12, (n - 10) // (4 * series)))


@kernel
def _log_determinants(r: Floats, m: int) -> Floats:
    """ln det of the residuals' sums of products at 0, 1, … lags, from each R of (lags, changes).

    Leaving a column out adds its row to the changes' factor, which Givens rotations keep triangular.
    """
    first = r.shape[1] - m
    out = np.empty((r.shape[0], first // m + 1))
    for s in range(r.shape[0]):
        for row in range(first, -1, -1):
            for i in range(first, first + m if row < first else first):
                length = np.sqrt(r[s, i, i] ** 2 + r[s, row, i] ** 2)
                if length > 0.0:
                    cosine, sine = r[s, i, i] / length, r[s, row, i] / length
                    for j in range(i, first + m):
                        kept, added = r[s, i, j], r[s, row, j]
                        r[s, i, j], r[s, row, j] = cosine * kept + sine * added, cosine * added - sine * kept
            if row % m == 0:
                product = 1.0
                for i in range(first, first + m):
                    product *= r[s, i, i]
                out[s, row // m] = 2.0 * np.log(product)
    return out


def log_determinants(systems: Floats, case: int, most: int) -> Floats:
    """For each system, ln det of its residuals' sums of products with 0 to `most` lagged differences."""
    m, (free, restricted) = systems.shape[1], Terms.of(case)
    layout = [*free, *restricted, *levels(range(m)), *lagged_changes(m, most), *changes(range(m))]
    return _log_determinants(factors(systems, layout, most, m * (most + 1)), m)


@dataclass(frozen=True)
class VarLags:
    """Exactly `most` lagged differences, or the number from 0 to `most` that a criterion chooses."""

    most: int = 0
    rule: Criterion | None = None

    def choose(self, systems: Floats, case: int) -> Ints:
        count, m, n = systems.shape
        if self.rule is None:
            return np.full(count, self.most)
        rows = n - 1 - self.most
        charged = penalty(self.rule, rows) * m * m * np.arange(self.most + 1)
        return np.asarray(np.argmin(rows * log_determinants(systems, case, self.most) + charged, axis=1))
