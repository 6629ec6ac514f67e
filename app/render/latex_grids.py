"""Grids as LaTeX: a bare `tabular` for a document to include, or whole tables that fit the page."""

import math
from collections.abc import Iterator, Sequence

from app.families.base.family import AnyFamily
from app.families.base.scales import LogScale
from app.render.escaping import latex_prose
from app.render.latex_layout import (
    BETWEEN_COLUMNS,
    LINES_A_PAGE,
    PAGE_POINTS,
    first_sentence,
    floating_table,
    latex_number,
    prose_lines,
    typeset_width,
)
from app.render.pivot import Line, Pivot, Settings, as_text
from app.schemas.allowed import listed
from app.schemas.answers import RELEASE, Grid
from app.store.table import CUSTOM

_NAMES = {"delta": r"$\delta$", "k_max": r"$k_{\max}$", **{name: f"${name}$" for name in "bckmn"}}
_MOST_VERSIONS = 4


def _name(name: str) -> str:
    return _NAMES.get(name, name.replace("_", r"\_"))


def _value(name: str, value: object) -> str:
    if name == "level" and isinstance(value, float):
        return rf"{100 * value:g}\%"
    text = as_text(name, value)
    return r"$\infty$" if (name, text) == ("n", "limit") else text.replace("_", r"\_")


def _digits(grid: Grid) -> int:
    """Three decimals, or more where a user's own statistic is so small that they would say too little."""
    sizes = [abs(entry.value) for row in grid.rows for entry in row.critical_values]
    small = grid.family.startswith(CUSTOM) and max(sizes) < 1
    return 5 if small and max(sizes) < 0.1 else 4 if small else 3


def _rounded(name: str, value: object) -> str:
    """A computed setting, such as a constant, needs no more than five digits on a page."""
    return _value(name, float(f"{value:.5g}") if isinstance(value, float) else value)


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _has_both_tails(grid: Grid) -> bool:
    return any(row.tail != grid.tail for row in grid.rows)


def bare_tabular(grid: Grid, table: Pivot) -> str:
    """Warnings come first, as comments."""
    names = [
        name for name in table.lines[0].labels if any(as_text(name, own.labels[name]) for own in table.lines)
    ]
    across, digits = table.across, _digits(grid)
    heads = [_value(across, head) for head in table.heads]
    tails = "both tails" if _has_both_tails(grid) else f"{grid.tail} tail"
    lines = [f"% Critical values of {grid.family}, {tails}, from critval"]
    lines += [f"% Warning: {notice.message}" for notice in grid.warnings]
    lines += [rf"\begin{{tabular}}{{{'l' * len(names)}{'r' * len(heads)}}}", r"\hline"]
    heads = heads if across == "level" else [f"{_name(across)} = {head}" for head in heads]
    lines += [_row([*map(_name, names), *heads]), r"\hline"]
    for labels, values, _ in table.lines:
        numbers = (latex_number(entry.value, digits) for entry in values)
        lines.append(_row([*(_value(name, labels[name]) for name in names), *numbers]))
    return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])


def _upwards(error: float) -> str:
    """A bound, rounded up to two digits."""
    unit = 10.0 ** (math.floor(math.log10(error)) - 1)
    decimals = max(6, -math.floor(math.log10(unit) + 1e-9))
    return f"{math.ceil(error / unit - 1e-9) * unit:.{decimals}f}".rstrip("0").rstrip(".")


def _note(family: AnyFamily, grid: Grid, constant: Settings) -> str:
    side = f"{'below' if grid.tail == 'left' else 'above'} the critical value"
    if _has_both_tails(grid):
        side = "below the critical value for $t$, and above it otherwise"
    words = [
        latex_prose(f"Source: {family.citation}. The null hypothesis is that t{family.null_hypothesis[1:]}"),
        f"It is rejected when the statistic is {side}.",
    ]
    if settings := [f"{_name(name)}~=~{_rounded(name, value)}" for name, value in constant.items()]:
        words.append(f"Throughout, {listed(settings, 'and')}.")
    entries = [entry for row in grid.rows for entry in row.critical_values if entry.standard_error]
    if sources := [row.source for row in grid.rows if row.source.table_version]:
        versions = list(dict.fromkeys(source.table_version or "" for source in sources))
        named = f"{'tables' if versions[1:] else 'table'} {listed(versions, 'and')}"
        error = _upwards(max((entry.standard_error for entry in entries), default=1e-6))
        if isinstance(family.scale, LogScale) and entries and all(entry.value > 0 for entry in entries):
            error = _upwards(max(100 * e.standard_error / e.value for e in entries)) + r"\% of the value"
        words.append(
            f"The values are from critval {RELEASE} "
            f"({named if len(versions) <= _MOST_VERSIONS else f'{len(versions)} tables'}), by interpolation "
            f"between simulations of at least {min(source.replications or 0 for source in sources):,} "
            f"replications each. Their Monte Carlo standard errors are at most {error}."
        )
    if len(sources) < len(grid.rows):
        words.append("The limit is exactly standard normal.")
    notices = (notice for notice in grid.warnings if notice.code != "mixed_tails")
    words += dict.fromkeys(latex_prose(first_sentence(notice.message)) for notice in notices)
    return " ".join(words)


def _even_parts(count: int, most: int, unit: int = 1) -> list[range]:
    """Cut `count` things into the fewest parts of at most `most`, in multiples of `unit` if one fits."""
    unit = unit if unit <= most else 1
    size = unit * math.ceil(count / unit / math.ceil(count / (most - most % unit)))
    return [range(start, min(start + size, count)) for start in range(0, count, size)]


def _tabular(
    table: Pivot, names: list[str], lines: Sequence[Line], columns: range, digits: int
) -> Iterator[str]:
    """A label that repeats the one above it is left blank, and a little space sets each panel apart."""
    across, indent = table.across, [""] * len(names)
    yield rf"\begin{{tabular}}{{{'l' * len(names)}{'r' * len(columns)}}}"
    yield r"\hline"
    title = "Significance level" if across == "level" and len(columns) > 2 else _name(across)
    yield _row([*indent, rf"\multicolumn{{{len(columns)}}}{{c}}{{{title}}}"])
    yield rf"\cline{{{len(names) + 1}-{len(names) + len(columns)}}}"
    yield _row([*map(_name, names), *(_rounded(across, table.heads[index]) for index in columns)])
    yield r"\hline"
    above: list[str] = []
    for line in lines:
        labels = [_rounded(name, line.labels.get(name)) for name in names]
        same = next((i for i, pair in enumerate(zip(labels, above, strict=False)) if pair[0] != pair[1]), 0)
        if above and not same and len(names) > 1 and labels[1] != above[1]:
            yield r"\noalign{\vskip 2pt}"
        numbers = (latex_number(line.values[index].value, digits) for index in columns)
        yield _row([*indent[:same], *labels[same:], *numbers])
        above = labels
    yield r"\hline"
    for name, values in table.by_column.items():
        yield _row([_name(name), *indent[1:], *(_rounded(name, values[index]) for index in columns)])
    yield from [r"\hline", r"\end{tabular}"] if table.by_column else [r"\end{tabular}"]


def floating_tables(family: AnyFamily, grid: Grid, table: Pivot) -> str:
    """Settings that never change go into the note. A table too wide or too long is continued in another."""
    lines, first, names = table.lines, table.lines[0].labels, table.varying()
    note = _note(family, grid, table.constant())
    values = [entry.value for line in lines for entry in line.values]
    digits = _digits(grid) if max(map(abs, values)) < 100 else 2
    cells = [latex_number(value, digits) for value in values]
    cells += [_rounded(table.across, head) for head in table.heads]
    cells += [_rounded(name, value) for name, own in table.by_column.items() for value in own]
    room = PAGE_POINTS - sum(
        BETWEEN_COLUMNS
        + max(map(typeset_width, {_name(name), *(_rounded(name, own.labels[name]) for own in lines)}))
        for name in names
    )
    across = max(1, int(room / (BETWEEN_COLUMNS + max(map(typeset_width, set(cells))))))
    panel = sum(line.labels[names[0]] == first[names[0]] for line in lines)
    # The space after a panel takes a fifth of a line.
    down = int(
        (LINES_A_PAGE - prose_lines(note) - len(table.by_column)) / (1 + 0.2 / panel if panel > 1 else 1)
    )
    caption = latex_prose(f"{family.title}: critical values")
    parts = [
        (lines[rows.start : rows.stop], columns)
        for columns in _even_parts(len(table.heads), across)
        for rows in _even_parts(len(lines), max(down, 5), panel)
    ]
    out = [
        text
        for number, (own, columns) in enumerate(parts)
        for text in floating_table(caption, _tabular(table, names, own, columns, digits), note, number)
    ]
    return "\n".join([*(f"% Warning: {notice.message}" for notice in grid.warnings), *out, ""])
