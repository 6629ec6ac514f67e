"""Measures how often the default tests really reject, and writes the page named on the command line."""

import math

from app.verify.checks import markdown_table
from docs.programs.cells import Cells, read_arguments
from docs.programs.size.figures import COMPARED, POWER, SIZE, Figures
from docs.programs.size.sections import sections
from docs.programs.size.summary import Summary
from docs.programs.size.system_sections import HEADING, system_sections

MOST_COLUMNS = 7

OPENING = """# Real rejection rates

This page shows how often each test, with its default options, is right on simulated series. Its size is the
share of true null hypotheses that it rejects at the 5% level, which should be near 0.05. Its power is the
share of false ones that it rejects. Do not rely on a test where its figure is in bold.
"""
METHOD = f"""## Method

`make evidence` writes this page from [power experiments](power.md).
A series is the running sum of its errors, unless a root or a δ is given. A size comes from {SIZE[0]:,}
series (standard error {math.sqrt(0.05 * 0.95 / SIZE[0]):.3f} at 0.05) with {SIZE[1]} draws each in place of
499. Fewer draws leave the level as it is, and lower power a little. A power in brackets comes from {POWER[0]}
series with {POWER[1]} draws (standard error up to 0.03), and one beside the table's from {COMPARED[0]:,} with
{COMPARED[1]}. Cells share their shocks, and so much of their noise.
GARCH is (0.05, 0.15, 0.8), and an outlier is added to one value in the middle 80%.
"""


def tables(section):
    """A wide one is cut into several of about one width."""
    width = math.ceil(len(section.heads) / math.ceil(len(section.heads) / MOST_COLUMNS))
    for first in range(0, len(section.heads), width):
        part = slice(first, first + width)
        rows = [
            [*(f"{label:g}" if isinstance(label, float) else str(label) for label in labels)]
            + [figure() for figure in figures[part]]
            for labels, figures in section.rows
        ]
        yield markdown_table(section.label_heads + section.heads[part], rows)


def text_of(page):
    return [part for section in page for part in (section.text, *(tables(section) if section.rows else ()))]


def main():
    alone = ("--several-series", "measure and rewrite only the section on several series")
    arguments, cells = read_arguments(__doc__, [alone]), Cells()
    systems = system_sections(cells)
    if arguments.several_series:
        if cells.measure(arguments):
            earlier = arguments.page.read_text().partition(f"\n{HEADING}")[0]
            arguments.page.write_text("\n".join([earlier, *text_of(systems)]))
        return
    page, summary = sections(Figures(cells)), Summary(Figures(cells))
    if cells.measure(arguments):
        summary.draw(chart := arguments.page.with_suffix(".png"))
        parts = [OPENING, summary.text(chart), METHOD, *text_of(page), *text_of(systems)]
        arguments.page.write_text("\n".join(parts))


if __name__ == "__main__":
    main()
