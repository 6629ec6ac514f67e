"""Fitting a LaTeX table and its note to the page, with no package to measure it."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from app.render.escaping import latex_text, latex_width, one_line

PAGE_POINTS = 345
"""The line of the article class, which is about the narrowest in use."""
LINES_A_PAGE = 38
"""The rows and the lines of the note together. With a caption and a head they fill a page at 12 points."""
BETWEEN_COLUMNS = 6
_MATH_POINTS = {**dict.fromkeys("0123456789*", 4.5), ".": 2.5, "-": 7.0, "<": 11.0}
"""Widths in a typeset cell, with 5% to spare for larger type. Any command counts as a relation, like <."""
_MOST_LINES = 10
_LEAST_POINTS = 46
"""A column of text has room for at least one character of another script, set as its code point."""


class Text(NamedTuple):
    """A cell of a user's text, which may wrap. Any other cell is typeset already, and stays on one line."""

    plain: str
    after: str = ""
    """Typeset marks that follow it."""


def typeset_width(cell: object) -> float:
    if isinstance(cell, Text):
        return latex_width(cell.plain) + typeset_width(cell.after)
    text = re.sub(r"\\[a-z]+ ?|[<>]", "<", str(cell).replace(r"\phantom", ""))
    return sum(_MATH_POINTS.get(own) or latex_width(own) for own in re.sub(r"[$^{}\\]", "", text))


def breakable(text: str, points: float) -> str:
    """Typeset text so that it can break anywhere within a word too wide for a line."""
    words = one_line(text).split(" ")
    return " ".join(
        latex_text(word) if latex_width(word) <= points else r"\allowbreak{}".join(map(latex_text, word))
        for word in words
    )


class LatexColumn(NamedTuple):
    points: float
    wraps: bool = False

    def spec(self, first: bool) -> str:
        return rf"p{{{self.points / PAGE_POINTS:.3f}\linewidth}}" if self.wraps else "l" if first else "r"

    def _fitting(self, text: str) -> str:
        """Cut short where it would take too many lines."""
        room = _MOST_LINES * self.points
        kept = next((end for end in range(len(text), 0, -8) if latex_width(text[:end]) <= room), 1)
        return text if kept >= len(text) else f"{text[:kept]}..."

    def lines(self, cell: object) -> int:
        """Lines are seldom full, so each counts for two thirds."""
        if not (self.wraps and isinstance(cell, Text)):
            return 1
        return max(1, math.ceil(1.5 * latex_width(self._fitting(cell.plain)) / self.points - 0.5))

    def typeset(self, cell: object) -> str:
        if not isinstance(cell, Text):
            return str(cell)
        if not self.wraps:
            return latex_text(cell.plain) + cell.after
        text = breakable(self._fitting(cell.plain), self.points - typeset_width(cell.after))
        return rf"\raggedright {text}{cell.after}"


def columns_for(rows: Sequence[Sequence[object]]) -> list[LatexColumn]:
    """The columns of text share what the others leave of the line. One that needs less keeps its width."""
    cells = list(zip(*rows, strict=True))
    columns = [LatexColumn(max(map(typeset_width, own))) for own in cells]
    texts = [index for index, own in enumerate(cells) if any(isinstance(cell, Text) for cell in own)]
    left: float = PAGE_POINTS - BETWEEN_COLUMNS * len(columns)
    left -= sum(column.points for index, column in enumerate(columns) if index not in texts)
    for done, index in enumerate(sorted(texts, key=lambda index: columns[index].points)):
        share = max(left / (len(texts) - done), _LEAST_POINTS)
        if columns[index].points > share:
            columns[index] = LatexColumn(share, wraps=True)
        left -= columns[index].points
    return columns


def latex_number(value: float, digits: int = 3) -> str:
    if value == 0 or 10.0 ** (1 - digits) <= abs(value):
        return f"${value:.{digits}f}$"
    mantissa, exponent = f"{value:.2e}".split("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$"


def first_sentence(message: str) -> str:
    """A warning's first sentence says what is the matter, and the rest is advice, which a paper omits."""
    return re.split(r"(?<=\.) (?=[A-Z])", message, maxsplit=1)[0]


def prose_lines(typeset: str) -> int:
    """About how many lines a note takes."""
    return math.ceil(typeset_width(typeset.replace(r"\allowbreak{}", "")) / PAGE_POINTS)


def floating_table(caption: str, tabular: Iterable[str], note: str, part: int = 0) -> Iterator[str]:
    """A `table` that needs no package. A later `part` continues the one before it, under the same number."""
    if part and not part % 8:  # LaTeX holds few floats at once
        yield r"\clearpage"
    yield from (r"\begin{table}[!htbp]", r"\centering\footnotesize\setlength{\tabcolsep}{3pt}")
    if part:
        yield r"\addtocounter{table}{-1}"
    yield from (rf"\caption{{{caption}{' (continued)' if part else ''}}}", r"\smallskip")
    yield from (
        rf"\noalign{{\vskip 1pt}}{own}\noalign{{\vskip 2pt}}"
        if own.startswith((r"\hline", r"\cline"))
        else own
        for own in tabular
    )
    yield from (r"\par\smallskip", rf"\parbox{{\linewidth}}{{\sloppy\emph{{Notes.}} {note}}}", r"\end{table}")
