"""Evidence in plain sentences: the conclusion, and the warnings about how far to trust it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from app.families.testing.base import Break
from app.inference.judging import WARN, distance_from_level, near_level
from app.inference.results import p_text
from app.lookup.distributions import Probability
from app.notices import Notice
from app.report.answers import TrendKind
from app.report.evidence import Evidence
from app.report.members import KPSS, TREND_BREAK, Member

_SUBJECTS = {
    None: "the series",
    "log": "the logarithm of the series",
    "diff": "the difference of the series",
    "log-diff": "the difference of the series' logarithm",
}
_AROUND: dict[str, tuple[TrendKind, str]] = {
    "constant": ("constant", "a constant mean"),
    "line": ("linear", "a linear trend"),
    "step": ("broken", "a level that shifts after {date}"),
    "hinge": ("broken", "a broken trend, whose slope changes after {date}"),
    "wave": ("smooth", "a smooth, bending trend"),
}
_DRIFTS: dict[str, tuple[TrendKind, str]] = {
    "zero": ("constant", "with no clear drift"),
    "constant": ("linear", "with a steady drift"),
    "step": ("broken", "whose drift breaks after {date}"),
    "wave": ("smooth", "whose drift changes smoothly"),
}
_DOUBTS = {
    "mostly_flat": "But it mostly stands still, which suits none of these tests.",
    "explosive": "But it grows ever faster, which none of these tests allows for: see the warning's cure.",
    "seasonality": "But it is seasonal, which can mislead these tests: set `period`.",
    "one_change_dominates": "But one change outweighs all the others, and may be the only reason.",
    "chance_among_many": "But among so many series this could be chance: see the adjusted p-value.",
    "tests_disagree": "But the tests disagree: see the warning.",
    "too_short_to_tell": "But KPSS does not reject stationarity either: the series is too short to tell this "
    "from slow mean reversion.",
}
"""By warning, the gravest first."""


def _date(place: Break) -> str:
    return place.label or f"position {place.position}"


class Wording:
    def __init__(self, evidence: Evidence, level: float) -> None:
        self.evidence, self.level, trend = evidence, level, evidence.trend
        self.breaks = []
        if trend and trend.date:  # a change has the place of its later value
            self.breaks.append(Break.at(trend.date + evidence.order, evidence.series))
        self.trend: TrendKind
        self.trend, words = (_AROUND, _DRIFTS)[evidence.order][trend.shape] if trend else ("wandering", "")
        self._trend_words = words.format(date="".join(map(_date, self.breaks)))
        self._kpss = KPSS["difference" if evidence.order == 2 else "level"]

    def _p(self, p: float) -> str:
        return p_text(Probability(p, 0.0), self.level)

    def _rejects(self, member: Member) -> bool:
        return self.evidence.p_values[member] <= self.level

    def _disagreements(self) -> Iterator[str]:
        evidence, plain = self.evidence, self.trend in ("constant", "linear")
        mw = self._p(evidence.p_values[TREND_BREAK])
        if evidence.order == 2 and evidence.level.p.value <= self.level:
            yield (
                "A unit root is rejected in the level but not in the difference, which cannot both be right. "
                "The difference decides, since the level's tests assume that it is stationary. Look at a "
                "plot before you difference twice."
            )
        kpss = KPSS["difference" if evidence.order else "level"]
        if plain and self._rejects(kpss):
            yield (
                f"In the {kpss.on}, a unit root is rejected, but so is stationarity, by kpss "
                f"({self._p(evidence.p_values[kpss])}). The series may have long memory, or a trend that "
                "bends."
            )
        if evidence.order < 2 and plain and self._rejects(TREND_BREAK):
            yield f"A plain trend fits best, but the trend-break test mw finds a change of slope ({mw})."
        slope_breaks = evidence.trend and evidence.trend.shape == ("hinge", "step")[evidence.order == 1]
        if slope_breaks and not self._rejects(TREND_BREAK):
            yield f"A broken trend fits best, but the trend-break test mw does not confirm the break ({mw})."

    def _dominant_change(self) -> Iterator[Notice]:
        """No step of a random walk can, and the difference is one at order 2."""
        series = self.evidence.series
        change = np.diff(series.centred)
        squares = (change - np.median(change)) ** 2
        if self.evidence.order == 2 and squares.max() > 0.5 * squares.sum():
            into = Break.at(int(squares.argmax()) + 2, series)
            message = (
                f"The change into {_date(into)} holds {squares.max() / squares.sum():.0%} of the variance of "
                "all the changes, and leaves the tests of the difference little power. Check that value, or "
                "leave it out with `start` or `end`, before you difference twice."
            )
            yield Notice(code="one_change_dominates", message=message)

    def notices(self, adjusted: float, count: int, by_default: bool) -> Iterator[Notice]:
        """`adjusted` is the p-value among `count` series. `by_default`: the draws were left to us."""
        evidence, level = self.evidence, self.level
        for message in self._disagreements():
            yield Notice(code="tests_disagree", message=message)
        yield from self._dominant_change()
        if evidence.order and not self._rejects(self._kpss):
            message = (
                f"In the {self._kpss.on}, neither a unit root nor stationarity is rejected (kpss: "
                f"{self._p(evidence.p_values[self._kpss])}). The series is too short, for its persistence, "
                f"to tell order {evidence.order} from order {evidence.order - 1}."
            )
            yield Notice(code="too_short_to_tell", message=message)
        if evidence.order == 0 and adjusted > level:
            message = f"With the false discovery rate over {count:,} series controlled, {self._p(adjusted)}."
            if evidence.level.beyond_every_draw:
                message += (
                    " No draw was as extreme as the data, so more of them could lower that: raise "
                    f"replications to {math.ceil(count / level):,}."
                )
            yield Notice(code="chance_among_many", message=message)
        for joint in (evidence.difference, evidence.level)[: 1 + (evidence.order < 2)]:
            if by_default and distance_from_level(joint.p.value, level, joint.replications) < WARN:
                yield near_level(joint.replications)
                break

    def conclusion(self, warnings: Sequence[Notice]) -> str:
        evidence, at = self.evidence, f"at the {100 * self.level:g}% level"
        subject = _SUBJECTS[evidence.series.transform]
        p, of_difference = self._p(evidence.level.p.value), self._p(evidence.difference.p.value)
        sentences = [
            f"Do not difference {subject}: {at}, a unit root is rejected ({p}). The evidence is that it is "
            f"stationary around {self._trend_words}.",
            f"Difference {subject} once: {at}, a unit root is not rejected ({p}), but one in its difference "
            f"is ({of_difference}). The evidence points to a random trend {self._trend_words}.",
            f"Difference {subject} twice: {at}, a unit root is not rejected even in its difference "
            f"({of_difference}). The evidence points to a trend whose slope wanders at random.",
        ][evidence.order]
        codes = {notice.code for notice in warnings}
        if doubt := next((text for code, text in _DOUBTS.items() if code in codes), None):
            return f"{sentences} {doubt}"
        kpss = self._p(evidence.p_values[self._kpss])
        if evidence.order:
            return f"{sentences} KPSS agrees, and rejects stationarity in the {self._kpss.on} ({kpss})."
        # It allows a line only, so its rejection says nothing against a trend that bends.
        return sentences if self._rejects(self._kpss) else f"{sentences} KPSS agrees ({kpss})."
