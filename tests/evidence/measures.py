"""One figure of the page each. They run in worker processes, through the same call as a posted series."""

from functools import cache

import numpy as np

from app.service import Service
from app.settings import Settings
from tests.conftest import Product
from tests.error_processes import PROCESSES

UNSUITED = {"seasonality", "level_shift", "explosive", "mostly_flat"}
MEANS = {
    "none": lambda n: 0,
    "wave": lambda n: 3 * (np.sin(2 * np.pi * np.arange(n) / n) + np.cos(2 * np.pi * np.arange(n) / n)),
    "break": lambda n: 0.3 * np.maximum(np.arange(n) - n // 2, 0),
}


@cache
def product(url):
    return Product(Service(Settings(database_url=url)))


def rejection_rate(
    url, family, errors, n, count, draws, root=1.0, delta=None, slope=0, mean="none", **options
):
    """`slope` is a break at the middle, in units of n^(δ − 3/2), at which its power does not depend on n."""
    series = PROCESSES[errors].series(count, n, 12, root, delta) + MEANS[mean](n)
    if slope:
        series += slope * n ** (delta - 1.5) * np.maximum(np.arange(n) - n // 2, 0)
    results = (
        product(url).test(family, y.tolist(), replications=draws, seed=i, **options)
        for i, y in enumerate(series)
    )
    return float(np.mean([result.reject for result in results]))


def warning_rate(url, errors, n, count, codes, root=1.0):
    results = (
        product(url).test("adf", y.tolist(), inference="table")
        for y in PROCESSES[errors].series(count, n, 12, root)
    )
    return float(np.mean([any(notice.code in codes for notice in result.warnings) for result in results]))


def passing_rate(url, family, n, count):
    series = PROCESSES["independent"].series(count, n, 12)
    return float(
        np.mean([not product(url).test(family, y.tolist(), replications=19).findings for y in series])
    )
