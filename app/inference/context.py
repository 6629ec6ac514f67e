"""The tables and the calibration draws, as one request's tests see them."""

from collections.abc import Hashable

from app.families.base import AnyFamily
from app.inference.draws import DrawCache
from app.inference.library import Library
from app.inference.lookups import tabulated
from app.lookup.point import Point
from app.store.table import Cell
from simulate.engine import Run
from simulate.summary import Counts


class RequestContext:
    def __init__(self, family: AnyFamily, library: Library, cache: DrawCache) -> None:
        self.family, self.library, self.cache = family, library, cache
        self._counts: dict[Hashable, Counts] = {}
        self._critical_values: dict[Hashable, list[float] | None] = {}

    def stored_constants(self, point: Point) -> Cell | None:
        reference = tabulated(self.library, self.family, point)
        return dict(reference.constants) if reference else None

    def count(self, run: Run, paths: int) -> Counts:
        if (run, paths) not in self._counts:
            self._counts[run, paths] = self.cache.count(run, paths)
        return self._counts[run, paths]

    def critical_values(self, point: Point, levels: tuple[float, ...]) -> list[float] | None:
        key = point.n, tuple(point.cell.items()), levels
        if key not in self._critical_values:
            reference, values = tabulated(self.library, self.family, point), None
            if reference and all(map(reference.distribution.serves, levels)):
                values = [estimate.value for estimate in reference.distribution.critical_values(levels)]
            self._critical_values[key] = values
        return self._critical_values[key]
