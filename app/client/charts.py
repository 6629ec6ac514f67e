"""Charts of the routes' answers. Each function takes the JSON as dicts, and returns a matplotlib Figure.

A test or a report must have been asked with `plot=true`. pyplot is left alone until a chart's `show()`.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from .display import percent, shortened, value_text
from .drawing import (
    BELOW,
    BLUE,
    COLOURS,
    DASHES,
    GREEN,
    GREY,
    LITERAL,
    RED,
    add_panels,
    draw_null,
    draw_series,
    legend_above,
    new_figure,
    p_words,
    plot_of,
    probability_axis,
    verdict_words,
)
from .errors import Error
from .system_charts import draw_gap, system_chart
from .wording import (
    Json,
    assignments,
    critical_value,
    settings,
    varying,
    with_values,
)

MOST_PANELS = 12
_MOST_LEGEND_ENTRIES = 28


def result_chart(result: Json, name: str = "series") -> Figure:
    """One test's result: the series with its trend, and the statistic against its null distribution."""
    if "names" in result:
        return system_chart(result, name)
    title = f"{result['family']} test of {shortened(name, 70)}\n"
    title += f"Null hypothesis: {result['null_hypothesis']} It is {verdict_words(result)}."
    figure = new_figure(title, 10, 4.2)
    series, null = add_panels(figure, 1, 2, width_ratios=(3, 2))
    draw_series(series, result, 70)
    legend_above(series)
    draw_null(null, result, plot_of(result)["null_quantiles"], result["level"], critical_value(result))
    return figure


def report_chart(report: Json, name: str = "series") -> Figure:
    """One report: the series with its trend, and the p-values of its tests for a unit root."""
    figure = new_figure(f"{shortened(name, 70)}\n{verdict_words(report)}", 10, 4.2)
    series, tests = add_panels(figure, 1, 2, width_ratios=(5, 2))
    draw_series(series, report, 70)
    legend_above(series)
    rows: list[tuple[str, float, str | None, bool]] = []
    for on, field in (("level", "p_value"), ("difference", "difference_p_value")):
        rows.append((f"{on}, jointly", report[field], report[f"{field}_bound"], True))
        joint = (own for own in report["tests"] if own["joint"] and own["on"] == on)
        rows += [(own["family"], own["p_value"], own["p_value_bound"], False) for own in joint]
    tests.set_yticks(range(len(rows)), [row[0] for row in rows])
    for at, ((_, p, bound, is_joint), tick) in enumerate(zip(rows, tests.get_yticklabels(), strict=True)):
        marker = {"at_most": "<", "at_least": ">"}.get(bound or "", "o")
        tests.plot([p], [at], marker, color=BLUE if is_joint else GREY, markersize=8 if is_joint else 5)
        tick.set_fontweight("bold" if is_joint else "normal")
    probability_axis(tests, "x", [report["level"] / 5, *(row[1] for row in rows)])
    label = f"rejected at {percent(report['level'])}"
    tests.axvspan(tests.get_xlim()[0], report["level"], color=RED, alpha=0.13, linewidth=0, label=label)
    tests.set_xticks([own for own in tests.get_xticks() if math.log10(own).is_integer()])
    tests.set(xlabel="p-value for a unit root", ylim=(len(rows) - 0.5, -0.5))
    legend_above(tests)
    return figure


def results_chart(answer: Json) -> Figure:
    """The answer of `batch`, `file` or the report: a panel for each of its first twelve results.

    An answer with one result gets that result's whole chart.
    """
    items = [item for item in answer["results"] if item["result"]]
    if not items:
        raise Error("No series has a result, so there is nothing to chart.")
    first, shown = items[0]["result"], items[:MOST_PANELS]
    if len(answer["results"]) == 1:
        return (report_chart if "order" in first else result_chart)(first, items[0]["name"])
    title = "Order of integration, and the p-value for a unit root in the level"
    if "order" not in first:
        title = f"{first['family']} test. Null hypothesis: {first['null_hypothesis']}"
    if len(shown) < len(answer["results"]):
        what = "groups" if "names" in first else "series"
        title += f"\n{len(shown)} of {len(answer['results']):,} {what} are shown."
    columns = min(len(shown), 2 if len(shown) <= 6 else 3)
    rows = math.ceil(len(shown) / columns)
    figure = new_figure(title, 12 if columns == 3 else 10, 0.9 + 2.3 * rows)
    handles: dict[str, Any] = {}
    for axes, item in zip(add_panels(figure, rows, columns, len(shown)), shown, strict=True):
        (draw_gap if "names" in first else draw_series)(axes, item["result"], 55 if columns < 3 else 42)
        words = f"{shortened(item['name'])}\n{shortened(verdict_words(item['result']), 55)}"
        axes.set_title(words, loc="left", fontsize=9, **LITERAL)
        handles |= {label: line for line, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(handles.values(), list(handles), ncols=4, **BELOW)
    return figure


def critical_values_chart(answer: Json) -> Figure:
    """The answer of `critical-values`: each value against its level, with two standard errors."""
    figure = new_figure(f"Critical values of {with_values(answer['family'], settings(answer))}", 7, 4.2)
    (axes,) = add_panels(figure)
    entries = sorted(answer["critical_values"], key=lambda own: own["level"])
    levels, values = [own["level"] for own in entries], [own["value"] for own in entries]
    axes.errorbar(levels, values, [2 * own["standard_error"] for own in entries], fmt="o-", color=BLUE, ms=4)
    if len(entries) <= 8:
        axes.set_xscale("log")
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set_xticks(levels)
        axes.margins(0.12)
        below = answer["tail"] == "left"
        for level, value in zip(levels, values, strict=True):
            offset = (6, -12 if below else 5)
            axes.annotate(
                value_text(value, 4), (level, value), offset, textcoords="offset points", fontsize=9
            )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda level, _: percent(level)))
    axes.set(xlabel=f"level, in the {answer['tail']} tail", ylabel="critical value")
    return figure


def p_value_chart(answer: Json, distribution: Json) -> Figure:
    """The answer of `p-value`, on the answer of `critical-values` at many levels, of which one is 5%."""
    figure = new_figure(f"{with_values(answer['family'], settings(answer))}: {p_words(answer)}", 7, 4.2)
    critical = critical_value({**distribution, "level": 0.05})
    draw_null(add_panels(figure)[0], answer, distribution["critical_values"], 0.05, critical)
    return figure


def p_values_chart(answer: Json, statistics: Sequence[float]) -> Figure:
    """The answer of `p-values`, against the statistics that were sent."""
    figure = new_figure(f"P-values of {answer['family']}", 7, 4.2)
    (axes,) = add_panels(figure)
    axes.plot(statistics, answer["p_values"], ".", color=BLUE)
    axes.set(xlabel="statistic", ylabel="p-value")
    probability_axis(axes, "y", [0.01, *answer["p_values"]])
    return figure


def table_chart(answer: Json) -> Figure:
    """The answer of `table`: a panel for each level, along the parameter that takes the most values."""
    rows, points = answer["rows"], [settings(row) for row in answer["rows"]]
    differ, shared = varying(points)
    names = [name for name in differ if name in rows[0]["parameters"]]
    if not names:
        return critical_values_chart(rows[0])
    along = max(names, key=lambda name: len({point.get(name) for point in points}))
    places = list(dict.fromkeys(point.get(along) for point in points))
    numbers = sorted(own for own in places if isinstance(own, int | float) and not isinstance(own, bool))
    # Sample sizes, which may end in the limit, and words are spaced evenly.
    even = along == "n" or len(numbers) < len(places)
    places = [*numbers, *(own for own in places if own not in numbers)]
    lines: dict[str, list[tuple[int, Json]]] = {}
    for point, row in zip(points, rows, strict=True):
        label = assignments({name: point.get(name) for name in names if name != along})
        lines.setdefault(label, []).append((places.index(point.get(along)), row))
    levels = [own["level"] for own in rows[0]["critical_values"]]
    title = f"Critical values of {with_values(answer['family'], shared)}"
    if len(levels) > MOST_PANELS:
        title += f"\n{MOST_PANELS} of {len(levels):,} levels are shown."
    count = min(len(levels), MOST_PANELS)
    columns, height = min(count, 3), math.ceil(count / 3)
    figure = new_figure(title, max(7, 3.4 * columns + 1), 1.2 + 3 * height)
    panels = add_panels(figure, height, columns, count)
    for level, axes in enumerate(panels):
        for at, (label, line) in enumerate(lines.items()):
            pairs = sorted((place, row["critical_values"][level]["value"]) for place, row in line)
            axes.plot(
                [place if even else numbers[place] for place, _ in pairs],
                [value for _, value in pairs],
                marker="o" if len(pairs) <= 30 else "",
                markersize=3.5,
                color=COLOURS[at % len(COLOURS)],
                linestyle=DASHES[at // len(COLOURS) % len(DASHES)],
                label=label,
            )
        if even:
            ticks = range(len(places) - 1, -1, -math.ceil(len(places) / 7))
            axes.set_xticks(ticks, [value_text(places[at]) for at in ticks])
        axes.set_title(f"{percent(levels[level])} level", fontsize=10)
        axes.set_xlabel(along)
    panels[0].set_ylabel("critical value")
    if 1 < len(lines) <= _MOST_LEGEND_ENTRIES:
        across = max(1, min(len(lines), int(12 * figure.get_figwidth()) // (max(map(len, lines)) + 9)))
        handles = panels[0].get_legend_handles_labels()
        figure.legend(*handles, ncols=across, **BELOW)
    return figure


def power_chart(answer: Json) -> Figure:
    """The answer of `power`: the rejection rate, with two standard errors, against n or the varied field."""
    adjusted = ", adjusted for size" if answer["size_adjusted"] else ""
    title = f"Power of {with_values(answer['family'], answer['process'])}{adjusted}"
    figure = new_figure(shortened(title, 200), 7, 4.4)
    (axes,) = add_panels(figure)
    rows = sorted(
        [*answer["rows"], *(own for own in answer["search"] if own not in answer["rows"])],
        key=lambda own: own["n"],
    )
    varied = answer.get("varied")
    lines = (
        {f", n = {row['n']:,}": [own for own in rows if own["n"] == row["n"]] for row in rows}
        if varied
        else {"": rows}
    )
    for (words, line), colour in zip(lines.items(), itertools.cycle(COLOURS), strict=False):
        for field, error, style, label in (
            ("rejection_rate", "standard_error", "o-", "rejection rate"),
            ("size", "size_standard_error", "x:", "rate under the null"),
        ):
            known = sorted(
                (own["value" if varied else "n"], own[field], 2 * own[error])
                for own in line
                if own[field] is not None
            )
            if known:
                places, rates, errors = zip(*known, strict=True)
                axes.errorbar(places, rates, errors, fmt=style, ms=4, color=colour, label=label + words)
    axes.axhline(answer["level"], color=GREY, linestyle=":", label=f"level, {percent(answer['level'])}")
    if least := answer["least_n"]:
        axes.axvline(least, color=GREEN, linestyle="--", label=f"least n for the target, {least:,}")
    axes.set(
        xlabel=varied or "n", ylabel=f"share of {answer['experiments']:,} series rejected", ylim=(0, 1.02)
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=not varied, steps=[1, 2, 5, 10]))
    legend_above(axes)
    return figure
