"""Critical values, p-values and grids from the tables in memory."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType
from typing import Any, NamedTuple

from app.families.base.family import AnyFamily
from app.families.custom import CustomFamily
from app.lookup.gaps import outside_table
from app.lookup.library import Library
from app.runtime.errors import CritvalError, NotReady, OutsideTable, TooLarge
from app.runtime.limits import MAX_TABLE_ROWS
from app.runtime.notices import Notice
from app.schemas.answers import CriticalValue, CriticalValues, Grid, PValue, Source, lookup_answers
from app.schemas.requests import CriticalValuesQuery, GridQuery, PValueQuery, grid_axes, grid_points
from app.schemas.validation import given, validate
from app.store.table import Cell
from app.surfaces.distributions import Distribution, StandardNormal, Tail
from app.surfaces.point import Point

_FEW_PATHS = 50_000


class Reference(NamedTuple):
    """A null distribution, with what the user is told about it."""

    distribution: Distribution
    source: Source
    notices: tuple[Notice, ...] = ()
    constants: Mapping[str, Any] = MappingProxyType({})


@lru_cache(maxsize=256)
def _table_source(paths: int, version: str) -> Source:
    return Source(method="table", replications=paths, table_version=version)


def tabulated(library: Library, family: AnyFamily, point: Point) -> Reference | None:
    if family.is_normal(point):
        return Reference(StandardNormal(), Source(method="exact"))
    notices: tuple[Notice, ...] = ()
    found = library.find(family, point)
    if found is None and (other := family.stand_in(point)):
        found, notices = library.find(family, other), other.notices
    if found is None:
        return None
    if found.paths < _FEW_PATHS:
        message = f"This table is from only {found.paths:,} replications. Mind the standard errors."
        notices += (Notice(code="few_replications", message=message),)
    return Reference(found.distribution, _table_source(found.paths, found.version), notices, found.constants)


def _refusal(library: Library, family: AnyFamily, points: Sequence[Point], job: Cell) -> CritvalError:
    if not library.has_grid(family):
        return NotReady(f"The store has no table for {family.name}. Run `critval generate {family.name}`.")
    return outside_table(library, family, points, job)


def require_table(library: Library, family: AnyFamily, point: Point) -> Reference:
    if reference := tabulated(library, family, point):
        return reference
    raise _refusal(library, family, [point], given(point.parameters))


def critical_value_list(
    family: AnyFamily, point: Point, reference: Reference, levels: Sequence[float]
) -> list[CriticalValue]:
    for level in levels:
        if not reference.distribution.serves(level):
            cure = f"POST the parameters to /v1/{family.name}/simulations"
            if isinstance(family, CustomFamily):
                cure = "Generate it again"
            raise OutsideTable(
                f"This table's {reference.source.replications:,} draws are too few for level {level:g}. "
                f"{cure} with more replications.",
                field="level",
            )
    values = []
    for level, (value, error) in zip(levels, reference.distribution.critical_values(levels), strict=True):
        shown, slope = family.scale.from_table(value, point.cell), family.scale.slope(value, point.cell)
        values.append(CriticalValue(level=level, value=shown, standard_error=error * slope))
    return values


def _common(family: AnyFamily, point: Point, reference: Reference, *notices: Notice) -> dict[str, Any]:
    return {
        "family": family.name,
        "parameters": point.parameters,
        "tail": family.tail_at(point.cell),
        "source": reference.source,
        "warnings": [*point.notices, *reference.notices, *notices],
        **reference.constants,
    }


def _critical_values(
    family: AnyFamily, point: Point, reference: Reference, levels: Sequence[float]
) -> CriticalValues:
    values = critical_value_list(family, point, reference, levels)
    notices = family.scale.notices([entry.value for entry in values])
    return lookup_answers(family).critical_values(
        critical_values=values, **_common(family, point, reference, *notices)
    )


def critical_values(library: Library, family: AnyFamily, query: CriticalValuesQuery) -> CriticalValues:
    point = family.point(query)
    return _critical_values(family, point, require_table(library, family, point), query.level)


def p_value(library: Library, family: AnyFamily, query: PValueQuery) -> PValue:
    point = family.point(query)
    statistic = family.scale.to_table(query.statistic, point.cell, family.name)
    reference = require_table(library, family, point)
    p = reference.distribution.p_value(statistic)
    return lookup_answers(family).p_value(
        statistic=query.statistic,
        p_value=p.value,
        p_value_bound=p.bound,
        standard_error=p.standard_error,
        **_common(family, point, reference),
    )


def tail_notices(tails: Collection[Tail]) -> list[Notice]:
    """An answer has one `tail`, which cannot describe lookups that reject on different sides."""
    if len(tails) < 2:
        return []
    message = (
        "With form=t the test rejects below the critical value, and with the other forms above it. "
        "The answer's `tail` is that of its first lookup."
    )
    return [Notice(code="mixed_tails", message=message)]


def grid_size(family: AnyFamily, query: GridQuery) -> int:
    """The number of critical values that a grid asks for."""
    size = math.prod(map(len, grid_axes(family, query).values())) * len(query.level)
    if size > MAX_TABLE_ROWS:
        raise TooLarge(
            f"The grid has {size:,} values. Reduce its parameters or levels to {MAX_TABLE_ROWS:,}."
        )
    return size


def _job_for(gaps: list[Cell]) -> Cell:
    """The simulation request for these rows of a grid: a list wherever they differ."""
    values = {name: list(dict.fromkeys(asked[name] for asked in gaps)) for name in gaps[0]}
    return {name: own if own[1:] else own[0] for name, own in values.items()}


def grid(library: Library, family: AnyFamily, query: GridQuery) -> Grid:
    grid_size(family, query)
    rows, gaps = [], []
    for asked in grid_points(family, query):
        point = family.point(validate(family.lookup_model, asked))
        if not (reference := tabulated(library, family, point)):
            gaps.append((asked, point))
        elif not gaps:
            rows.append(_critical_values(family, point, reference, query.level))
    if gaps:
        raise _refusal(library, family, [point for _, point in gaps], _job_for([asked for asked, _ in gaps]))
    notices = list(dict.fromkeys(notice for row in rows for notice in row.warnings))
    notices += tail_notices({row.tail for row in rows})
    return lookup_answers(family).grid(family=family.name, tail=rows[0].tail, rows=rows, warnings=notices)
