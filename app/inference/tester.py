"""Runs a family's test on a request's samples: prepare, plan, admit, judge and answer."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

from app.families.base.family import AnyFamily
from app.families.base.full_test import AnyTest
from app.families.base.options import Options
from app.families.base.system_test import SystemOptions, SystemTest
from app.families.registry import full_test
from app.inference.batch import Batch
from app.inference.cautions import cautions
from app.inference.context import RequestContext
from app.inference.judging import Judge
from app.inference.plan import Plan, Planner
from app.inference.results import result
from app.inference.sources import SimulationSource
from app.inputs.files import FileOptions
from app.lookup.library import Library
from app.prepare.checked import Label
from app.prepare.sample import Sample, SentSample
from app.prepare.sent import Sent, sent_in_file
from app.prepare.systems import in_order, systems_in_file
from app.resources.budget import Budget, backstop
from app.resources.draws import DrawCache, RequestDraws
from app.resources.idle_cores import ONE_THREAD, IdleCorePool
from app.runtime.errors import CritvalError
from app.runtime.notices import Notice
from app.schemas.answers import Result, Results, series_answers
from app.schemas.requests import FileQuery
from app.schemas.validation import part_of
from app.surfaces.distributions import Tail
from simulate import timing
from simulate.steps import Steps, WorkItem

Values = Sequence[float | None]
Labels = Sequence[Label] | None


@dataclass(frozen=True)
class Tester:
    family: AnyFamily
    library: Library
    draws: DrawCache
    work_budget: float
    cores: IdleCorePool = ONE_THREAD

    def test(self, values: Values | Mapping[str, Values], labels: Labels, options: Options) -> Result:
        """Test one sample: a series, or several by name for a test that takes them together."""
        if isinstance(values, Mapping):
            named = {name: Sent(own, labels) for name, own in values.items()}
            together = self._together(options)
            sent: SentSample = in_order(named, *together) if together else named
        else:
            sent = Sent(values, labels)
        batch = Batch({"": sent}, (), self.work_budget, self.cores)
        results = self._run(batch, options)
        if batch.errors:
            raise batch.errors[""]
        return results[""]

    def batch(self, named: Mapping[str, Values], labels: Labels, options: Options) -> Results:
        return self._many({name: Sent(values, labels) for name, values in named.items()}, (), options)

    def file(self, content: bytes, options: FileQuery) -> Results:
        reading, together = part_of(FileOptions, options), self._together(options)
        if together:
            return self._many(*systems_in_file(content, reading, *together), options)
        return self._many(*sent_in_file(content, reading), options)

    def _together(self, options: Options) -> tuple[str | None, int] | None:
        """If the test takes several series together: the dependent one, and the most that it takes."""
        test = full_test(self.family)
        if isinstance(test, SystemTest) and isinstance(options, SystemOptions):
            return options.dependent, test.most_series
        return None

    def _many(
        self, sent: Mapping[str, SentSample | CritvalError], notices: Sequence[Notice], options: Options
    ) -> Results:
        batch, models = Batch(sent, notices, self.work_budget, self.cores), series_answers(self.family)
        return models.results(
            results=batch.items(models.item, self._run(batch, options)), warnings=batch.notices
        )

    def _run(self, batch: Batch, options: Options) -> dict[str, Result]:
        test, context = full_test(self.family), RequestContext(self.family, self.library, self.draws)

        def admit(sample: Sample) -> Sample:
            answer = timing.TEST_ANSWER * len(sample.series)
            batch.budget.require_statistic(answer + test.seconds(sample, options))
            if calibration := test.calibration(sample.n, options, context):
                run, paths = calibration
                batch.budget.require_draws(WorkItem(paths * run.sampler.seconds, calibration))
            return sample

        def plan(sample: Sample) -> Plan:
            return Planner.of(test, sample, options, context, self.work_budget).plan()

        # The statistics are admitted together before any is computed, and the draws before any is made.
        samples = dict(
            batch.each(admit, batch.prepare(options, self.family.least_n, options.plot), ONE_THREAD)
        )
        batch.budget.check()
        with backstop(self.work_budget):
            plans = {
                name: _admitted(own, samples[name], batch.budget) for name, own in batch.each(plan, samples)
            }
            return batch.in_rounds(self._tasks(test, plans, options, batch.notices))

    def _tasks(
        self, test: AnyTest, plans: dict[str, Plan], options: Options, notices: Sequence[Notice]
    ) -> dict[str, Steps[Result]]:
        """The shortest series come first, so that a budget which runs out has served the most."""
        uses = Counter(
            sampler
            for plan in plans.values()
            for sampler in {own.sampler for own in plan.sources() if isinstance(own, SimulationSource)}
        )
        shared = {sampler for sampler in uses if uses[sampler] > 1}
        # Only series of one length can share draws, which are freed when the last of their tasks ends.
        lengths = {plan.series.n for plan in plans.values()}
        draws = {
            n: {tail: RequestDraws(self.draws, tail, shared) for tail in get_args(Tail)} for n in lengths
        }

        def answer(plan: Plan, by_tail: Mapping[Tail, RequestDraws]) -> Steps[Result]:
            judgements = []
            for own in plan.each():
                judge = Judge(own, by_tail[self.family.tail_at(own.point.cell)], options)
                judgements.append((yield from judge.steps()))
            unsuited = yield from cautions(plan.outcome.null, options)
            return result(test, plan, judgements, options, notices, unsuited)

        ordered = sorted(plans.items(), key=lambda pair: pair[1].series.n)
        return {name: answer(plan, draws[plan.series.n]) for name, plan in ordered}


def _admitted(plan: Plan, sample: Sample, budget: Budget) -> Plan:
    for source in plan.required_sources():
        budget.require_draws(source.work)
    if plan.errors:
        budget.charge(timing.SCREEN(sample.n) * len(sample.series))
    budget.check()
    return plan
