"""What the charts share: the figure, its colours, a series against time, and a null distribution."""

import io
import math
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from .display import p_text, percent, shortened, value_text
from .errors import Error
from .system_wording import finding
from .wording import (
    Json,
    break_dates,
    trend_words,
)

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, RED, GREEN, GREY = "#0072B2", "#E69F00", "#D55E00", "#009E73", "#666666"
COLOURS = (BLUE, RED, GREEN, ORANGE, "#CC79A7", "#56B4E9", "#000000")
DASHES = ("-", "--", ":", "-.")
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
"""A user's `$` or `_` stays what it is."""
BELOW: dict[str, Any] = {"loc": "outside lower center", "frameon": False, "fontsize": 9}
_PROBABILITIES = (0.0001, 0.001, 0.01, 0.05, 0.1, 0.5, 1)


class Chart(Figure):
    """A Figure that a notebook displays, and that `show()` opens, although pyplot did not make it."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()

    def show(self, warn: bool = True) -> None:
        from matplotlib import pyplot

        if self.canvas.manager is None:
            pyplot.figure(FigureClass=lambda **_: self)  # type: ignore[arg-type]
        pyplot.show()


def new_figure(title: str, width: float, height: float) -> Chart:
    figure = Chart(figsize=(width, height), layout="constrained")
    lines = [textwrap.fill(line, int(10.5 * width)) for line in title.splitlines()]
    figure.suptitle("\n".join(lines), fontsize=11, **LITERAL)
    return figure


def add_panels(figure: Figure, rows: int = 1, columns: int = 1, count: int = 0, **grid: Any) -> list[Axes]:
    places = figure.add_gridspec(rows, columns, **grid)
    panels = [figure.add_subplot(places[at]) for at in range(count or rows * columns)]
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e8e8e8", linewidth=0.7)
        axes.set_axisbelow(True)
        axes.tick_params(labelsize=9)
    return panels


def legend_above(axes: Axes) -> None:
    """Above the panel, where it can hide nothing."""
    axes.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, fontsize=9, borderaxespad=0.2
    )


def plot_of(result: Json) -> Json:
    if not result.get("plot"):
        raise Error("A chart needs an answer that was asked with plot=true.", field="plot")
    plot: Json = result["plot"]
    return plot


def _date_ticks(axes: Axes, positions: Sequence[int], labels: Sequence[str], room: int) -> None:
    """`room` is in characters. If the labels start with years, the ticks open the round years."""
    texts = [shortened(own, 19) for own in labels]
    count = max(2, room // (max(map(len, texts)) + 4))
    rows = list(range(0, len(texts), math.ceil(len(texts) / count)))
    if all(own[:4].isdecimal() and not own[4:5].isdecimal() for own in (labels[0], labels[-1])):
        firsts = {
            labels[row][:4]: row
            for row in range(len(labels) - 1, 0, -1)
            if labels[row][:4] != labels[row - 1][:4]
        }
        years = MaxNLocator(count, integer=True, steps=[1, 2, 5, 10]).tick_values(
            int(labels[0][:4]), int(labels[-1][:4])
        )
        if len(round_rows := [firsts[year] for own in years if (year := f"{own:.0f}") in firsts]) > 1:
            rows = round_rows
    axes.set_xticks([positions[row] for row in rows], [texts[row] for row in rows], **LITERAL)


def positions_of(plot: Json) -> Sequence[int]:
    first = plot["first_position"]
    positions: Sequence[int] = plot["positions"] or range(first, first + len(plot["series"]))
    return positions


def draw_series(axes: Axes, result: Json, room: int) -> None:
    plot = plot_of(result)
    values, positions = plot["series"], positions_of(plot)
    axes.plot(positions, values, color=BLUE, linewidth=1.2, label="series, as tested")
    if plot["trend"]:
        axes.plot(positions, plot["trend"], color=ORANGE, linewidth=1.6, label="fitted trend")
    draw_time(axes, result, room)
    outliers = [own["position"] for own in result["findings"] if own["code"] == "outlier"]
    if marked := [own for own in outliers if own in positions]:
        heights = [values[positions.index(own)] for own in marked]
        axes.plot(marked, heights, "o", color=RED, markerfacecolor="none", markersize=8, label="outlier")


def draw_time(axes: Axes, result: Json, room: int) -> None:
    """Mark the dates and the breaks. `room` is the axis' length in characters."""
    plot = plot_of(result)
    positions = positions_of(plot)
    axes.margins(y=0.08)
    breaks = result.get("breaks") or result.get("details", {}).get("breaks") or []
    for at, own in enumerate(breaks):
        axes.axvline(own["position"], color=GREY, linestyle="--", linewidth=1, label=None if at else "break")
        late = own["position"] > (positions[0] + positions[-1]) / 2
        axes.annotate(
            break_dates([own]),
            (own["position"], 1),
            (-4 if late else 4, -11 * (at + 1)),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            horizontalalignment="right" if late else "left",
            fontsize=8,
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1},
            **LITERAL,
        )
    if plot["labels"]:
        _date_ticks(axes, positions, plot["labels"], room)
    else:
        axes.set_xlabel("observation")


def probability_axis(axes: Axes, which: str, values: Sequence[float]) -> None:
    axis = axes.xaxis if which == "x" else axes.yaxis
    least = max(min(values), 1e-6) / 1.5
    axes.set(**{f"{which}scale": "log", f"{which}lim": (least, 1.15)})
    axis.set_ticks([own for own in _PROBABILITIES if own >= least])
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def draw_null(axes: Axes, answer: Json, quantiles: Sequence[Json], level: float, critical: float) -> None:
    """The p-value that each value of the statistic would get, which is the null distribution's tail."""
    levels, values = [own["level"] for own in quantiles], [own["value"] for own in quantiles]
    statistic, p = answer["statistic"], max(answer["p_value"], 1e-6)
    axes.plot(values, levels, color=BLUE, label="null distribution")
    axes.axvline(statistic, color="black", linewidth=1, label=f"statistic {value_text(statistic, 4)}")
    axes.plot([statistic], [p], "o", color="black")
    low, high = axes.get_xlim()
    region = (low, critical) if answer["tail"] == "left" else (critical, high)
    axes.axvspan(*region, color=RED, alpha=0.13, linewidth=0, label=f"rejected at {percent(level)}")
    axes.set(xlim=(low, high), xlabel="statistic", ylabel="p-value")
    probability_axis(axes, "y", [*levels, p])
    legend_above(axes)


def p_words(answer: Json) -> str:
    text = p_text(answer["p_value"], answer["p_value_bound"], answer.get("level", 0.05))
    return f"p = {text}" if text[0].isdecimal() else f"p {text[0]} {text[1:]}"


def verdict_words(result: Json) -> str:
    if "order" in result:
        return f"I({result['order']}), {p_words(result)}; trend: {trend_words(result)}"
    if "names" in result:
        return f"{finding(result)} at {percent(result['level'])}"
    verdict = "rejected" if result["reject"] else "not rejected"
    return f"{verdict} at {percent(result['level'])}, {p_words(result)}"
