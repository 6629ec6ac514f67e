"""The one reader of users' files: CSV, TSV, plain columns of numbers, xlsx and xls."""

from dataclasses import replace

from app.errors import InvalidFile, InvalidRequest
from app.inputs.cells.delimited import read_delimited
from app.inputs.cells.grid import Grid, too_many_values
from app.inputs.cells.workbook import is_workbook, read_workbook
from app.inputs.dataset import Column, Dataset
from app.inputs.dates.labels import find_labels
from app.inputs.dates.ordering import time_order
from app.inputs.notation import names
from app.inputs.notation.phrases import listing
from app.inputs.options import FileOptions
from app.inputs.series.columns import read_columns
from app.inputs.series.suspicions import suspicions
from app.inputs.table.long_layout import read_long
from app.inputs.table.wide_layout import read_wide
from app.limits import MAX_VALUES
from app.notices import Notice

__all__ = ["Column", "Dataset", "FileOptions", "read_file"]


def read_file(content: bytes, options: FileOptions) -> Dataset:
    """The series in a file, in time order. The format is told from the content.

    Raises InvalidFile if the content is unreadable or ambiguous, InvalidRequest if an option names
    something that the file lacks, and TooLarge if it is over a limit.
    """
    warnings: list[Notice] = []
    grid = _read_grid(content, options, warnings)
    wide = None if options.layout == "long" else read_wide(grid, options, warnings)
    table = wide or read_long(grid, warnings)
    if len(table.columns[0]) > MAX_VALUES:
        raise too_many_values()

    asked = names.find(options.column, table.names, "column")
    labels = find_labels(table, options, set(asked), warnings)
    timeline, texts = labels.timeline, labels.texts
    columns = read_columns(table, asked, labels.columns, options.decimal, grid.delimiter == ";", warnings)
    warnings += suspicions(columns, dated=timeline is not None, headed=table.headed)
    if timeline:
        order = time_order(timeline, options.row_order == "sort", lambda row: table.place(0, row), warnings)
        if order != sorted(order):
            texts = [timeline.labels[row] for row in order]
            columns = [replace(column, values=[column.values[row] for row in order]) for column in columns]
    if table.blanks and not (timeline and timeline.periodic):  # regular dates would show a gap themselves
        message = (
            f"Blank rows were passed over, above {listing(table.blanks)}. Check that no value is missing."
        )
        warnings.append(Notice(code="blank_rows", message=message))
    return Dataset(columns, texts, warnings)


def _read_grid(content: bytes, options: FileOptions, warnings: list[Notice]) -> Grid:
    if is_workbook(content):
        grid = read_workbook(content, options.sheet, warnings)
    elif options.sheet is not None:
        raise InvalidRequest("`sheet` is for workbooks, and this file is text. Leave it out.", field="sheet")
    else:
        grid = read_delimited(content, options, warnings)
    if not grid.rows:
        raise InvalidFile(f"There is nothing in {grid.title}: it is empty. Check that the export worked.")
    return grid
