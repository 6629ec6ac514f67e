"""What a user may say about a file."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from app.inputs.notation.timeline import DateOrder, Frequency


class FileOptions(BaseModel):
    """Which series to take from a file, and how to read what the file itself leaves open."""

    model_config = ConfigDict(extra="forbid")

    column: list[str] = Field(
        default=[],
        description="Series to test, by name; may repeat. By default, every numeric one. In a panel, "
        "`GROUP / COLUMN`, or the column alone for every group.",
    )
    group: list[str] = Field(
        default=[],
        description="Columns that tell a stacked panel's series apart; may repeat. Found by default; "
        "`none` finds none.",
    )
    where: list[str] = Field(
        default=[],
        description="`COLUMN=VALUE` keeps those rows; may repeat. Values of one column are alternatives.",
    )
    frequency: Frequency | None = Field(
        default=None, description="Which to read, where a file has several. By default, the finest."
    )
    label_column: str | None = Field(
        default=None,
        description="Column of dates or labels; in the wide layout, of series names. Found by default.",
    )
    sheet: str | None = Field(
        default=None, description="Sheet of a workbook, by name. By default, the first that holds series."
    )
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="The decimal mark, for values such as 1,234 that read both ways."
    )
    date_order: DateOrder | None = Field(
        default=None, description="Order of day, month and year, for dates such as 01/02/2024."
    )
    row_order: Literal["sort", "keep"] | None = Field(
        default=None,
        description="`sort` sorts by date; `keep` takes the file's order, and only warns about the dates. "
        "By default newest-first dates are reversed, a panel is sorted, and any other disorder is refused.",
    )
    delimiter: Literal["comma", "semicolon", "tab", "pipe", "space", "none"] | None = Field(
        default=None, description="What separates the columns of a text file; `none` for a single column."
    )
    encoding: str | None = Field(
        default=None, description="Encoding of a text file without a byte-order mark, such as cp1254."
    )
    layout: Literal["long", "wide"] | None = Field(
        default=None, description="`long` has a column for each series, `wide` a row. Found by default."
    )
    repeats: Literal["refuse", "first", "last"] | None = Field(
        default=None,
        description="For a date that comes twice with different values: refuse it, which is the default, or "
        "take the row that comes first or last in the file.",
    )
    missing_mark: list[str] = Field(
        default=[], description="A cell that stands for a missing value, such as -999; may repeat."
    )
    zero_mark: list[str] = Field(
        default=[], description="A cell that stands for zero, such as - or <1; may repeat."
    )
