"""Many series' answers as CSV, or as LaTeX tables that need no package."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version
from typing import NamedTuple

from pydantic import BaseModel

from app.inference.answers import Problem
from app.inference.escaping import csv_text, latex_text, one_line
from app.inference.formats import as_text
from app.lookup.distributions import Bound
from app.notices import Notice

_LINES_A_PAGE, _LETTERS_A_LINE, _LONGEST_NAME = 32, 24, 200
_UNSAID = {"series", "labels", "column", "format", "plot"}


class Row(NamedTuple):
    name: str
    cells: Mapping[str, object]
    """By heading. For LaTeX they are typeset already."""
    warnings: Sequence[Notice] = ()
    error: Problem | None = None


def release() -> str:
    return f"critval {version('critval')}"


def options_text(request: BaseModel) -> str:
    """Those that the user gave, which with the release settle every number."""
    given = request.model_dump(include=request.model_fields_set - _UNSAID, exclude_none=True)
    return " ".join(
        f"{name}={as_text(name, value)}"
        for name, values in given.items()
        for value in (values if isinstance(values, list) else [values])
    )


def _codes(notices: Sequence[Notice]) -> list[str]:
    return list(dict.fromkeys(notice.code for notice in notices))


def as_csv(rows: Sequence[Row], heads: Sequence[str], request: BaseModel) -> str:
    """One series a line, with every digit."""
    out, made_by = io.StringIO(), [options_text(request), release()]
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["series", *heads, "warnings", "error", "options", "release"])
    for row in rows:
        error = row.error and f"{row.error.code}: {row.error.detail}"
        cells = [row.name, *map(row.cells.get, heads), " ".join(_codes(row.warnings)), error, *made_by]
        writer.writerow(
            csv_text(cell) if isinstance(cell, str) else str(cell).lower() if isinstance(cell, bool) else cell
            for cell in cells
        )
    return out.getvalue()


def latex_p_value(p: float, level: float, bound: Bound | None = None) -> str:
    """Never 0 or 1, and never rounded to the other side of the level."""
    if p < 0.001 <= level:
        return "$<0.001$"
    if p > 0.999 >= level:
        return "$>0.999$"
    texts = (f"{p:.{digits}f}" for digits in range(3, 18))
    shown = next((t for t in texts if 0 < float(t) < 1 and (float(t) <= level) == (p <= level)), None)
    sign = {"at_most": r"\leq ", "at_least": r"\geq ", None: ""}[bound]
    return f"${sign}{shown}$" if shown else "$<0.0001$" if p < 0.5 else "$>0.9999$"


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}..."


def _pages(rows: Sequence[Row]) -> Iterator[list[Row]]:
    """A table does not break across pages, so a long one is cut up."""
    page: list[Row] = []
    lines = 0
    for row in rows:
        own = 1 + len(_shortened(row.name)) // _LETTERS_A_LINE
        if page and lines + own > _LINES_A_PAGE:
            yield page
            page, lines = [], 0
        page.append(row)
        lines += own
    yield page


def _table(rows: Sequence[Row], heads: Sequence[str], caption: str, notes: str) -> Iterator[str]:
    codes = _codes([notice for row in rows for notice in row.warnings])
    wraps = any(len(row.name) > _LETTERS_A_LINE for row in rows)
    first = r"p{0.3\linewidth}" if wraps else "l"
    yield from (r"\begin{table}[htbp]", r"\centering\footnotesize\setlength{\tabcolsep}{3pt}")
    yield from (rf"\caption{{{caption}}}", r"\smallskip", rf"\begin{{tabular}}{{{first}{'r' * len(heads)}}}")
    yield from (r"\hline", " & ".join(["Series", *heads]) + r" \\", r"\hline")
    for row in rows:
        name = r"\raggedright " * wraps + latex_text(_shortened(row.name))
        if marks := sorted(codes.index(code) + 1 for code in _codes(row.warnings)):
            name += f"$^{{{','.join(map(str, marks))}}}$"
        cells = [str(row.cells.get(head, "")) for head in heads]
        if row.error:
            cells = [
                rf"\multicolumn{{{len(heads)}}}{{l}}{{not tested: {latex_text(row.error.title.lower())}}}"
            ]
        yield " & ".join([name, *cells]) + r" \\"
    if codes:
        listed = (f"$^{{{mark}}}${code.replace('_', ' ')}" for mark, code in enumerate(codes, 1))
        notes += f" Warnings: {'; '.join(listed)}."
    yield from (r"\hline", r"\end{tabular}", r"\par\smallskip")
    yield from (rf"\parbox{{\linewidth}}{{\emph{{Notes.}} {notes}}}", r"\end{table}")


def as_latex(
    rows: Sequence[Row],
    heads: Sequence[str],
    caption: str,
    method: str,
    request: BaseModel,
    shared: Sequence[Notice],
) -> str:
    """Warnings and errors come first in full, as comments. Those `shared` by all rows mark none of them."""
    rows = [row._replace(warnings=[own for own in row.warnings if own not in shared]) for row in rows]
    comments = [f"Warning: {notice.message}" for notice in shared]
    for row in rows:
        comments += [f"Warning: {_shortened(row.name)}: {notice.message}" for notice in row.warnings]
        comments += [f"Error: {_shortened(row.name)}: {row.error.detail}"] if row.error else []
    options = _shortened(options_text(request))
    notes = f"{method} Computed by {release()}" + (f" with {latex_text(options)}." if options else ".")
    lines = [f"% {one_line(comment)}" for comment in comments]
    for number, page in enumerate(_pages(rows)):
        lines += [r"\clearpage"] * (number > 0)
        lines += _table(page, heads, caption + " (continued)" * (number > 0), notes)
    return "\n".join([*lines, ""])
