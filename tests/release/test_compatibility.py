"""A program written against a release keeps working."""

import pytest

from tests.release.surface import breaks, current, released


def test_nothing_released_is_removed_or_changed_incompatibly():
    now = current()
    assert breaks(released(), now) == []
    assert now == released(), "record the additions: python -m tests.release.surface"


@pytest.mark.parametrize(
    ("place", "change", "words"),
    [
        ("GET /v1/adf/p-value", None, "is gone"),
        ("critval serve in --port", None, "is gone"),
        ("POST /v1/mdf/test out 200 application/json.details.breaks[].position", None, "is gone"),
        ("POST /v1/adf/test out 200 application/json.p_value", {"kinds": ["string"]}, "gives more"),
        ("GET /v1/adf/p-value in trend", {"kinds": ["=c"]}, "takes less"),
        ("GET /v1/adf/p-value in n", {"minimum": 30}, "has a tighter minimum"),
        ("GET /v1/mw/p-value in b", {"default": 0.1}, "has another default"),
        ("POST /v1/adf/test in application/json.unit", {"required": True}, "is new and required"),
    ],
)
def test_a_break_would_be_caught(place, change, words):
    changed = released()
    known = changed.pop(place, {})
    if change:
        changed[place] = known | change
    assert breaks(released(), changed) == [f"{place} {words}"]
