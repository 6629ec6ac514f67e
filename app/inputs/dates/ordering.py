"""Putting observations in time order, and checking that none is repeated or left out."""

from collections.abc import Callable
from itertools import pairwise
from statistics import median

from app.errors import InvalidFile
from app.inputs.notation.phrases import quote
from app.inputs.notation.timeline import Timeline
from app.notices import Notice


def time_order(
    timeline: Timeline, sort: bool, place: Callable[[int], str], warnings: list[Notice]
) -> list[int]:
    """The observations' positions in the file, oldest first."""
    order = timeline.order()
    _refuse_repeats(timeline, order, place)
    steps = timeline.steps()
    if steps and all(step < 0 for step in steps):
        message = "The dates run newest first, so the observations were put in time order."
        warnings.append(Notice(code="dates_reversed", message=message))
    elif any(step < 0 for step in steps):
        if not (sort and timeline.sortable):
            raise _disorder(timeline, steps, place)
        warnings.append(Notice(code="dates_sorted", message="The observations were sorted by date."))
    if gaps := _gaps(timeline, order):
        before, after = (quote(timeline.labels[index]) for index in gaps[0])
        more = f", and are uneven in {len(gaps) - 1:,} more places" if len(gaps) > 1 else ""
        warnings.append(
            Notice(
                code="date_gap",
                message=f"The dates jump from {before} to {after} at {place(gaps[0][1])}{more}. "
                "The tests take the observations as evenly spaced; check that none is missing.",
            )
        )
    return order


def _refuse_repeats(timeline: Timeline, order: list[int], place: Callable[[int], str]) -> None:
    repeats = [(a, b) for a, b in pairwise(order) if timeline.ticks[a] == timeline.ticks[b]]
    if not repeats:
        return
    first, second = repeats[0]
    cure = (
        "If several series are stacked, as in a panel, give each a column of its own. "
        "If another column holds the dates, set `label_column`"
        if len(repeats) > len(order) / 4
        else "Remove or correct one of them"
    )
    raise InvalidFile(
        f"Duplicate date: {quote(timeline.labels[first])} is at {place(first)} and again at {place(second)}. "
        f"{cure}, or set `row_order` to keep if the file is right as it stands."
    )


def _disorder(timeline: Timeline, steps: list[float], place: Callable[[int], str]) -> InvalidFile:
    rising = 2 * sum(step > 0 for step in steps) >= len(steps)
    index = next(i for i, step in enumerate(steps, 1) if (step > 0) != rising)
    cure = (
        "set `row_order` to sort (by date) or keep (the file's order)"
        if timeline.sortable
        else "write the years with four digits, so that they can be sorted"
    )
    return InvalidFile(
        f"The dates are out of order: {quote(timeline.labels[index])} at {place(index)} follows "
        f"{quote(timeline.labels[index - 1])}. Correct them, or {cure}."
    )


def _gaps(timeline: Timeline, order: list[int]) -> list[tuple[int, int]]:
    steps = {(a, b): timeline.ticks[b] - timeline.ticks[a] for a, b in pairwise(order)}
    if not steps:
        return []
    if timeline.periodic:
        longest = min(steps.values())
    else:
        usual = median(steps.values())
        longest = 1.5 * usual if usual >= 7 else 10  # nights, weekends and holidays are not gaps
    return [pair for pair, step in steps.items() if step > longest]
