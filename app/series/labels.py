"""What a series' labels say: its frequency, and where `start` and `end` fall."""

from collections.abc import Sequence
from functools import lru_cache

from app.errors import InvalidRequest
from app.inputs.notation.ranges import between, timeline_of
from app.inputs.notation.timeline import PER_YEAR, Timeline

Label = str | int | float

_TELLING = 14
"""So many labels pass a year's end, which tells 1990:1 the month from 1990:1 the quarter."""


def period_of_labels(labels: Sequence[Label] | None, timeline: Timeline | None) -> int | None:
    if timeline is not None:
        return _period(timeline)
    return None if labels is None else _period_of_first(tuple(labels[:_TELLING]))


@lru_cache(maxsize=64)
def _period_of_first(labels: tuple[Label, ...]) -> int | None:
    timeline = timeline_of([_text(label) for label in labels])
    return None if timeline is None else _period(timeline)


def _period(timeline: Timeline) -> int | None:
    return PER_YEAR.get(timeline.frequency or "", 1) if timeline.on_calendar else None


def window(
    labels: Sequence[Label] | None, timeline: Timeline | None, start: Label | None, end: Label | None
) -> range:
    """The places from `start` to `end`."""
    if labels is None:
        field = "start" if start is not None else "end"
        raise InvalidRequest(
            f"`{field}` needs labels or dates, and the series has none. Add them, or send only the part "
            "to test.",
            field=field,
        )
    if not labels:
        return range(0)
    first, last = (None if bound is None else _text(bound) for bound in (start, end))
    if timeline is not None:
        return between(timeline.labels, timeline, first, last)
    found = _posted_window(tuple(labels), first, last)
    if isinstance(found, range):
        return found
    raise InvalidRequest(found[0], field=found[1])


@lru_cache(maxsize=2)
def _posted_window(labels: tuple[Label, ...], start: str | None, end: str | None) -> range | tuple[str, str]:
    """A batch's series share their labels, so the answer is kept, even if it is a refusal."""
    texts = [_text(label) for label in labels]
    try:
        return between(texts, timeline_of(texts), start, end)
    except InvalidRequest as error:
        return error.detail, error.members["field"]


def _text(label: Label) -> str:
    return f"{label:.15g}" if isinstance(label, float) else str(label).strip()
