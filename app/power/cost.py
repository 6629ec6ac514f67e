"""What an experiment will cost, from the plans of its first few series. Nothing is drawn here."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from app.errors import CritvalError, SeriesTooShort
from app.inference.plan import Plan
from app.inference.sources import NullSource
from app.power.experiment import Experiment
from app.power.trial import is_shared, p_value_error

_PILOT, _FEWEST, _PILOT_SECONDS = 40, 3, 0.03
_PASS_SECONDS, _SCREEN_SECONDS, _SCREEN_SECONDS_A_VALUE = 4e-4, 3e-4, 3e-7
"""Measured. They are what a series that is tested alone costs besides its statistic and its draws."""
_CLOSE = 6
"""The width, in standard errors, of the p-values that lead to more draws. They are taken to be uniform."""


class Cost(NamedTuple):
    """In core-seconds."""

    each: float
    once: float = 0.0

    def of(self, series: int) -> float:
        return self.once + series * self.each


def least_cost(experiment: Experiment) -> Cost:
    """Of the statistics alone. It refuses a length or options that cannot work, and computes nothing."""
    test, options = experiment.trial.test, experiment.options
    lost = options.transform in ("diff", "log-diff")
    if (n := experiment.n - lost) < test.family.least_n:
        raise SeriesTooShort(
            f"n is {experiment.n}, and this test needs at least {test.family.least_n + lost}.", field="n"
        )
    each = experiment.generator.seconds + test.procedure(n, options).seconds(n)
    calibration = test.calibration(n, options, experiment.setting.context)
    once = calibration[1] * calibration[0].sampler.seconds if calibration else 0.0
    return Cost(each + _PASS_SECONDS * (experiment.in_bulk is None), once)


def _draws(plan: Plan, level: float) -> Iterator[tuple[NullSource, float]]:
    """Each source that may judge the series, and the chance that it does."""
    verdict, chance = plan.preferred or plan.required, 1.0
    for source in (verdict.first, *verdict.finer):
        yield source, chance
        chance = min(chance, _CLOSE * p_value_error(level, getattr(source, "replications", 1)))


def _pilot(experiment: Experiment, count: int) -> list[Plan | None]:
    """A test that refuses all of these series refuses the experiment."""
    plans: list[Plan | None] = []
    refusals = []
    for _, series in experiment.batches(0, count):
        for values in series:
            try:
                if experiment.statistics_only:
                    experiment.trial.planner(values)
                plans.append(None if experiment.statistics_only else experiment.trial.plan(values, 0))
            except CritvalError as error:
                refusals.append(error)
            if plans and experiment.in_bulk:
                return plans
    if not plans:
        raise refusals[0]
    return plans


def likely_cost(experiment: Experiment) -> Cost:
    each, once = least_cost(experiment)
    plans = _pilot(experiment, min(_PILOT, max(_FEWEST, int(_PILOT_SECONDS / each))))
    screened = sum(bool(plan and plan.errors) for plan in plans)
    total = screened * (_SCREEN_SECONDS + _SCREEN_SECONDS_A_VALUE * experiment.n)
    sources = [used for plan in plans if plan for used in _draws(plan, experiment.options.level)]
    # A simulation that depends on the data, as on δ̂, is shared in name only.
    keys = Counter(source.key for source, _ in sources if is_shared(source))
    shared = {key for key, uses in keys.items() if uses > 1 or len(keys) <= 2}
    once += sum({source.key: source.seconds for source, _ in sources if source.key in shared}.values())
    total += sum(chance * source.seconds for source, chance in sources if source.key not in shared)
    return Cost(each + total / len(plans), once)
