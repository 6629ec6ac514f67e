"""The full tests, in one pass: series → plans → admit the plans → run them → results."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from app.errors import CritvalError, TooLarge
from app.families.base import AnyFamily
from app.families.testing import full_test
from app.families.testing.options import Options
from app.inference.answer_size import check_answer_size
from app.inference.answers import Problem, Result, Results, shapes
from app.inference.budget import Budget
from app.inference.context import RequestContext
from app.inference.draws import DrawCache, RequestDraws
from app.inference.judging import Judge
from app.inference.library import Library
from app.inference.plan import Plan, Planner
from app.inference.requests import part_of
from app.inference.results import result
from app.inference.sources import Simulation
from app.inputs.files import FileOptions
from app.limits import MAX_SERIES
from app.notices import Notice
from app.series.checked import Label, Series
from app.series.sent import Sent, prepare, sent_in_file

Values = Sequence[float | None]
Labels = Sequence[Label] | None

_ANSWER_SECONDS, _SCREEN_SECONDS, _SCREEN_SECONDS_A_VALUE = 5e-4, 5e-4, 3e-7
"""Measured. They are what a series costs besides its statistic and its draws."""


@dataclass(frozen=True)
class Tester:
    """Runs one family's test."""

    family: AnyFamily
    library: Library
    draws: DrawCache
    work_budget: float

    def test(self, values: Values, labels: Labels, options: Options) -> Result:
        answer = _Pass(self, {"": Sent(values, labels)}, options, ()).run()[""]
        if isinstance(answer, CritvalError):
            raise answer
        return answer

    def batch(self, named: Mapping[str, Values], labels: Labels, options: Options) -> Results:
        return self._many({name: Sent(values, labels) for name, values in named.items()}, options, ())

    def file(self, content: bytes, options: Options) -> Results:
        named, notices = sent_in_file(content, part_of(FileOptions, options))
        return self._many(named, options, notices)

    def _many(
        self, named: Mapping[str, Sent | CritvalError], options: Options, notices: Sequence[Notice]
    ) -> Results:
        if len(named) > MAX_SERIES:
            raise TooLarge(f"There are {len(named):,} series. Reduce them to at most {MAX_SERIES:,}.")
        answers, item = _Pass(self, named, options, notices).run(), shapes(self.family).item
        items = [
            item(name=name, result=None, error=Problem.of(answer))
            if isinstance(answer := answers[name], CritvalError)
            else item(name=name, result=answer, error=None)
            for name in named
        ]
        return shapes(self.family).results(results=items, warnings=list(notices))


class _Pass:
    """One request. A bad series gets its own error and does not fail the others; too much work fails all."""

    def __init__(
        self,
        tester: Tester,
        sent: Mapping[str, Sent | CritvalError],
        options: Options,
        notices: Sequence[Notice],
    ) -> None:
        self.test, self.sent, self.options, self.notices = full_test(tester.family), sent, options, notices
        self.context = RequestContext(tester.family, tester.library, tester.draws)
        self.budget = Budget(tester.work_budget, several=len(sent) > 1)
        self.answers: dict[str, Result | CritvalError] = {}

    def run(self) -> dict[str, Result | CritvalError]:
        by_length: dict[int, dict[str, Plan]] = defaultdict(dict)
        for name, plan in self._plan(self._prepare()).items():
            by_length[plan.series.n][name] = plan
        # The shortest go first, so that a budget which runs out has served the most series.
        for n in sorted(by_length):
            self._judge(by_length.pop(n))
        return self.answers

    @contextmanager
    def _alone(self, name: str) -> Iterator[None]:
        try:
            yield
        except CritvalError as error:
            self.answers[name] = error

    def _prepare(self) -> dict[str, Series]:
        """The statistics are admitted together, before any is computed."""
        prepared = {}
        for name, sent in self.sent.items():
            with self._alone(name):
                if isinstance(sent, CritvalError):
                    raise sent
                series = prepare(sent, self.options, self.test.family.least_n)
                procedure = self.test.procedure(series.n, self.options)
                self.budget.add_statistic(_ANSWER_SECONDS + procedure.seconds(series.n))
                if calibration := self.test.calibration(series.n, self.options, self.context):
                    run, paths = calibration
                    self.budget.add_draws(paths * run.sampler.seconds, calibration)
                prepared[name] = series
        self.budget.check()
        if len(self.sent) > 1 or self.options.plot:
            check_answer_size(list(prepared.values()), len(self.sent), self.notices, self.options.plot)
        return prepared

    def _plan(self, prepared: dict[str, Series]) -> dict[str, Plan]:
        """The draws are admitted as they are planned, before any is made."""
        plans = {}
        for name, series in prepared.items():
            with self._alone(name):
                planner = Planner(self.test, series, self.options, self.context, self.budget.limit)
                plan = plans[name] = planner.plan()
                for source in plan.required_sources():
                    self.budget.add_draws(source.seconds, source.key)
                if plan.errors:
                    self.budget.charge(_SCREEN_SECONDS + _SCREEN_SECONDS_A_VALUE * series.n)
            self.budget.check()
        return plans

    def _judge(self, plans: dict[str, Plan]) -> None:
        """Series of one length, which are the only ones that can share draws."""
        uses = Counter(
            sampler
            for plan in plans.values()
            for sampler in {source.sampler for source in plan.sources() if isinstance(source, Simulation)}
        )
        draws = RequestDraws(self.context.cache, self.test.family.tail, {s for s in uses if uses[s] > 1})
        judge = Judge(self.budget, draws, self.options.level, self.options.inference == "bootstrap")
        for name, plan in plans.items():
            with self._alone(name):
                self.answers[name] = result(self.test, plan, judge(plan), self.options, self.notices)
