"""Grids as CSV and LaTeX. They hold only our own words, and parameters that need no quoting."""

import csv
import io
from collections.abc import Iterator

from app.families.base.family import AnyFamily
from app.render.latex_grids import bare_tabular, floating_tables
from app.render.pivot import Pivot, as_text, pivot, row_settings
from app.schemas.answers import Grid
from app.schemas.requests import GridQuery


def _long_lines(grid: Grid) -> Iterator[list[object]]:
    """One critical value a line."""
    yield [*row_settings(grid.rows[0]), "level", "value", "standard_error", "table_version", "warnings"]
    for row in grid.rows:
        settings = [as_text(name, value) for name, value in row_settings(row).items()]
        source = [row.source.table_version, " ".join(notice.code for notice in row.warnings)]
        for entry in row.critical_values:
            yield [*settings, entry.level, f"{entry.value:.6g}", f"{entry.standard_error:.2g}", *source]


def _wide_lines(table: Pivot) -> Iterator[list[object]]:
    heads = [f"{table.across}={as_text(table.across, head)}" for head in table.heads]
    yield [*table.lines[0].labels, *heads, "largest_standard_error", "table_version", "warnings"]
    for labels, values, lookups in table.lines:
        yield [
            *(as_text(name, value) for name, value in labels.items()),
            *(f"{entry.value:.6g}" for entry in values),
            f"{max(entry.standard_error for entry in values):.2g}",
            " ".join(dict.fromkeys(row.source.table_version or "" for row in lookups)).strip(),
            " ".join(dict.fromkeys(notice.code for row in lookups for notice in row.warnings)),
        ]


def grid_table(family: AnyFamily, grid: Grid, query: GridQuery) -> str:
    """The grid in the query's `format`."""
    table = pivot(family, grid, query)
    if query.format == "latex":
        return floating_tables(family, grid, table) if query.float else bare_tabular(grid, table)
    out = io.StringIO()
    lines = _long_lines(grid) if query.columns == "level" else _wide_lines(table)
    csv.writer(out, lineterminator="\n").writerows(lines)
    return out.getvalue()
