"""SV's constant c: the value at which its critical value under δ = 1 is MW's under δ = 0, at n = 2000."""

import math

import numpy as np
from scipy.interpolate import PchipInterpolator

from app.errors import InvalidRequest
from app.families.base import Counter
from app.lookup.surface import chebyshev
from app.store.table import Cell
from simulate.engine import Run
from simulate.nulls.trend_break import TrendBreakSampler
from simulate.summary import PROBABILITIES, quantiles

CALIBRATION_N = 2000
LEVELS = (0.01, 0.05, 0.1)
GRID_PATHS, POINT_PATHS = 500_000, 50_000
_SEED = 2011
_CANDIDATES = np.round(np.geomspace(0.02, 2000, 61), 6)
_DEGREE = 5


def calibration_run(bs: list[float], trim: float) -> Run:
    per_b = [(0.0, 0.0), *((1.0, float(c)) for c in _CANDIDATES)]
    points = tuple((delta, max(2.0, b * CALIBRATION_N), c) for b in bs for delta, c in per_b)
    return Run(TrendBreakSampler(CALIBRATION_N, trim, points), _SEED)


def solve(bs: list[float], trim: float, count: Counter) -> list[list[float]]:
    """c for each level and b, between the critical values that a ladder of candidates gives."""
    table = quantiles(count(calibration_run(bs, trim), GRID_PATHS if len(bs) > 1 else POINT_PATHS))
    solved = []
    for level in LEVELS:
        critical = np.array([np.interp(1 - level, PROBABILITIES, row) for row in table]).reshape(len(bs), -1)
        if not np.all((critical[:, -1] < critical[:, 0]) & (critical[:, 0] < critical[:, 1])):
            raise InvalidRequest("No constant c equates SV's critical values at this b and trim.", field="b")
        curves = (
            PchipInterpolator(np.log(_CANDIDATES), row[1:]).solve(row[0], extrapolate=False)
            for row in critical
        )
        solved.append([math.exp(roots[0]) for roots in curves])
    return solved


def calibrate(bs: list[float], trim: float, count: Counter) -> Cell:
    """ln c as a polynomial in ln b. Smoothing the noise away keeps SV's table smooth in b."""
    if len(bs) == 1:
        values = solve(bs, trim, count)
        return {"c": {str(level): round(c[0], 6) for level, c in zip(LEVELS, values, strict=True)}}
    domain = [math.log(bs[0]), math.log(bs[-1])]
    design = np.array([chebyshev(math.log(b), domain[0], domain[1], _DEGREE) for b in bs])
    fitted = np.linalg.lstsq(design, np.log(solve(bs, trim, count)).T)[0].T.round(6)
    return {"ln_b": domain, "ln_c": dict(zip(map(str, LEVELS), fitted.tolist(), strict=True))}


def constant(stored: Cell, b: float, level: float) -> float:
    if "c" in stored:
        return float(stored["c"][str(level)])
    coefficients, (low, high) = stored["ln_c"][str(level)], stored["ln_b"]
    terms = chebyshev(math.log(b), low, high, len(coefficients) - 1)
    return round(math.exp(math.fsum(a * t for a, t in zip(coefficients, terms, strict=True))), 6)
