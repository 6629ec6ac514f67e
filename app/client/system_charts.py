"""The chart of a test on several series."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .dates import Array
from .display import percent, shortened
from .drawing import (
    BLUE,
    COLOURS,
    DASHES,
    GREY,
    LITERAL,
    ORANGE,
    RED,
    add_panels,
    draw_null,
    draw_time,
    legend_above,
    new_figure,
    plot_of,
    positions_of,
    probability_axis,
    verdict_words,
)
from .system_wording import shows_a_relation, statistics
from .wording import Json, critical_value

_ROOM, _LONGEST_NAME = 55, 24


def _standardised(values: Sequence[float]) -> Array:
    scaled = np.divide(values, np.abs(values).max())  # or the squares could overflow
    return np.asarray((scaled - scaled.mean()) / scaled.std())


def _legend_of_names(axes: Axes, names: Sequence[str], across: int) -> None:
    """The names are given as labels, since matplotlib would skip one that starts with an underscore."""
    legend = axes.legend(
        axes.lines[: len(names)],
        names,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=across,
        frameon=False,
        fontsize=9,
        borderaxespad=0.2,
    )
    for text in legend.get_texts():
        text.set(**LITERAL)


def _draw_together(axes: Axes, result: Json) -> None:
    plot = plot_of(result)
    for at, values in enumerate([plot["series"], *plot["others"].values()]):
        colour, dash = COLOURS[at % len(COLOURS)], DASHES[at // len(COLOURS)]
        axes.plot(positions_of(plot), _standardised(values), color=colour, linestyle=dash, linewidth=1.1)
    names = [shortened(own, _LONGEST_NAME) for own in result["names"]]
    _legend_of_names(axes, names, max(1, _ROOM // (max(map(len, names)) + 6)))
    axes.set_ylabel("standardised")
    draw_time(axes, result, _ROOM)


def _fit_words(result: Json) -> str:
    if "vectors" in result["details"]:
        return "fit of the first vector"
    return "long-run relation" if shows_a_relation(result) else "fit, perhaps spurious"


def _draw_relation(axes: Axes, result: Json) -> None:
    plot, names = plot_of(result), [shortened(result["names"][0], _LONGEST_NAME)]
    axes.plot(positions_of(plot), plot["series"], color=BLUE, linewidth=1.2)
    if plot["trend"]:
        axes.plot(positions_of(plot), plot["trend"], color=ORANGE, linewidth=1.2)
        names.append(_fit_words(result))
    _legend_of_names(axes, names, 2)
    draw_time(axes, result, _ROOM)


def draw_gap(axes: Axes, result: Json, room: int) -> None:
    """The dependent series less its fit, which is stationary if the relation holds."""
    plot = plot_of(result)
    if plot["trend"]:
        gap = np.subtract(plot["series"], plot["trend"])
        axes.plot(positions_of(plot), gap, color=BLUE, linewidth=1.2, label="gap from the fitted relation")
    axes.axhline(0, color=GREY, linewidth=0.8)
    draw_time(axes, result, room)


def _draw_p_values(axes: Axes, result: Json) -> None:
    tests, level = statistics(result), result["level"]
    shown = [own["p_value"] for own in tests.values()]
    for at, own in enumerate(tests.values()):
        if "lower_p_value" in own:
            bounds = [own["lower_p_value"], own["upper_p_value"]]
            label = None if at else "Gaussian bounds, I(0) to I(1)"
            axes.plot(bounds, [at, at], "|-", color=GREY, markersize=10, label=label)
            shown += bounds
        marker = {"at_most": "<", "at_least": ">"}.get(own["p_value_bound"] or "", "o")
        axes.plot([own["p_value"]], [at], marker, color=BLUE, markersize=7, label=None if at else "p-value")
    probability_axis(axes, "x", [level / 5, *shown])
    axes.axvspan(
        axes.get_xlim()[0], level, color=RED, alpha=0.13, linewidth=0, label=f"rejected at {percent(level)}"
    )
    axes.set_xticks([own for own in axes.get_xticks() if math.log10(own).is_integer()])
    axes.set_yticks(range(len(tests)), list(tests))
    axes.set(xlabel="p-value", ylim=(len(tests) - 0.5, -0.5))
    legend_above(axes)


def system_chart(result: Json, name: str) -> Figure:
    """The series, the dependent one with its fit, the gap between those two, and the test's evidence."""
    verdict = verdict_words(result)
    title = f"{result['family']} test of {shortened(name, 70)}\n{verdict[0].upper()}{verdict[1:]}"
    figure = new_figure(title, 11, 7.2)
    together, relation, evidence, gap = add_panels(figure, 2, 2)
    _draw_together(together, result)
    _draw_relation(relation, result)
    draw_gap(gap, result, _ROOM)
    if plot_of(result)["trend"]:
        legend_above(gap)
    if len(statistics(result)) > 1:
        _draw_p_values(evidence, result)
    else:
        draw_null(evidence, result, result["plot"]["null_quantiles"], result["level"], critical_value(result))
    return figure
