"""Answers as text for a terminal. A user's text is shown, never interpreted.

Warnings go to standard error, and come first, so that the table and the conclusions do not scroll away.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Protocol, TypeVar

import typer
from pydantic import BaseModel

from app.cli.layout import print_prose, print_table
from app.cli.streams import say
from app.render.details import detail_text
from app.render.p_values import TERMINAL, p_value_text
from app.render.pivot import Pivot, as_text, row_settings
from app.runtime.notices import Notice
from app.schemas.answers import Finding, Problem, PValue, Result
from app.schemas.requests import Formatted

_FEW_SERIES = 6
"""With more than this, the conclusions would push the table off the screen, so it comes after them."""
_LONGEST_DETAIL = 4


class _Concluded(Protocol):
    conclusion: str
    findings: list[Finding]
    warnings: list[Notice]


R_co = TypeVar("R_co", bound=_Concluded, covariant=True)


class _Item(Protocol[R_co]):
    """One series of a batch or of a report."""

    name: str
    error: Problem | None

    @property
    def result(self) -> R_co | None: ...


def wants_json(query: Formatted, as_json: bool) -> bool:
    """The routes' default format is JSON, but a command prints text unless a format is named."""
    return as_json or (query.format == "json" and "format" in query.model_fields_set)


def print_json(answer: BaseModel) -> None:
    """It is all ASCII, so that no terminal or code page can misread it."""
    typer.echo(answer.model_dump_json(indent=2, ensure_ascii=True))


def print_file(text: str) -> None:
    """CSV and LaTeX are for a file, and so are UTF-8 whatever the terminal's encoding."""
    typer.echo(text.encode(), nl=False)


def print_notices(notices: Iterable[Notice], about: str = "") -> None:
    for notice in dict.fromkeys(notices):
        print_prose(f"Warning: {about}{notice.message}", err=True)


def _setting(name: str, value: object) -> str:
    return f"{100 * value:g}%" if name == "level" and isinstance(value, float) else as_text(name, value)


def _aligned(value: float) -> str:
    return f"{value:.3f}" if abs(value) >= 0.01 else f"{value:.3g}"


def print_critical_values(table: Pivot) -> None:
    """Across the levels there is room for each value's standard error."""
    by_level, labels = table.across == "level", table.varying()
    if constant := table.constant():
        print_prose(", ".join(f"{name}={_setting(name, value)}" for name, value in constant.items()))
    heads = [_setting(table.across, head) for head in table.heads]
    rows = [
        [_setting(name, line.labels[name]) for name in labels]
        + [
            f"{own.value:.5g} ({own.standard_error:.2g})" if by_level else _aligned(own.value)
            for own in line.values
        ]
        for line in table.lines
    ]
    rows += [
        [name, *[""] * (len(labels) - 1), *(as_text(name, value) for value in values)]
        for name, values in table.by_column.items()
    ]
    heads = [f"{head} (s.e.)" if by_level else f"{table.across}={head}" for head in heads]
    print_table([*labels, *heads], rows, keys=len(labels))


def print_p_value(answer: PValue) -> None:
    print_notices(answer.warnings)
    cells = {name: text for name, value in row_settings(answer).items() if (text := as_text(name, value))}
    cells["statistic"] = f"{answer.statistic:g}"
    cells["p-value"] = p_value_text(TERMINAL, answer.p_value, answer.p_value_bound)
    print_table([*cells, "s.e."], [[*cells.values(), f"{answer.standard_error:.2g}"]], keys=0)


def result_cells(result: Result) -> dict[str, str]:
    level = result.level
    critical = next(entry.value for entry in result.critical_values if entry.level == level)
    cells = {
        "n": str(result.n),
        "statistic": f"{result.statistic:.5g}",
        f"{100 * level:g}% value": f"{critical:.5g}",
        "p-value": p_value_text(TERMINAL, result.p_value, result.p_value_bound, level),
        "reject": "yes" if result.reject else "no",
        "method": result.source.method,
    }
    for name, value in {
        "lags": result.lags,
        **dict(result.details),
        "gaussian_p_value": result.gaussian_p_value,
    }.items():
        if isinstance(value, float):
            cells[name] = (
                p_value_text(TERMINAL, value, level=level) if name.endswith("p_value") else f"{value:.4g}"
            )
        elif isinstance(value, list):
            if len(value) <= _LONGEST_DETAIL or not isinstance(value[0], float):
                cells[name] = detail_text(value, 4) or "none"
        elif value is not None:
            cells[name] = str(value)
    return cells


def print_remarks(
    items: Sequence[_Item[_Concluded]],
    shared: Sequence[Notice],
    findings: bool,
    kind: str = "series",
    named: bool = True,
) -> None:
    """A warning that several series have is printed once, with their names."""
    print_notices(shared)
    warned: dict[Notice, list[str]] = {}
    results = {item.name: item.result for item in items if item.result}
    for name, result in results.items():
        for finding in result.findings if findings else ():
            print_prose(f"Finding: {f'{name}: ' if named else ''}{finding.message}", err=True)
        for notice in dict.fromkeys(result.warnings):
            if notice not in shared:
                warned.setdefault(notice, []).append(name)
    for notice, names in warned.items():
        print_notices([notice], f"{', '.join(names)}: " if named else "")
    if not findings and (count := sum(bool(result.findings) for result in results.values())):
        which = f"{count} of the {kind}" if len(items) > 1 else "the series"
        print_prose(
            f"Note: --findings lists the outliers, autocorrelation or uneven shocks in {which}.", err=True
        )


def print_series(
    items: Sequence[_Item[R_co]],
    cells: Callable[[R_co], Mapping[str, str]],
    conclude_many: bool,
    key: str = "series",
) -> None:
    """Print a row for each series, and its conclusion or the reason why it was not tested."""
    rows = [cells(item.result) if item.result else {} for item in items]
    heads, few = list(dict.fromkeys(head for row in rows for head in row)), len(items) <= _FEW_SERIES

    def table() -> None:
        lines = (
            [item.name, *(row.get(h, "-") for h in heads)] for item, row in zip(items, rows, strict=True)
        )
        print_table([key, *heads], lines)

    if few and heads:
        table()
    for item in items:
        if item.error:
            say("")
            print_prose(f"{item.name} was not tested ({item.error.code}): {item.error.detail}")
        elif item.result and (few or conclude_many):
            say("")
            print_prose(f"{item.name}: {item.result.conclusion}")
    if not few and heads:
        say("")
        table()


def exit_if_any_failed(items: Sequence[_Item[_Concluded]]) -> None:
    if any(item.error for item in items):
        raise typer.Exit(1)
