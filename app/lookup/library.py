"""The store's tables, held in memory, and the choice of the one that answers at a point."""

import itertools
import logging
import threading
from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from app.families.base.family import AnyFamily
from app.families.custom import CustomFamily
from app.families.registry import FAMILIES
from app.lookup.readers import GridReader, PointReader, RegionReader, point_key
from app.runtime.errors import DamagedPack
from app.settings import Settings
from app.store.database import Database
from app.store.table import CUSTOM, Cell, Table
from app.store.tables import list_tables, load_table, open_store, revision, shipped_tables
from app.surfaces.distributions import Tabulated
from app.surfaces.point import Point
from simulate.arrays import Floats
from simulate.blas import single_threaded_blas
from simulate.normal import normal_probabilities

logger = logging.getLogger("critval")

_SAMPLES = 6


class TableReading(NamedTuple):
    distribution: Tabulated
    paths: int
    version: str
    constants: Cell


def _samples(table: Table, family: AnyFamily) -> dict[str, set[Any]]:
    """A few of the values that a table has of each parameter and of n, with the least and the greatest."""
    values: dict[str, set[Any]] = defaultdict(set)
    for part in table.provenance.slices:
        values["n"].add(part.n)
        for cell in part.cells:
            for name, value in family.complete(cell).items():
                values[name].add(value)
    for name, own in values.items():
        if len(ordered := sorted(own - {None})) > _SAMPLES:
            values[name] = own & {None, ordered[0], ordered[len(ordered) // 2], ordered[-1]}
    return values


class LoadedTable:
    """A table, ready to be read."""

    def __init__(self, table: Table) -> None:
        provenance = table.provenance
        self.family = (
            CustomFamily(provenance.statistic) if provenance.statistic else FAMILIES[provenance.family]
        )
        self.version, self.paths = table.version, provenance.paths
        self.total_paths = sum(part.paths * len(part.cells) for part in provenance.slices)
        self.samples = _samples(table, self.family)
        scores = np.array(provenance.normal_scores)
        # Beyond one path in the tail there is no quantile to speak of.
        cut = int(np.sum(normal_probabilities(scores) * self.paths < 1 - 1e-6))
        self._kept = slice(cut, scores.size - cut)
        self._scores = scores[self._kept]
        self._ramp = (0.0 if provenance.statistic else 1e-9) * self._scores  # it parts rounded ties
        self._reader: PointReader | GridReader | RegionReader
        self.key = None
        """The one point that a job's table answers for."""
        if provenance.target:
            self._reader = PointReader(self.family, table, provenance.target)
            self.key = self._reader.key
        else:
            self._reader = (RegionReader if provenance.regions else GridReader)(self.family, table)

    def paths_at(self, point: Point) -> int:
        """The paths a cell behind a point, or 0 if this table does not cover it."""
        return self._reader.paths_at(point)

    def read(self, point: Point) -> TableReading:
        """Read the null distribution at a point that the table covers."""
        quantiles, precision, paths, constants = self._reader.read(point)
        return TableReading(self._distribution(point, quantiles, precision), paths, self.version, constants)

    def read_along(self, point: Point, values: Floats) -> Tabulated:
        """A row of quantiles for each of these values of a grid's axis, with the rest as at the point."""
        assert not isinstance(self._reader, PointReader)
        return self._distribution(point, self._reader.read_along(point, values), self.paths)

    def spans(self, point: Point) -> tuple[float, float] | None:
        """The ends of the axis, where the table has cells that agree with the point in all else."""
        return self._reader.spans(point)

    def _distribution(self, point: Point, quantiles: Floats, precision: float) -> Tabulated:
        # A fit can leave neighbouring quantiles in a far tail out of order. Sorting only brings them closer.
        rising = quantiles[..., self._kept] + self._ramp
        rising.sort()
        return Tabulated(self._scores, rising, precision, self.family.tail_at(point.cell))


def _loaded(table: Table) -> LoadedTable:
    provenance = table.provenance
    own = provenance.statistic
    if provenance.family not in ([CUSTOM + own.name] if own else FAMILIES):
        raise DamagedPack(
            f"The pack has a table of the unknown family {provenance.family!r}. Upgrade critval."
        )
    # To ignore a later release's parameter would be to serve its cells as those of another statistic.
    names = {name for part in provenance.slices for cell in part.cells for name in cell}
    if unknown := sorted(names - set(own.parameters if own else FAMILIES[provenance.family].parameters)):
        raise DamagedPack(f"Table {table.version} has the unknown parameter {unknown[0]!r}. Upgrade critval.")
    try:
        return LoadedTable(table)
    except (LookupError, TypeError, ValueError, ArithmeticError, AssertionError):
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
        newest = {table.family.name: table for table in tables if isinstance(table.family, CustomFamily)}
        for table in sorted(tables, key=lambda table: table.total_paths):
            if newest.get(table.family.name, table) is table:
                index.setdefault(table.family.name, {}).setdefault(table.key, []).append(table)
        self.tables, self._by_key = tables, index
        self.custom = dict(sorted(newest.items()))
        """The newest table of each of the user's own statistics. An older one may be of another function."""

    def refresh(self, database: Database, only: str | None = None) -> None:
        """Take in what has changed in the store; `only` is the one family wanted, or `CUSTOM`.

        No lock is held while the store is asked, so one call that hangs holds up no other.
        """
        turn, current = next(self._turns), revision(database)
        if current == self._revision:
            return
        kept, known = ({table.version: table for table in own} for own in (self._kept, self.tables))
        tables: dict[str, LoadedTable] = {}
        for row in list_tables(database):
            kind = CUSTOM if row.family.startswith(CUSTOM) else row.family
            if kind not in (CUSTOM, *FAMILIES) or only not in (None, kind, row.family):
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

    def sample_values(self, family: AnyFamily) -> dict[str, set[Any]]:
        """A few values of each parameter and of n, from every table that has more than one point."""
        values: dict[str, set[Any]] = defaultdict(set)
        for table in self._by_key[family.name].get(None, []):
            for name, own in table.samples.items():
                values[name] |= own
        return values

    def covering(self, family: AnyFamily, point: Point) -> LoadedTable | None:
        """Of the tables that cover a point, the one with the most paths a cell.

        Of equals it is a job's, or else the one with the most cells, or else the newest.
        """
        own, best, most = self._by_key[family.name], None, 1
        candidates = own.get(None, [])
        if len(own) > bool(candidates):
            candidates = candidates + own.get(point_key(point.n, point.cell), [])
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
