"""Measures how often each default test really rejects, and writes the page named on the command line."""

import math
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np
from scipy.signal import fftconvolve

from app.families import FAMILIES
from app.service import Service
from app.settings import Settings
from app.verify.findings import markdown_table
from simulate.paths import fractional_weights
from tests.conftest import Product
from tests.series import ERRORS, paths

SIZES, SERIES, BOOTSTRAPPED, DRAWS = (50, 100, 250, 1000), 2000, 1000, 119
RISE = "volatility ×10 at 70%"
SIEVE_ERRORS = ("independent", RISE, "MA(−0.5)")


@cache
def product(url):
    return Product(Service(Settings(database_url=url)))


def rejection_rate(url, family, n, errors, options, rho=1.0, delta=None):
    bootstrapped = family == "mdf" or options.get("inference") == "bootstrap"
    series = paths(BOOTSTRAPPED if bootstrapped else SERIES, n, n, errors, rho if delta is None else 0)
    if delta is not None:
        series = fftconvolve(series, fractional_weights(delta, n)[None], axes=1)[:, :n]
    drawn = [{"replications": DRAWS, "seed": i} if bootstrapped else {} for i in range(len(series))]
    results = [
        product(url).test(family, y.tolist(), **options, **own) for y, own in zip(series, drawn, strict=True)
    ]
    rate = np.mean([result.reject for result in results])
    return f"**{rate:.3f}**" if rho == 1 and not 0.025 <= rate <= 0.075 else f"{rate:.3f}"


def sections(measure):
    """Each is its text, its column heads, and rows whose figures are still being measured."""
    for errors in ERRORS:
        rows = [[f"`{name}`", *(measure(name, n, errors, {}) for n in SIZES)] for name in FAMILIES]
        rows += [
            [f"`{name}`, δ = 0.4", *(measure(name, n, errors, {}, delta=0.4) for n in SIZES)]
            for name in ("mw", "sv")
        ]
        yield f"## Errors: {errors}\n", ["Family", *(f"n = {n}" for n in SIZES)], rows
    options = {"inference": "bootstrap"}
    names = [name for name, family in FAMILIES.items() if family.tail == "left" and name != "mdf"]
    yield (
        f"## `inference=bootstrap`, with {RISE}\n",
        ["Family", "n = 100", "n = 250"],
        [[f"`{name}`", *(measure(name, n, RISE, options) for n in (100, 250))] for name in names],
    )
    yield (
        "## `mdf` with and without the sieve\n\nOne break, lags by `maic`. "
        "Power is against an autoregressive root of 1 − 25/n, and is not adjusted for size.\n",
        ["Errors", "n", "Size", "Size, sieve", "Power", "Power, sieve"],
        [
            [
                errors,
                str(n),
                *(
                    measure("mdf", n, errors, {"sieve": s}, rho)
                    for rho in (1, 1 - 25 / n)
                    for s in (False, True)
                ),
            ]
            for errors in SIEVE_ERRORS
            for n in (50, 120)
        ],
    )


def main(page):
    plain, drawn = (math.sqrt(0.05 * 0.95 / count) for count in (SERIES, BOOTSTRAPPED))
    parts = [
        f"""# Real rejection rates

Written by `make evidence`. Each figure is the share of true nulls that the whole test, with its default
options, rejects at the 5% level. Figures outside 0.025 to 0.075 are in bold: do not rely on a test there.

A series is the running sum of its errors, unless a δ is given; the errors are Gaussian. A cell has
{SERIES:,} series (standard error {plain:.3f} at 0.05). A bootstrapped cell has {BOOTSTRAPPED:,}
({drawn:.3f}), with {DRAWS} draws each in place of 499, which leaves the level as it is.
Cells in one column share their shocks, and so much of their noise.
"""
    ]
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        url = f"sqlite:///{folder}/store.db"
        for text, heads, rows in list(
            sections(lambda *args, **more: pool.submit(rejection_rate, url, *args, **more))
        ):
            parts += [
                text,
                markdown_table(
                    heads, [[c if isinstance(c, str) else c.result() for c in row] for row in rows]
                ),
            ]
            print(*parts[-2:], sep="\n", flush=True)
    page.write_text("\n".join(parts))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
