"""Seeded series for tests and evidence, and the arithmetic of their rejection rates."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

from app.families.base.null_models import Stationary
from app.families.registry import FAMILIES, full_test, takes_several

SINGLE = [name for name, family in FAMILIES.items() if not takes_several(family)]
SEVERAL = [name for name in FAMILIES if name not in SINGLE]
"""The families whose tests take one series, and those whose tests take several together."""


def paths(count, n, seed=0, rho=1.0):
    """Gaussian autoregressions. `error_processes` has series with other errors."""
    return lfilter([1], [1, -rho], np.random.default_rng(seed).standard_normal((count, n)))


def walk(n, seed=0):
    return paths(1, n, seed)[0].tolist()


def plain_walk(product, family, n, **options):
    """The first seeded series under the null that passes the family's screen."""
    walks = (under_the_null(family, n, seed) for seed in range(100))
    return next(y for y in walks if not product.test(family, y, replications=19, **options).findings)


def rate(product, family, series, **options):
    return np.mean([product.test(family, y, seed=i, **options).reject for i, y in enumerate(series)])


def rate_near(expected, *paths, digits=3):
    """A rate, within 3.5 standard errors of the simulations compared, and the source's rounding."""
    error = math.sqrt(expected * (1 - expected) * sum(1 / count for count in paths))
    return pytest.approx(expected, abs=3.5 * error + 0.5 * 10**-digits)


def takes(family, option):
    return option in full_test(FAMILIES[family]).options_model.model_fields


def under_the_null(family, n, seed=0):
    """A Gaussian walk, or white noise if the family's null is stationarity."""
    return paths(1, n, seed, rho=0 if FAMILIES[family].null is Stationary else 1)[0].tolist()


QUARTERS, GDP = zip(
    *list(csv.reader((Path(__file__).parent.parent / "reference/us-gdp-2024.csv").read_text().splitlines()))[
        1:
    ],
    strict=True,
)

GDP = list(map(float, GDP))
