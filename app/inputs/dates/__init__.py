"""A table's dates: which columns hold them, what they say, and the order that they give."""

from app.inputs.dates.calendars import calendars
from app.inputs.dates.dating import Dating
from app.inputs.dates.ordering import check_repeats, gap_notice, time_order
from app.inputs.dates.repeats import without_repeats
from app.inputs.dates.search import find_dates
from app.inputs.dates.side_by_side import side_by_side

__all__ = [
    "Dating",
    "calendars",
    "check_repeats",
    "find_dates",
    "gap_notice",
    "side_by_side",
    "time_order",
    "without_repeats",
]
