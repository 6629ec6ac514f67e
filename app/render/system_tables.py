"""A test on several series as LaTeX: a table of its statistics, and one of the relations that it found."""

from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from app.families.base.family import AnyFamily
from app.families.base.relations import left_unsaid
from app.render.escaping import latex_prose
from app.render.latex_layout import PAGE_POINTS, Text, breakable, latex_number
from app.render.p_values import LATEX, p_value_text
from app.render.series_tables import (
    STARS_NOTE,
    SeriesRow,
    as_latex,
    footnotes,
    latex_comments,
    made_by,
    series_row,
    source_notes,
    starred,
)
from app.render.systems import bounds, only_system, relations, settled, statistics
from app.schemas.answers import Results, SystemResult
from app.schemas.requests import Formatted

Lines = Mapping[str, Mapping[str, object]]
"""Cells by heading, for each of a result's statistics or terms."""

_LONGEST_NAME, _RELATIONS_ACROSS = 60, 4
_IN_NOTE = {"relation_not_shown"}
"""The warnings that a table's note gives anyway."""
_TRANSFORMS = {"log": "logarithms", "diff": "first differences", "log-diff": "differences of logarithms"}
_SYMBOLS = {"F, all levels": "$F$", "t, dependent": "$t$", "F, regressors": "$F_x$"}
_BOUNDS_NOTE = (
    r"$F$ tests all the lagged levels, $t$ the dependent series', and $F_x$ the regressors'. A long-run "
    r"relation needs all three to reject. $I(0)$ and $I(1)$ are the {level:g}\% bounds under Gaussian errors."
)


def _users(text: str) -> str:
    return breakable(text if len(text) <= _LONGEST_NAME else f"{text[:_LONGEST_NAME]}...", PAGE_POINTS / 3)


def _symbol(name: str, result: SystemResult) -> str:
    if not (rank := name.removeprefix("rank ")).isdecimal():
        return _SYMBOLS.get(name, "")
    return f"$r = {rank}$" if rank == "0" or result.parameters["form"] == "max" else rf"$r \leq {rank}$"


def _tests(result: SystemResult, in_full: bool) -> Lines:
    """A panel's table has no room for the eigenvalues, or for a critical value beside the bounds."""
    lines, eigenvalues = {}, iter(getattr(result.details, "eigenvalues", ()) if in_full else ())
    for name, own in statistics(result).items():
        eigenvalue = next(eigenvalues, None)
        cells = {} if eigenvalue is None else {"Eigenvalue": latex_number(eigenvalue)}
        cells["Statistic"] = starred(latex_number(own.statistic), own.p_value)
        cells |= {f"${order}$": latex_number(value, 2) for order, value in bounds(own).items()}
        if not bounds(own) or (in_full and result.source.method == "bootstrap"):
            cells[rf"{100 * result.level:g}\% value"] = latex_number(own.critical_value)
        cells["$p$-value"] = p_value_text(LATEX, own.p_value, own.p_value_bound, result.level)
        lines[_symbol(name, result)] = cells
    return lines


def _settled(result: SystemResult) -> dict[str, object]:
    heads = {"n": "$n$", "break after": "Break"}
    return {
        heads.get(name, name.capitalize()): own if own.isdecimal() else Text(own[:_LONGEST_NAME])
        for name, own in settled(result).items()
    }


def _coefficient(value: float | None) -> str:
    if value is None:
        return ""
    mantissa, _, exponent = f"{value:#.4g}".partition("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa.rstrip('.')}$"


def _heads(rows: Sequence[SeriesRow]) -> list[str]:
    return max((list(row.cells) for row in rows), key=len, default=[]) or ["Result"]


def _by_line(row: SeriesRow, lines: Sequence[Mapping[str, object]]) -> list[SeriesRow]:
    """The first line has the group's name and what the lines share."""
    first, *others = lines
    return [row._replace(cells={**row.cells, **first}), *(SeriesRow("", own) for own in others)]


def _rows_of_tests(row: SeriesRow, result: SystemResult, alone: bool, methods: bool) -> list[SeriesRow]:
    tests = _tests(result, alone)
    if "" in tests:
        lines = [dict(tests[""])]
    elif alone:
        first, *others = (SeriesRow("", own, typeset_name=name) for name, own in tests.items())
        return [first._replace(sample=row.sample), *others]
    else:
        lines = [{"Test": name, **own} for name, own in tests.items()]
    lines[0] |= {"Method": result.source.method} if methods else {}
    return _by_line(row._replace(name=result.names[0], warnings=()) if alone else row, lines)


def _about(family: AnyFamily, results: Sequence[SystemResult], alone: bool) -> Iterator[str]:
    """Sentences on the series, the model and the table's symbols."""
    first, details = results[0], dict(results[0].details)
    dependent, *others = map(_users, first.names)
    if all(own.names == first.names for own in results):
        roles = "The series are {}, {}." if "rank" in details else "The regression is of {} on {}."
        yield roles.format(dependent, ", ".join(others))
    if "rank" in details:
        yield f"Observations: {first.n:,}. Lagged differences: {first.lags}." if alone else ""
        yield "$r$ is the cointegrating rank under the null hypothesis."
        return
    yield latex_prose(f"The null hypothesis is that t{family.null_hypothesis[1:]}")
    if "orders" in details:
        yield f"The model is ARDL({settled(first)['orders']}), on {first.n:,} observations." if alone else ""
        yield _BOUNDS_NOTE.format(level=100 * first.level)
        if any(own.source.method != "bootstrap" for own in results):
            yield "Without a bootstrap, the $p$-value is that of the $I(1)$ bound."


def _note(family: AnyFamily, results: Sequence[SystemResult], alone: bool, request: Formatted) -> str:
    several = any(len(statistics(own)) > 1 for own in results)
    words = [
        *(_about(family, results, alone) if results else ()),
        STARS_NOTE,
        *source_notes([own.source for own in results], " for the first test" if several else ""),
        latex_prose(f"Source: {family.citation}."),
        made_by(request),
    ]
    return " ".join(filter(None, words))


def _relation_note(result: SystemResult, request: Formatted) -> str:
    free = left_unsaid(result.parameters.get("case", 0))
    if hasattr(result.details, "rank"):
        words = f"Each vector weights the series so that their sum is stationary{free}."
    else:
        words = f"In the long run {_users(result.names[0])} equals the weighted sum of these terms{free}."
    if transform := getattr(request, "transform", None):
        words += f" Every series is in {_TRANSFORMS[transform]}."
    trended = any("trend" in own for own in relations(result).values())
    return words + (" The trend counts the observations from 1." if trended else "")


def _relation_tables(
    family: AnyFamily, found: Mapping[str, SystemResult], alone: bool, request: Formatted
) -> Iterator[str]:
    """Many vectors take several tables."""
    columns = list(dict.fromkeys(head for own in found.values() for head in relations(own)))
    for start in range(0, len(columns), _RELATIONS_ACROSS):
        heads, rows = columns[start : start + _RELATIONS_ACROSS], []
        for group, result in found.items():
            shown = {head: own for head, own in relations(result).items() if head in heads}
            for at, term in enumerate(next(iter(shown.values()), ())):
                cells = {head: _coefficient(own[term]) for head, own in shown.items()}
                in_panel = SeriesRow("" if at else group, {"Term": Text(term[:_LONGEST_NAME]), **cells})
                rows.append(SeriesRow(term[:_LONGEST_NAME], cells) if alone else in_panel)
        caption = latex_prose(f"{family.title}: the long-run coefficients")
        note = _relation_note(next(own for own in found.values() if relations(own)), request)
        yield as_latex(rows, _heads(rows), caption, note, "Term" if alone else "Group")


def system_latex(family: AnyFamily, answer: Results, request: Formatted) -> str:
    found = {own.name: cast(SystemResult, own.result) for own in answer.results if own.result}
    alone, methods = only_system(answer) is not None, len({own.source.method for own in found.values()}) > 1
    plain = [
        series_row(own.name, found.get(own.name), own.error, _settled, answer.warnings)
        for own in answer.results
    ]
    noted = [
        row._replace(warnings=[own for own in row.warnings if own.code not in _IN_NOTE]) for row in plain
    ]
    rows = []
    for row in noted:
        rows += _rows_of_tests(row, found[row.name], alone, methods) if row.name in found else [row]
    key = "Group" if not alone else "Test" if rows[0].typeset_name else "Dependent"
    note = _note(family, list(found.values()), alone, request)
    if alone:  # a footnote's mark on "r = 0" would read as a power
        note = " ".join([note, *(breakable(own, PAGE_POINTS / 3) for own in footnotes(noted))])
    tests = as_latex(rows, _heads(rows), latex_prose(family.title), note, key)
    return latex_comments(plain, answer.warnings) + "".join(
        [tests, *_relation_tables(family, found, alone, request)]
    )
