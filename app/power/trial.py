"""Tests one series of an experiment by the same steps as a series that a user sends."""

import math
from dataclasses import replace
from typing import NamedTuple

from app.families.base.options import Options
from app.families.registry import full_test
from app.inference.judging import Judge
from app.inference.plan import Method, Plan, Planner
from app.inference.sources import BootstrapSource, NullSource, SimulationSource
from app.power.environment import Environment
from app.prepare.sample import prepare_sample
from app.prepare.sent import Sent
from app.resources.budget import Budget
from app.resources.draws import RequestDraws, draw
from app.runtime.notices import Notice
from app.surfaces.distributions import Draws
from simulate.arrays import Floats
from simulate.engine import Sampler
from simulate.steps import run_steps

SHARED_FROM = 9999
"""All the series share a simulation of this many draws. A smaller one's noise would bias their rate."""
UNSURE = 2.0
"""A series is unsure within this many standard errors of a shared simulation's critical value."""


def is_shared(source: NullSource) -> bool:
    return isinstance(source, SimulationSource) and source.replications >= SHARED_FROM


def p_value_error(level: float, replications: int) -> float:
    return math.sqrt(level * (1 - level) / replications)


class _SharedDraws(RequestDraws):
    """Keeps the shared simulations sorted, so that the next series need not sort them again."""

    def simulated(self, sampler: Sampler, seed: int, start: int, stop: int) -> Draws:
        def ordered() -> Floats:
            return Draws.of(draw(sampler, seed, start, stop), self.tail).ordered

        shared = stop >= SHARED_FROM
        values = (
            self._cache.remember(("ordered", sampler, seed, start, stop), ordered) if shared else ordered()
        )
        return Draws(values, 1 if self.tail == "left" else -1)


class Decision(NamedTuple):
    reject: bool
    bootstrapped: bool
    unsure: bool
    notices: tuple[Notice, ...]


def _for_the_decision(method: Method, seed: int, may_collapse: bool = False) -> Method:
    """The method with the series' own seed, and no Gaussian p-value unless that may replace the other."""

    def seeded(source: NullSource) -> NullSource:
        if isinstance(source, BootstrapSource | SimulationSource) and not is_shared(source):
            return replace(source, seed=seed)
        if isinstance(source, SimulationSource) and source.start < SHARED_FROM:
            return replace(source, start=0)  # shared draws cannot be added to a series' own
        return source

    return replace(
        method,
        first=seeded(method.first),
        finer=tuple(map(seeded, method.finer)),
        gaussian=method.gaussian if may_collapse else None,
    )


class Trial:
    def __init__(self, environment: Environment, options: Options) -> None:
        self.environment, self.options, self.test = (
            environment,
            options,
            full_test(environment.context.family),
        )
        self.draws = _SharedDraws(environment.context.cache, environment.context.family.tail)

    def planner(self, values: Floats) -> Planner:
        """A planner for these values, which has computed their statistic."""
        sample = prepare_sample(Sent(values.tolist()), self.options, self.test.family.least_n)
        return Planner.of(
            self.test, sample, self.options, self.environment.context, self.environment.work_budget
        )

    def plan(self, values: Floats, seed: int) -> Plan:
        plan = self.planner(values).plan()
        return replace(
            plan,
            outcome=replace(plan.outcome, other_p_values={}) if plan.others else plan.outcome,
            required=_for_the_decision(plan.required, seed),
            preferred=plan.preferred and _for_the_decision(plan.preferred, seed, plan.keeps_outliers),
            others={},
        )

    def decide(self, values: Floats, seed: int) -> Decision:
        plan, level = self.plan(values, seed), self.options.level
        budget = Budget(self.environment.work_budget)
        budget.require_draws(plan.required.first.work)
        judgement = run_steps(Judge(plan, self.draws, self.options).steps(), budget.grant)
        source, p = judgement.reference.source, judgement.p.value
        drawn = source.replications or 0
        shared = source.method == "simulation" and drawn >= SHARED_FROM
        return Decision(
            p <= level,
            source.method == "bootstrap",
            shared and abs(p - level) <= UNSURE * p_value_error(level, drawn),
            # Another seed may change one verdict, which is noise that the rate's standard error has already.
            tuple(n for n in (*plan.outcome.notices, *judgement.notices) if n.code != "near_level"),
        )
