"""Finding the columns that say when, rather than how much."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from app.errors import InvalidFile
from app.inputs.notation import names, numeric_dates
from app.inputs.notation.cell import Cell, text_of
from app.inputs.notation.kinds import Kind, kind_of, spread
from app.inputs.notation.numerals import is_missing
from app.inputs.notation.phrases import quote
from app.inputs.notation.stamps import Stamp, parse_stamp
from app.inputs.notation.timeline import Timeline
from app.inputs.notation.written_dates import _from_stamps as from_stamps
from app.inputs.notation.written_dates import from_text, not_a_date
from app.inputs.options import FileOptions
from app.inputs.table.table import Table
from app.notices import Notice

_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[AP]M)?", re.IGNORECASE)
_PROBE = 40


@dataclass
class Labels:
    """The labels of a table, in the file's order."""

    texts: list[str] | None = None
    timeline: Timeline | None = None
    """None when the labels are not dates, or are not to be checked."""
    columns: set[int] = field(default_factory=set)
    """Every column of dates or row numbers. They are never tested."""


def find_labels(table: Table, options: FileOptions, asked: Collection[int], warnings: list[Notice]) -> Labels:
    """`asked` are the columns that the user wants tested, which only their heading can make labels."""
    search = _Search(table, options, warnings)
    count = len(table.columns)
    # Among thousands of columns, time is either headed as such or near an edge.
    columns = [i for i in range(count) if search.is_named(i) or (i not in asked and min(i, count - i) < 100)]
    if count == 1 and not search.is_named(0):
        return Labels()
    dated = [index for index in columns if search.holds_dates(index)]
    numeric = [index for index in columns if index not in dated and search.holds_numeric_dates(index)]
    counters = [index for index in columns if index not in dated + numeric and search.holds_counter(index)]
    parts = [index for index in columns if search.holds_named_parts(index)]

    if table.wide:
        main: int | None = 0
    elif options.label_column is not None:
        main = names.find([options.label_column], table.names, "label_column")[0]
    elif dated or numeric:
        main = max(dated + numeric, key=search.merit)
    else:
        texts = (index for index in columns if search.holds_distinct_text(index))
        main = next(texts, counters[0] if counters else None)
    if main is None:
        return Labels()

    labels = search.read(main)
    if options.label_column is None and labels.timeline:
        search.refuse_rivals(main, [index for index in dated if index != main], labels.timeline)
    labels.columns.update(dated, counters, parts)
    # Beside the real dates, a column that merely rises by one every so often is data.
    labels.columns.update(index for index in numeric if search.is_named(index) or search.is_even(index))
    return labels


def _numbers(cells: Sequence[Cell]) -> list[str]:
    """The cells that could be dates written as numbers, or none unless nearly all are."""
    filled = [text_of(cell) for cell in cells if not is_missing(cell)]
    numbers = [text for text in filled if numeric_dates.as_number(text) is not None]
    return numbers if len(numbers) >= 0.8 * len(filled) else []


def _spells_dates(cells: Sequence[Cell], heading: str = "") -> bool:
    numbers = _numbers(cells)
    if numeric_dates.recognise(numbers, heading):
        return True
    # One mistyped year must not turn the column into data.
    years = [text for text in numbers if numeric_dates.is_year(numeric_dates.as_number(text) or 0)]
    return len(numbers) > len(years) >= 0.9 * len(numbers) and bool(numeric_dates.recognise(years, heading))


@dataclass
class _Search:
    table: Table
    options: FileOptions
    warnings: list[Notice]

    def texts(self, index: int) -> list[str]:
        return [text_of(cell) for cell in self.table.columns[index]]

    def place(self, row: int) -> str:
        return self.table.place(0, row)

    def is_named(self, index: int) -> bool:
        """Whether the column is headed as time. `t` and `q` are also taxes and Tobin's q."""
        heading = self.table.headings[index]
        if not names.names_time(heading):
            return False
        if len(heading) > 2 or not (numbers := _numbers(self.table.columns[index][: 5 * _PROBE])):
            return True
        timeline = numeric_dates.recognise(numbers) or self.own_scale(numbers)
        return timeline.usual_step()[1] >= 0.7

    def filled(self, index: int) -> list[str]:
        return [text for text in self.texts(index) if not is_missing(text)]

    def holds_dates(self, index: int) -> bool:
        """Dates that are written out, as opposed to those that could pass for numbers."""
        if self.table.wide:
            if index > 0 or numeric_dates.recognise(self.texts(0), "time"):
                return False
        elif not any(kind_of(cell) is Kind.DATE for cell in spread(self.table.columns[index], 12)):
            return False
        texts = spread(self.filled(index), 200)
        return 2 * sum(parse_stamp(text) is not None for text in texts) > len(texts)

    def holds_numeric_dates(self, index: int) -> bool:
        if self.table.wide:
            return False
        cells = self.table.columns[index]
        if self.is_named(index):
            return _spells_dates(cells, self.table.headings[index])
        # Most columns are data, and their first rows are enough to show it.
        return (
            numeric_dates.could_be_dates(_numbers(cells[:12]) or _numbers(cells[:_PROBE]))
            and (len(cells) <= 5 * _PROBE or _spells_dates(cells[: 5 * _PROBE]))
            and _spells_dates(cells)
        )

    def holds_counter(self, index: int) -> bool:
        """Row numbers, or time on a scale of the file's own."""
        heading, cells = self.table.headings[index], self.table.columns[index]
        named = self.is_named(index)
        if self.table.wide or not (
            named or all(text_of(c).removesuffix(".0").isdecimal() for c in cells[:5])
        ):
            return False
        numbers = _numbers(cells if named else cells[: 5 * _PROBE])
        if not numbers:
            return False
        if numeric_dates.counts_rows(numbers):
            return True
        steps = self.own_scale(numbers).steps()
        if named:
            folded = names.fold(heading)
            rising = max(sum(s > 0 for s in steps), sum(s < 0 for s in steps)) >= 0.9 * len(steps)
            return rising or bool(names.DATE.fullmatch(folded) or names.YEAR.fullmatch(folded))
        if index > 0 or not all(step.is_integer() for step in steps):
            return False
        row_names = self.table.headed and not heading and len(set(numbers)) == len(numbers)
        numbered = self.table.headed and names.ROW_NUMBER.fullmatch(names.fold(heading))
        return row_names or (steps.count(1) >= (0.8 if numbered else 1) * len(steps) > 1)

    def own_scale(self, texts: list[str]) -> Timeline:
        numbers = [numeric_dates.as_number(text) or 0.0 for text in texts]
        return Timeline(texts, numbers)

    def holds_named_parts(self, index: int) -> bool:
        """Quarters, months or days, headed as such."""
        if self.table.wide or not self.is_named(index):
            return False
        texts = self.texts(index)
        return bool(numeric_dates.parts_of_year(texts, "")) or all(
            text.isdecimal() and len(text) <= 2 for text in texts
        )

    def holds_distinct_text(self, index: int) -> bool:
        cells = self.table.columns[index]
        textual = all(kind_of(cell) in (Kind.TEXT, Kind.DATE) for cell in spread(cells, _PROBE))
        return textual and (self.is_named(index) or len(set(cells)) == len(cells))

    def is_even(self, index: int) -> bool:
        timeline = numeric_dates.recognise(self.texts(index))
        return timeline is not None and 0 not in timeline.steps()

    def merit(self, index: int) -> tuple[int, bool, int]:
        """The finest dates are the best, and among equals those headed as time, then the leftmost."""
        trusted = self.is_named(index) or self.holds_dates(index) or self.is_even(index) or index == 0
        distinct = len(set(self.table.columns[index]) - {""})
        nearly_all = 0.8 * len(self.table.columns[index])
        return int(min(distinct, nearly_all)) * trusted, self.is_named(index), -index

    def read(self, index: int) -> Labels:
        labels = self.year_and_part(index) or self.date_and_clock(index)
        assert labels.texts is not None
        if self.options.row_order == "keep":
            labels.timeline = None
        elif labels.timeline is None:
            labels.timeline = self.timeline(index, labels.texts)
            labels.texts = labels.timeline.labels if labels.timeline else labels.texts
        return labels

    def timeline(self, index: int, texts: list[str]) -> Timeline | None:
        heading = "time" if self.table.wide else self.table.headings[index]
        if self.holds_dates(index):
            return from_text(texts, self.options.date_order, self.place)
        if timeline := numeric_dates.recognise(texts, heading):
            if timeline.labels != texts:
                self.warn(
                    "serial_dates",
                    f"{quote(self.table.names[index])} was read as a spreadsheet's day numbers: "
                    f"{texts[0]} is {timeline.labels[0]}. If that is wrong, write the dates out.",
                )
            return timeline
        numeric = self.holds_numeric_dates(index)
        if numeric or (self.is_named(index) and self.holds_counter(index)):
            for row, text in enumerate(texts):
                number = numeric_dates.as_number(text)
                if number is None or (numeric and number < 1000 and "." not in text):
                    raise not_a_date(text, self.place(row))
            return self.own_scale(texts)
        if self.holds_counter(index) or (self.table.wide and numeric_dates.counts_rows(texts)):
            return self.row_numbers(index, texts)
        hint = "" if self.table.wide else ", and set `layout` to wide if each row is a series"
        self.warn(
            "order_unchecked",
            f"Labels such as {quote(texts[0])} were not recognised as dates, so the file's order was kept. "
            f"Check that it runs from oldest to newest{hint}.",
        )
        return None

    def row_numbers(self, index: int, texts: list[str]) -> Timeline | None:
        """Row numbers show a gap, but need not be in time order: R keeps them through a sort."""
        timeline = self.own_scale(texts)
        if all(step > 0 for step in timeline.steps()):
            return timeline
        self.warn(
            "order_unchecked",
            f"The row numbers in {quote(self.table.names[index])} do not rise steadily. The file's order "
            "was kept; check that it runs from oldest to newest.",
        )
        return None

    def date_and_clock(self, index: int) -> Labels:
        texts = self.texts(index)
        if not self.table.wide and index + 1 < len(self.table.columns) and len(set(texts)) < len(texts):
            clocks = self.texts(index + 1)
            if all(_CLOCK.fullmatch(clock) for clock in clocks):
                return Labels(
                    [f"{d} {c}" for d, c in zip(texts, clocks, strict=True)], None, {index, index + 1}
                )
        return Labels(texts, None, {index})

    def year_and_part(self, index: int) -> Labels | None:
        """Years with quarters or months, and perhaps days, in columns of their own."""
        # Tables made for reading give the year only where it changes.
        if not numeric_dates.is_year(numeric_dates.as_number(text_of(self.table.columns[index][0])) or 0):
            return None
        texts = self.texts(index)
        for row in range(1, len(texts)):
            texts[row] = texts[row] or texts[row - 1]
        years = [int(n) for text in texts if (n := numeric_dates.as_number(text)) and n.is_integer()]
        complete = len(years) == len(self.table.columns[index]) and all(map(numeric_dates.is_year, years))
        if self.table.wide or not complete or len(set(years)) == len(years):
            return None
        for other, parts, per_year in sorted(self.part_columns(index), key=lambda found: -found[2]):
            pairs = list(zip(years, parts, strict=True))
            labels = [f"{y}Q{p}" if per_year == 4 else f"{y}-{p:02}" for y, p in pairs]
            timeline = Timeline(labels, [y * per_year + p - 1 for y, p in pairs], per_year)
            step, share = timeline.usual_step()
            if not (self.is_named(other) or (abs(step) in (1, 3) and share >= 0.8)):
                continue
            day = self.day_column() if per_year == 12 else None
            if day is None:
                return Labels(labels, timeline, {index, other})
            stamps = [Stamp("day", y, p, int(d)) for (y, p), d in zip(pairs, self.texts(day), strict=True)]
            labels = [f"{stamp.year}-{stamp.part:02}-{stamp.day:02}" for stamp in stamps]
            return Labels(labels, from_stamps(labels, stamps, self.place), {index, other, day})
        return None

    def part_columns(self, year: int) -> Iterator[tuple[int, list[int], int]]:
        for index, heading in enumerate(self.table.headings):
            nearby = abs(index - year) == 1 or self.is_named(index)
            is_day = names.DAY.fullmatch(names.fold(heading))
            if nearby and not is_day and (found := numeric_dates.parts_of_year(self.texts(index), heading)):
                yield index, *found

    def day_column(self) -> int | None:
        for index, heading in enumerate(self.table.headings):
            if names.DAY.fullmatch(names.fold(heading)) and all(
                text.isdecimal() and len(text) <= 2 for text in self.texts(index)
            ):
                return index
        return None

    def refuse_rivals(self, main: int, others: list[int], timeline: Timeline) -> None:
        """Tables pasted side by side each have their own dates, and those may run the other way."""
        rising = timeline.ticks[-1] > timeline.ticks[0]
        for index in others:
            if self.table.columns[index] == self.table.columns[main]:
                continue
            try:
                steps = from_text(self.filled(index), self.options.date_order, self.place).steps()
            except InvalidFile:
                steps = []
            both = f"{quote(self.table.names[main])} and {quote(self.table.names[index])} both hold dates"
            if steps and all(step < 0 if rising else step > 0 for step in steps):
                raise InvalidFile(
                    f"{both}, running in opposite directions. Pick the dates with `label_column` and "
                    "their series with `column`."
                )
            if any(steps):
                self.warn(
                    "several_date_columns",
                    f"{both}. The first gives every series its labels; `label_column` picks another.",
                )
                return

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(Notice(code=code, message=message))
