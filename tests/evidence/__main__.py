"""Measures how often the default tests really reject, and writes the page named on the command line."""

import math
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from app.families import FAMILIES
from app.verify.findings import markdown_table
from tests.error_processes import TUNED, UNTUNED
from tests.evidence.measures import UNSUITED, passing_rate, rejection_rate, warning_rate

SIZE, POWER, COMPARED = (2000, 39), (300, 99), (1000, 499)
"""Series in a cell, and draws for each."""
UNIT_ROOT = [name for name, family in FAMILIES.items() if family.tail == "left"]
TREND_BREAK = [(name, delta) for delta in (0.4, 1.0) for name in ("mw", "sv")]
HEADS = [f"`{name}`" for name in UNIT_ROOT]
BREAK_HEADS = [f"`{name}`, δ = {delta:g}" for name, delta in TREND_BREAK]
SLOPE, MOST_LOSS = 10, 0.07


def unit_root_target(family, errors, n):
    if errors.startswith("MA(−0.5)") and errors in TUNED:
        most = {50: 0.33, 100: 0.15} if family == "fourier-lm" else {50: 0.22, 100: 0.10}
        return 0, most.get(n, 0.075)
    return {"outlier of 20σ": (0, 0.10), "December +8σ": (0.025, 0.075)}.get(errors, (0.03, 0.075))


def trend_break_target(errors):
    return {"AR(0.5)": (0, 0.075), "outlier of 20σ": (0, 0.10)}.get(errors, (0.025, 0.08))


def shown(rate, low=0.0, high=1.0):
    return f"{rate:.3f}" if low <= round(rate, 3) <= high else f"**{rate:.3f}**"


class Page:
    """Each section is its text, its column heads, and rows whose cells are called once they are measured."""

    def __init__(self, submit):
        self.submit = submit

    def rate(self, family, errors, n, effort, **design):
        return self.submit(rejection_rate, family, errors, n, *effort, **design).result

    def size(self, family, errors, n, target=(0.025, 0.075), **design):
        rate = self.rate(family, errors, n, SIZE, **design)
        return lambda: shown(rate(), *target)

    def unit_root_row(self, errors, n, **options):
        def cell(family):
            size = self.size(family, errors, n, unit_root_target(family, errors, n), **options)
            power = self.rate(family, errors, n, POWER, root=1 - 25 / n, **options)
            return lambda: f"{size()} ({power():.2f})"

        return [errors + ", with `period`" * bool(options), str(n), *map(cell, UNIT_ROOT)]

    def trend_break_row(self, errors, n, **options):
        def cell(family, delta):
            size = self.rate(family, errors, n, SIZE, delta=delta, **options)
            power = self.rate(family, errors, n, POWER, delta=delta, slope=SLOPE, **options)
            if not errors.startswith("MA"):
                return lambda: f"{shown(size(), *trend_break_target(errors))} ({power():.2f})"
            table = self.rate(family, errors, n, SIZE, delta=delta, inference="table")
            return lambda: f"{shown(size(), 0, max(table() - 0.001, 0.08))} ({power():.2f})"

        return [errors + ", with `period`" * bool(options), str(n), *(cell(*each) for each in TREND_BREAK)]

    def beside_the_table(self, family, n, **design):
        ours, table = (
            self.rate(family, "independent", n, COMPARED, inference=how, **design)
            for how in ("auto", "table")
        )
        return lambda: f"{shown(ours(), round(table() - MOST_LOSS, 3))} / {table():.3f}"

    def sections(self):
        yield (
            """## Unit-root tests

Size, and in brackets power against a root of 1 − 25/n, which is not adjusted for size. The targets are 0.03
to 0.075; with an outlier, at most 0.10; and with MA(−0.5), at most 0.22, 0.10 and 0.075 at n = 50, 100 and
from 250 (`fourier-lm`: 0.33, 0.15, 0.075). The screen was tuned on these kinds of errors, with other seeds.
""",
            ["Errors", "n", *HEADS],
            [self.unit_root_row(errors, n) for errors in TUNED for n in (50, 100, 250)]
            + [self.unit_root_row("December +8σ", 120, period=12), self.unit_root_row("MA(−0.5)", 1000)],
        )
        yield (
            """## Errors that it was not tuned on

Bold is outside 0.03 to 0.075. The changes of a stationary AR(0.7) begin with just the weights of
MA(−0.3, −0.2), so a short series cannot tell the two apart.
""",
            ["Errors", "n", *HEADS],
            [self.unit_root_row(errors, n) for errors in UNTUNED for n in (100, 250)],
        )
        yield (
            f"""## Trend-break tests

Size, and in brackets power against a change of slope of {SLOPE}·n^(δ − 3/2) at the middle. The targets are
0.025 to 0.08; with AR(0.5), at most 0.075; with an outlier, at most 0.10; and with MA(−0.5), where δ̂ takes
the moving average for a lower δ, less than the table's.
""",
            ["Errors", "n", *BREAK_HEADS],
            [self.trend_break_row(errors, n) for errors in TUNED for n in (100, 250)]
            + [self.trend_break_row("December +8σ", 120, period=12)],
        )
        roots = [(n, root) for n in (100, 250) for root in (1 - 15 / n, 1 - 25 / n, 0.5, 0)]
        yield (
            f"""## What the default costs in power

With independent errors: the default / `inference=table`. Bold is a loss of more than {MOST_LOSS}.
""",
            ["Root", "n", *HEADS],
            [[f"{r:g}", str(n), *(self.beside_the_table(f, n, root=r) for f in UNIT_ROOT)] for n, r in roots],
        )
        yield (
            "The trend-break tests, against the same change of slope as above:\n",
            ["n", *BREAK_HEADS],
            [
                [str(n), *(self.beside_the_table(f, n, delta=d, slope=SLOPE) for f, d in TREND_BREAK)]
                for n in (100, 250)
            ],
        )
        bent = [("kss-ff", "wave"), ("fourier-adf", "wave"), ("fourier-lm", "wave"), ("mdf", "break")]
        yield (
            """Around a wave of 3(sin + cos), or a change of slope of 0.3. In a short series a modest wave
with stationary errors looks like a walk with a negative moving average, so size there is paid for in power
here.
""",
            ["Root", "n", *(f"`{family}`, {trend}" for family, trend in bent)],
            [
                [f"{root:g}", str(n), *(self.beside_the_table(f, n, root=root, mean=t) for f, t in bent)]
                for n, root in ((100, 0.6), (100, 0), (250, 0.8))
            ],
        )
        with_trend = ("kss-ff", "adf", "dfgls", "kss", "fourier-adf")
        yield (
            """## What no method mends

A walk with a moving average near −1 is nearly white noise, so no test can hold its size there and keep its
power. A trend in the regression brings the same trouble to MA(−0.5) in a short series. If the findings show a
negative moving average in under 250 values, do not rely on a rejection. Bold is outside 0.025 to 0.075.
""",
            ["Errors", "n", *HEADS],
            [["MA(−0.8)", str(n), *(self.size(f, "MA(−0.8)", n) for f in UNIT_ROOT)] for n in (50, 100, 250)]
            + [
                [
                    "MA(−0.5), `trend=ct`",
                    str(n),
                    *(self.size(f, "MA(−0.5)", n, trend="ct") if f in with_trend else "" for f in UNIT_ROOT),
                ]
                for n in (50, 100, 250)
            ],
        )
        yield (
            """## `inference=table`

Size at n = 100, and 120 with seasons, when the tables judge whatever the errors are. Bold is outside 0.025
to 0.075.
""",
            ["Errors", *HEADS, *BREAK_HEADS],
            [
                [
                    errors,
                    *(self.size(f, errors, n, inference="table") for f in UNIT_ROOT),
                    *(self.size(f, errors, n, delta=d, inference="table") for f, d in TREND_BREAK),
                ]
                for errors, n in [*((errors, 100) for errors in TUNED), ("December +8σ", 120)]
            ],
        )
        yield (
            "## `mdf` with the paper's bootstrap\n\nSize and power as above, at n = 100.\n",
            ["Errors", "`inference=bootstrap`", "`sieve=true`"],
            [
                [
                    errors,
                    *(self.papers(errors, **how) for how in ({"inference": "bootstrap"}, {"sieve": True})),
                ]
                for errors in ("independent", "volatility ×10 at 70%", "MA(−0.5)")
            ],
        )
        sizes = (50, 100, 250, 1000)
        yield (
            """## The screen and the warnings

The share of series that pass the screen; that get any of `seasonality`, `level_shift`, `explosive` and
`mostly_flat` though they need none (target: at most 0.05); and that are warned of their seasons (target: at
least 0.9).
""",
            ["Series", *(f"n = {n}" for n in sizes)],
            [
                [
                    f"Gaussian walks that pass, `{family}`",
                    *(self.share(passing_rate, family, n) for n in sizes),
                ]
                for family in ("adf", "mw")
            ]
            + [[f"Warned: {errors}", *(self.warned(errors, n) for n in sizes)] for errors in TUNED]
            + [["Warned: white noise", *(self.warned("independent", n, root=0) for n in sizes)]]
            + [
                [
                    "Warned: December +8σ",
                    *(self.warned("December +8σ", n, (0.9, 1), {"seasonality"}) for n in sizes),
                ]
            ],
        )

    def papers(self, errors, **options):
        size = self.size("mdf", errors, 100, **options)
        power = self.rate("mdf", errors, 100, POWER, root=0.75, **options)
        return lambda: f"{size()} ({power():.2f})"

    def share(self, measure, *arguments):
        rate = self.submit(measure, *arguments, COMPARED[0]).result
        return lambda: shown(rate())

    def warned(self, errors, n, target=(0, 0.05), codes=UNSUITED, root=1.0):
        rate = self.submit(warning_rate, errors, n, SIZE[0], codes, root).result
        return lambda: shown(rate(), *target)


def main(page):
    error = math.sqrt(0.05 * 0.95 / SIZE[0])
    parts = [
        f"""# Real rejection rates

Written by `make evidence`. A size is the share of true nulls that the whole test, with its default options,
rejects at the 5% level. A figure in bold misses its target: do not rely on the test there.

A series is the running sum of its errors, unless a root or a δ is given. A size comes from {SIZE[0]:,}
series (standard error {error:.3f} at 0.05) with {SIZE[1]} draws each in place of 499. Fewer draws leave the
level as it is, and lower power a little. A power in brackets comes from {POWER[0]} series with {POWER[1]}
draws (standard error up to 0.03), and one beside the table's from {COMPARED[0]:,} with {COMPARED[1]}.
Cells at one n share their shocks, and so much of their noise.
GARCH is (0.05, 0.15, 0.8), and an outlier is added to one value in the middle 80%.
"""
    ]
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        url = f"sqlite:///{folder}/store.db"
        sections = Page(lambda measure, *args, **more: pool.submit(measure, url, *args, **more)).sections()
        for text, heads, rows in list(sections):
            measured = []
            for row in rows:
                measured.append([cell if isinstance(cell, str) else cell() for cell in row])
                print(*measured[-1], sep=" | ", flush=True)
            parts += [text, markdown_table(heads, measured)]
    page.write_text("\n".join(parts))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
