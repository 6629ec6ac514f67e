"""Measures the figures that a page needs in worker processes, and keeps them in a cache if one is given."""

import argparse
import json
import tempfile
from concurrent.futures import ProcessPoolExecutor, as_completed
from functools import cache
from pathlib import Path
from typing import NamedTuple

from app.families.registry import FAMILIES
from app.service.service import Service
from app.settings import Settings
from tests.helpers.product import Product


@cache
def _product(url):
    """Each series has the default budget, and the experiment as a whole has no limit."""
    return Product(Service(Settings(database_url=url, threads=1, work_budget=60)))


def power_row(product, family, request):
    (row,) = power_rows(product, family, request)
    return row


def power_rows(product, family, request):
    """Every row of a request with several, such as a power curve."""
    rows = product.power(family, limit=float("inf"), **request).rows
    return [row.model_dump(exclude_none=True) for row in rows]


class Cell(NamedTuple):
    measure: object
    """A function of a product, the family and the request, whose result is JSON."""
    family: str
    request: str

    def run(self, url):
        return self.measure(_product(url), self.family, json.loads(self.request))

    @property
    def key(self):
        return f"{self.measure.__name__} {self.family} {self.request}"


class Cells:
    """`ask` for every figure, then `measure`, and then call the functions that `ask` returned."""

    def __init__(self):
        self._wanted, self._known = {}, {}

    def ask(self, family, request, measure=power_row):
        cell = Cell(measure, family, json.dumps(request, sort_keys=True))
        self._wanted[cell.key] = cell
        return lambda: self._known[cell.key]

    def measure(self, arguments):
        """Measure the figures that the cache lacks, and return whether every figure is now known."""
        kept = arguments.cache
        if kept and kept.exists():  # an interrupted run may have left its last line unfinished
            lines = kept.read_text().splitlines(keepends=True)
            self._known = dict(json.loads(line) for line in lines if line.endswith("]\n"))
        families = arguments.family or FAMILIES
        cells = [c for key, c in self._wanted.items() if key not in self._known and c.family in families]
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(arguments.workers) as pool:
            running = {pool.submit(cell.run, f"sqlite:///{folder}/store.db"): cell for cell in cells}
            try:
                for done, task in enumerate(as_completed(running), 1):
                    self._keep(running[task], task.result(), kept)
                    print(f"{done}/{len(cells)}", running[task].key[:200], task.result(), flush=True)
            finally:
                pool.shutdown(cancel_futures=True)
        if missing := len(self._wanted.keys() - self._known.keys()):
            print(
                f"{missing} figures of other families are still to be measured, so the page is not written."
            )
        return not missing

    def _keep(self, cell, value, kept):
        self._known[cell.key] = value
        if kept:
            with kept.open("a") as file:
                file.write(json.dumps([cell.key, value]) + "\n")


def read_arguments(description, switches=()):
    """`switches` are a program's own flags, each with its help."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("page", type=Path, help="written once every figure is known")
    parser.add_argument(
        "--cache",
        type=Path,
        help="a file of figures by request, to resume from; delete it if the code changes",
    )
    parser.add_argument("--family", action="append", choices=FAMILIES, help="measure only these; may repeat")
    parser.add_argument("--workers", type=int, help="processes; by default one a core")
    for flag, words in switches:
        parser.add_argument(flag, action="store_true", help=words)
    return parser.parse_args()
