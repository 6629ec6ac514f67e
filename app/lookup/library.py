"""The store's tables, held in memory, and the choice of the one that answers at a point."""

import itertools
import logging
import threading
from collections.abc import Callable, Hashable, Iterable
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np

from app.families.base.family import AnyFamily, BlendedFamily
from app.families.registry import FAMILIES
from app.runtime.errors import DamagedPack
from app.settings import Settings
from app.store.database import Database
from app.store.table import Cell, Table
from app.store.tables import list_tables, load_table, open_store, revision, shipped_tables
from app.surfaces.distributions import Tabulated
from app.surfaces.point import Point
from app.surfaces.sheets import Sheet, fit_sheets, sheet_key
from simulate.arrays import Floats
from simulate.blas import single_threaded_blas
from simulate.normal import normal_probabilities

logger = logging.getLogger("critval")


class TableReading(NamedTuple):
    distribution: Tabulated
    paths: int
    version: str
    constants: Cell


def _point_key(n: int | None, cell: Cell) -> Hashable:
    """A ratio such as 7/10 and the same number typed in are one point."""
    return n, frozenset((k, round(v, 10) if isinstance(v, float) else v) for k, v in cell.items())


class LoadedTable:
    """A table, ready to be read: a fitted grid, or a job's single point."""

    def __init__(self, table: Table) -> None:
        provenance = table.provenance
        self.family = FAMILIES[provenance.family]
        self.version, self.paths, self._constants = table.version, provenance.paths, provenance.constants
        self.total_paths = sum(part.paths * len(part.cells) for part in provenance.slices)
        scores = np.array(provenance.normal_scores)
        # Beyond one path in the tail there is no quantile to speak of.
        cut = int(np.sum(normal_probabilities(scores) * self.paths < 1 - 1e-6))
        self._kept = slice(cut, scores.size - cut)
        self._scores, self._ramp = scores[self._kept], 1e-9 * scores[self._kept]
        self.key = None
        if target := provenance.target:
            weights = np.array(target.weights)
            self._target = self.family.complete(target.cell)
            self.key = _point_key(target.n, self._target)
            self._point = weights @ table.quantiles, self.paths / float(weights @ weights)
        else:
            self._sheets = fit_sheets(table, self.family.surface_at, self.family.complete)

    def paths_at(self, point: Point) -> int:
        """The paths a cell behind a point, or 0 if this table does not cover it."""
        if self.key is not None:
            return self.paths if self.key == _point_key(point.n, point.cell) else 0
        sheet = self._sheets.get(sheet_key(self.family.surface_at(point.cell), point.cell))
        return sheet.paths if sheet and sheet.spans(point) and self.family.covers(point) else 0

    def _sheet(self, cell: Cell) -> Sheet:
        return self._sheets[sheet_key(self.family.surface_at(cell), cell)]

    def _blended(self, cell: Cell, constants: Cell, read: Callable[[Sheet], Floats]) -> Floats:
        """The parts differ in an exactly matched parameter alone, and so share their terms and paths."""
        if isinstance(self.family, BlendedFamily):
            parts = self.family.blend(self._constants, cell, constants)
            return reduce(add, [weight * read(self._sheet(part)) for weight, part in parts])
        return read(self._sheet(cell))

    def read(self, point: Point) -> TableReading:
        """Read the null distribution at a point that the table covers."""
        constants = self.family.constants(self._constants, point.cell)
        if self.key is not None:
            (quantiles, precision), paths = self._point, self.paths
        else:
            sheet = self._sheet(point.cell)
            located, paths = sheet.locate(point), sheet.paths
            precision = sheet.precision(located)
            quantiles = self._blended(point.cell, constants, lambda own: own.quantiles(located))
        return TableReading(self._distribution(point, quantiles, precision), paths, self.version, constants)

    def read_along(self, point: Point, values: Floats) -> Tabulated:
        """A row of quantiles for each of these values of a grid's axis, with the rest as at the point."""
        constants = self.family.constants(self._constants, point.cell)
        quantiles = self._blended(point.cell, constants, lambda own: own.quantiles_along(point, values))
        return self._distribution(point, quantiles, self.paths)

    def spans(self, point: Point) -> tuple[float, float] | None:
        """The ends of the axis, where the table has cells that agree with the point in all else."""
        surface = self.family.surface_at(point.cell)
        if self.key is None:
            sheet = self._sheets.get(sheet_key(surface, point.cell))
            return (sheet.nodes[0], sheet.nodes[-1]) if sheet else None
        if (value := self._target.get(surface.axis or "")) is None:
            return None
        alike = self.key == _point_key(point.n, point.cell | {surface.axis or "": value})
        return (value - 1e-9, value + 1e-9) if alike else None

    def _distribution(self, point: Point, quantiles: Floats, precision: float) -> Tabulated:
        # A fit can leave neighbouring quantiles in a far tail out of order. Sorting only brings them closer.
        rising = quantiles[..., self._kept] + self._ramp
        rising.sort()
        return Tabulated(self._scores, rising, precision, self.family.tail_at(point.cell))


def _loaded(table: Table) -> LoadedTable:
    provenance = table.provenance
    if provenance.family not in FAMILIES:
        raise DamagedPack(
            f"The pack has a table of the unknown family {provenance.family!r}. Upgrade critval."
        )
    # To ignore a later release's parameter would be to serve its cells as those of another statistic.
    names = {name for part in provenance.slices for cell in part.cells for name in cell}
    if unknown := sorted(names - FAMILIES[provenance.family].lookup_model.model_fields.keys()):
        raise DamagedPack(f"Table {table.version} has the unknown parameter {unknown[0]!r}. Upgrade critval.")
    try:
        return LoadedTable(table)
    except (LookupError, TypeError, ValueError, AssertionError):
        raise DamagedPack(
            f"The cells of table {table.version} do not fit its family. Export it again."
        ) from None


def check_readable(table: Table) -> None:
    """Refuse a table that is whole but that this release could not answer from."""
    _loaded(table)


class Library:
    """Reads never touch the database and never wait: `refresh` swaps in a whole new index."""

    def __init__(self, tables: Iterable[Table] = ()) -> None:
        """`tables` always stay. Of the store's, `refresh` adds the user's own and no shipped one."""
        self._lock, self._turns, self._last_turn = threading.Lock(), itertools.count(), -1
        self._revision: int | None = None
        self._kept = [LoadedTable(table) for table in tables]
        self._index(self._kept)

    def _index(self, tables: list[LoadedTable]) -> None:
        index: dict[str, dict[Hashable, list[LoadedTable]]] = {name: {} for name in FAMILIES}
        for table in sorted(tables, key=lambda table: table.total_paths):
            index[table.family.name].setdefault(table.key, []).append(table)
        self.tables, self._by_key = tables, index

    def refresh(self, database: Database, only: str | None = None) -> None:
        """Take in what has changed in the store; `only` names the one family wanted.

        No lock is held while the store is asked, so one call that hangs holds up no other.
        """
        turn, current = next(self._turns), revision(database)
        if current == self._revision:
            return
        kept, known = ({table.version: table for table in own} for own in (self._kept, self.tables))
        tables: dict[str, LoadedTable] = {}
        for row in list_tables(database):
            if row.family not in FAMILIES or only not in (None, row.family):
                continue
            if row.shipped and row.version not in kept:  # another release's
                continue
            try:
                if row.version in known:
                    tables[row.version] = known[row.version]
                elif table := load_table(database, row.version):
                    tables[row.version] = _loaded(table)
            except DamagedPack as error:
                logger.error("The store's table %s of %s is not used. %s", row.version, row.family, error)
        with self._lock:
            if turn > self._last_turn:
                self._index(list((tables | kept).values()))
                self._revision, self._last_turn = current, turn

    def has_grid(self, family: AnyFamily) -> bool:
        return None in self._by_key[family.name]

    def covering(self, family: AnyFamily, point: Point) -> LoadedTable | None:
        """Of the tables that cover a point, the one with the most paths a cell.

        Of equals it is a job's, or else the one with the most cells, or else the newest.
        """
        own, best, most = self._by_key[family.name], None, 1
        candidates = own.get(None, [])
        if len(own) > bool(candidates):
            candidates = candidates + own.get(_point_key(point.n, point.cell), [])
        for table in candidates:
            if (paths := table.paths_at(point)) >= most:
                best, most = table, paths
        return best

    def sole_grid(self, family: AnyFamily, low: Point, high: Point) -> LoadedTable | None:
        """The one that answers at two points along its axis, if no other table could in between."""
        table, axis = self.covering(family, low), family.surface.axis or ""
        if table is None or table.key is not None or table is not self.covering(family, high):
            return None
        for other in itertools.chain.from_iterable(self._by_key[family.name].values()):
            ends = other.spans(low) if other is not table else None
            if ends and ends[0] <= high.cell[axis] and low.cell[axis] <= ends[1]:
                return None
        return table

    def find(self, family: AnyFamily, point: Point) -> TableReading | None:
        table = self.covering(family, point)
        return table.read(point) if table else None


def open_library(settings: Settings, only: str | None = None) -> tuple[Database, Library]:
    """The store and its tables: every family's, or `only` one's."""
    single_threaded_blas(with_scipy=False)
    database = open_store(settings.database_url, settings.store_timeout_seconds)
    library = Library(shipped_tables(only))
    library.refresh(database, only)
    return database, library
