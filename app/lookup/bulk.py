"""Many p-values in one request. Each equals its single lookup."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from app.families.base.family import AnyFamily
from app.lookup.library import Library
from app.lookup.single import require_table, tail_notices
from app.resources.budget import backstop
from app.runtime.errors import CritvalError, InvalidRequest, TooLarge
from app.runtime.notices import Notice
from app.schemas.answers import PValues, Source
from app.schemas.requests import PValuesRequest
from app.schemas.validation import validate
from app.store.table import Cell
from app.surfaces.distributions import BOUNDS, Distribution, Tabulated, Tail
from app.surfaces.point import Point
from simulate import meter, timing
from simulate.arrays import Floats, Ints

_FEW = 8
"""Fewer statistics at a point, or along the axis, are quicker one at a time."""
_CHUNK = 256
"""Distributions that are held at once."""


@contextmanager
def _at(row: int) -> Iterator[None]:
    try:
        yield
    except CritvalError as error:
        raise type(error)(f"At position {row + 1:,}: {error.detail}", **error.members) from None


class _Lookups:
    def __init__(self, library: Library, family: AnyFamily, request: PValuesRequest) -> None:
        self.library, self.family = library, family
        self.statistics = np.array(request.statistic)
        given = {name: value for name, value in request if name in request.model_fields_set - {"statistic"}}
        self.lists = {name: value for name, value in given.items() if isinstance(value, list)}
        self.shared = {name: value for name, value in given.items() if name not in self.lists}
        for name, values in self.lists.items():
            if len(values) != self.statistics.size:
                raise InvalidRequest(
                    f"{name} has {len(values):,} values and statistic has {self.statistics.size:,}. Give one "
                    "value, or a list as long.",
                    field=name,
                )
        axis = family.surface.axis
        self.axis = axis if axis in self.lists and None not in self.lists[axis] else None
        self.along = np.array(self.lists[self.axis] if self.axis else [], float)
        self.p, self.bounds = np.empty(self.statistics.size), np.zeros(self.statistics.size, np.int64)
        self.sources: dict[Source, None] = {}
        self.notices: dict[Notice, None] = {}
        self.tails: dict[Tail, None] = {}

    def groups(self) -> list[list[int]] | list[Ints]:
        """The rows that agree on every parameter but the table's axis."""
        columns = [values for name, values in self.lists.items() if name != self.axis]
        if not columns:
            return [np.arange(self.statistics.size)]
        rows = defaultdict(list)
        for row, key in enumerate(zip(*columns, strict=True) if columns[1:] else columns[0]):
            rows[key].append(row)
        return list(rows.values())

    def _point(self, row: int) -> Point:
        cell: Cell = self.shared | {name: values[row] for name, values in self.lists.items()}
        return self.family.point(validate(self.family.lookup_model, cell))

    def _distribution(self, point: Point) -> Distribution:
        reference = require_table(self.library, self.family, point)
        self.sources[reference.source] = self.tails[self.family.tail_at(point.cell)] = None
        for notice in (*point.notices, *reference.notices):
            self.notices[notice] = None
        return reference.distribution

    def _on_the_scale(self, point: Point, row: int) -> float:
        with _at(row):
            return self.family.scale.to_table(self.statistics.item(row), point.cell, self.family.name)

    def _all_on_the_scale(self, point: Point, rows: Ints) -> Floats:
        values = self.statistics[rows]
        self._on_the_scale(point, rows.item(values.argmin()))
        return self.family.scale.all_to_table(values, point.cell)

    def _at_one_point(self, rows: list[int] | Ints) -> None:
        meter.check()
        with _at(int(rows[0])):
            point = self._point(rows[0])
            distribution = self._distribution(point)
        if len(rows) >= _FEW and isinstance(distribution, Tabulated):
            rows = np.asarray(rows)
            self.p[rows], self.bounds[rows] = distribution.p_values(self._all_on_the_scale(point, rows))
            return
        for row in rows:
            p = distribution.p_value(self._on_the_scale(point, int(row)))
            self.p[row], self.bounds[row] = p.value, BOUNDS.index(p.bound)

    def _along_the_axis(self, rows: Ints) -> bool:
        """Whether one table answers for all these rows, in which case they are done."""
        values = self.along[rows]
        with _at(first := rows.item(values.argmin())):
            low = self._point(first)
        with _at(last := rows.item(values.argmax())):
            high = self._point(last)
        if first == last or not (table := self.library.sole_grid(self.family, low, high)):
            return False
        self._distribution(low)  # for its source and its warnings
        statistics = self._all_on_the_scale(low, rows)
        for start in range(0, rows.size, _CHUNK):
            meter.check()
            part = slice(start, start + _CHUNK)
            found = table.read_along(low, values[part]).p_values(statistics[part])
            self.p[rows[part]], self.bounds[rows[part]] = found
        return True

    def seconds(self, rows: list[int] | Ints) -> float:
        """What one group costs, unless several tables share its stretch of the axis."""
        points, values = (min(len(rows), _FEW), len(rows)) if self.axis else (1, 0)
        return self._seconds(points, values)

    def _seconds(self, points: int, values: int = 0) -> float:
        reading = timing.TABLE_READING
        return timing.SLOWER_TABLES.get(self.family.name, 1) * (
            points * reading.fixed + values * reading.per_value
        )

    def look_up(self, rows: list[int] | Ints, spare: float) -> float:
        """One group. Returns the core-seconds that it took beyond its estimate, which must be `spare`."""
        if self.axis is None:
            self._at_one_point(rows)
            return 0.0
        if len(rows) >= _FEW and self._along_the_axis(np.asarray(rows)):
            return 0.0
        by_value = defaultdict(list)
        for row in rows:
            by_value[self.along.item(row)].append(row)
        _admit(extra := self._seconds(max(len(by_value) - _FEW, 0)), spare)
        for own in by_value.values():
            self._at_one_point(own)
        return extra


def _admit(seconds: float, limit: float) -> None:
    if seconds > limit:
        raise TooLarge(
            "So many different points need more than the work budget (CRITVAL_WORK_BUDGET). Send them in "
            "several requests, or round the parameters so that points repeat."
        )


def p_values(
    library: Library, family: AnyFamily, request: PValuesRequest, budget: float = math.inf
) -> PValues:
    lookups = _Lookups(library, family, request)
    groups = lookups.groups()
    _admit(seconds := sum(map(lookups.seconds, groups)), budget)
    with backstop(budget):
        for rows in groups:
            seconds += lookups.look_up(rows, budget - seconds)
    return PValues.model_construct(
        family=family.name,
        tail=next(iter(lookups.tails)),
        p_values=lookups.p.tolist(),
        p_value_bounds=np.array(BOUNDS, object)[lookups.bounds].tolist(),
        sources=list(lookups.sources),
        warnings=[*lookups.notices, *tail_notices(lookups.tails)],
    )
