"""Runs a plan's sources, as far as the budget goes."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from app.families.base.options import Options
from app.inference.plan import Method, Plan
from app.inference.sources import NullSource
from app.lookup.single import Reference
from app.resources.draws import RequestDraws
from app.runtime.errors import DegenerateSeries
from app.runtime.notices import Notice
from app.surfaces.distributions import Distribution, Probability
from simulate.steps import Steps, WorkItem

DRAW_MORE, WARN = 3.0, 2.0
"""A p-value within so many standard errors of the level gets more draws, or at the end a warning."""
_SMALL_P, _COLLAPSED = 0.1, 0.5
"""A bootstrap has collapsed if its draws have under this share of the spread that Gaussian errors give. It
may then give no p-value as small as this, or as the level, unless Gaussian errors give one too."""

_COLLAPSED_NOTICE = Notice(
    code="bootstrap_collapsed",
    message="Outliers or jumps rule this series and stay in every draw, so the bootstrap's draws hardly "
    "differ, and any small misfit would make it reject. This is the larger p-value that independent Gaussian "
    "errors give.",
)


def distance_from_level(p: float, level: float, replications: int) -> float:
    return abs(p - level) / math.sqrt(level * (1 - level) / replications)


def _spread(distribution: Distribution) -> float:
    """The distance from the first decile to the last."""
    first, last = distribution.critical_values([0.1, 0.9])
    return abs(last.value - first.value)


def near_level(replications: int) -> Notice:
    message = (
        f"After {replications:,} draws the p-value is still within its noise of the level, so another seed "
        "could change the verdict. Report the p-value, or raise replications."
    )
    return Notice(code="near_level", message=message)


class Judgement(NamedTuple):
    reference: Reference
    p: Probability
    gaussian: Probability | None
    others: dict[str, float]
    notices: tuple[Notice, ...]
    bounds: dict[str, Reference]
    """The distributions behind those of `others` that are a bounds test's."""


def _granted(source: NullSource) -> Steps[bool]:
    """Ask for a source's draws. A table is free, and so need not wait for the next round."""
    return not source.work.seconds or (yield [source.work])


@dataclass(frozen=True)
class Judge:
    """Judges one plan's statistic. The plan's required sources are paid for, and it asks for any others."""

    plan: Plan
    draws: RequestDraws
    options: Options

    def steps(self) -> Steps[Judgement]:
        required, preferred = self.plan.required, self.plan.preferred
        if preferred is None:
            return (yield from self._by(required))
        wanted = [WorkItem(preferred.first.work.seconds - required.spared_seconds)]
        if preferred.gaussian:  # without it a collapsed bootstrap would go unseen
            wanted.append(preferred.gaussian.work)
        reason = (
            "did not fit the work budget (CRITVAL_WORK_BUDGET): test this series alone, or with fewer "
            "replications."
        )
        if (yield wanted):
            try:
                return (yield from self._by(preferred))
            except DegenerateSeries:
                reason = "could not be run, because the statistic is undefined on most of its draws."
        asked = self.options.inference == "bootstrap"
        return (yield from self._by(required if asked else required.in_place(reason, self.plan.outcome)))

    def _reference(self, source: NullSource, earlier: Reference | None = None) -> Reference:
        return source.reference(self.plan.outcome.statistic, self.draws, earlier)

    def _p_value(self, reference: Reference) -> Probability:
        return reference.distribution.p_value(self.plan.outcome.statistic)

    def _distance(self, reference: Reference) -> float:
        p = self._p_value(reference).value
        return distance_from_level(p, self.options.level, reference.source.replications or 1)

    def _settle(self, method: Method) -> Steps[Reference]:
        """Add draws while the p-value is close to the level, and warn if it stays so."""
        reference, close = self._reference(method.first), WARN
        for source in method.finer:
            if self._distance(reference) >= DRAW_MORE:
                break
            if not (yield from _granted(source)):
                close = DRAW_MORE
                break
            reference = self._reference(source, reference)
        if not method.by_default or self._distance(reference) >= close:
            return reference
        return reference._replace(
            notices=(*reference.notices, near_level(reference.source.replications or 1))
        )

    def _by(self, method: Method) -> Steps[Judgement]:
        plan, gaussian, notices = self.plan, None, method.notices
        reference = yield from self._settle(method)
        p, preferred = self._p_value(reference), method is plan.preferred
        if method.gaussian and (preferred or (yield from _granted(method.gaussian))):
            plain = self._reference(method.gaussian)
            gaussian = self._p_value(plain)
            doubtful = (
                preferred
                and plan.keeps_outliers
                and p.value <= max(self.options.level, _SMALL_P) < gaussian.value
            )
            if doubtful and _spread(reference.distribution) < _COLLAPSED * _spread(plain.distribution):
                reference, p, gaussian, notices = plain, gaussian, None, (_COLLAPSED_NOTICE,)
        references = {name: self._reference(source) for name, source in plan.others.items()}
        others = {
            name: (self._p_value(references[name]) if name in references else gaussian or p).value
            for name in (*plan.outcome.other_p_values, *plan.outcome.bounds)
        }
        bounds = {name: references[name] for name in plan.outcome.bounds}
        return Judgement(reference, p, gaussian, others, (*reference.notices, *notices), bounds)
