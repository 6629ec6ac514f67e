"""Runs every benchmark, and writes the page named on the command line.

If the titles of some sections follow, only those are measured, and the others keep their figures.
"""

import platform
import re
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import psutil

from app.service.service import Service
from app.settings import Settings
from app.verify.checks import markdown_table
from docs.programs.speed import (
    budgets,
    client,
    commands,
    files,
    generators,
    load,
    power,
    reports,
    requests,
    simulators,
    systems,
)
from simulate.executors import cores
from tests.helpers.product import Product

HEADS = ["What", "Ours", "Against", "Ratio"]


def machine():
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "numba", "arch", "statsmodels", "hybridnonlinur")
    )
    processor = model[1] if model else platform.processor()
    return f"{cores()} cores of {processor}; Python {platform.python_version()}, {packages}"


def stolen_share(before):
    """Of the time that the processors were wanted since `before`: a virtual machine's neighbours take it."""
    spent = {name: now - getattr(before, name) for name, now in psutil.cpu_times()._asdict().items()}
    return spent.get("steal", 0) / (sum(spent.values()) - spent["idle"])


def rows_on(page):
    """The rows of each section, as the page has them."""
    sections = (part.splitlines() for part in page.read_text().split("\n## ")[1:])
    return {
        title: [line[2:-2].split(" | ")[: len(HEADS)] for line in lines if line][2:]
        for title, *lines in sections
    }


def measured(groups):
    for ratio in (ratio for group in groups for ratio in group):
        print(" | ".join(ratio.row()), flush=True)
        yield ratio.row()[: len(HEADS)]  # the target, and whether it is met, are for the console


def main(page, titles):
    kept = {title: rows for title, rows in rows_on(page).items() if title not in titles} if titles else {}
    before = psutil.cpu_times()
    with tempfile.TemporaryDirectory() as folder:
        product = Product(Service(Settings(database_url=f"sqlite:///{folder}/own.db")))
        sections = {
            "Tests and lookups": [
                requests.peers(product),
                requests.screened(product),
                requests.lookups_in_process(product),
                requests.growth(product),
                requests.idle_cores(product),
            ],
            "Several series": [systems.beside_peers(product)],
            "The report": [reports.beside_the_earlier_release(Path(folder)), reports.growth(product)],
            "The command line": [commands.whole_processes(Path(folder))],
            "The Python package": [client.later_calls(Path(folder))],
            "Files": [files.panels()],
            "Simulators": [simulators.samplers(), simulators.engine()],
            "The vector generator": [generators.normals(), generators.samplers()],
            "Power experiments": [power.experiments(product)],
            "Real against estimated cost": [budgets.real_and_estimated(product)],
            "Under load": [load.load(Path(folder))],
        }
        parts = []
        for title, groups in sections.items():
            rows = kept.get(title) or list(measured(groups))
            parts += [f"## {title}\n", markdown_table(HEADS, rows)]
    introduction = f"""# Speed

This page times critval beside other packages, or beside the least that the work could cost. Each ratio is
from one run on one machine, so trust the ratios more than the times. `make bench` measures them, and also
prints the ratio that the project aims at for each row.

The machine had {machine()}. Its host withheld {stolen_share(before):.0%} of the processor time that the run
asked for. Times are medians of interleaved rounds, after compilation, with BLAS on one thread for both sides.
A test is timed from a list of numbers to the finished answer. Peak memory is that of arrays and Python
objects. The load run uses one server process with its default settings, and {load.CONNECTIONS} connections
from the same machine.

Where critval is the slower, this is why:

- A lookup is plain numpy, so that it never waits for compilation, and it is not cached. Along k or δ it
  evaluates the whole distribution at six nodes, and for `sv` at three values of c too. `mackinnonp` evaluates
  one cubic.
- P-values in bulk are read together along δ or k, but each b is a point of its own.
- `mdf`'s default repeats the choice of lags and the search on every draw, which is what holds its size.
- A test by the table spends most of its time on checks, a search for cycles, warnings and the answer, which
  its peers do not make.
- `johansen` by the table also gives every rank's p-value, the relations and the warnings. `coint_johansen`
  gives statistics and vectors alone.
- `critval test` is mostly imports and the loading of compiled code. It also bootstraps, which its peer does
  not.
- Threads share Python's lock between kernels, so the shorter the work, the less a second core gives.
- A batch gives every series its first draws before any gets more, so one series near the level ends alone.
"""
    page.write_text("\n".join([introduction, *parts]))


main(Path(sys.argv[1]), sys.argv[2:])
