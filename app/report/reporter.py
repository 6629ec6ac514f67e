"""Reports, in one pass: series → statistics → admit the draws → evidence → answers."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import scipy

from app.errors import CritvalError, TooLarge
from app.families import FAMILIES
from app.inference.answer_size import check_answer_size, check_count
from app.inference.answers import Problem, Source
from app.inference.budget import Budget
from app.inference.cautions import cautions
from app.inference.context import RequestContext
from app.inference.crew import ALONE, Crew
from app.inference.draws import DrawCache
from app.inference.findings import findings
from app.inference.library import Library
from app.inference.lookups import served
from app.inference.plan import fewest_draws, replications_for
from app.inference.requests import part_of
from app.inference.results import series_plot
from app.inference.tester import Labels, Values
from app.inputs.files import FileOptions
from app.notices import Notice
from app.report.answers import Report, ReportItem, Reports, ReportTest
from app.report.evidence import Evidence, Inquiry, least_seconds
from app.report.members import BESIDE, EVERY, LEAST_N, LEVEL_BREAK
from app.report.requests import ReportOptions
from app.report.wording import Wording
from app.series.checked import Series
from app.series.sent import Sent, prepare, sent_in_file

Progress = Callable[[float], None]
"""Hears the share of the series that is done."""

_USUAL_DRAWS, _FEWER_DRAWS = 499, 199
_FIXED_SECONDS, _SECONDS_A_VALUE = 8e-3, 3e-6
"""Measured: what a series costs besides its statistics and its draws."""


@dataclass(frozen=True)
class Reporter:
    library: Library
    draws: DrawCache
    work_budget: float
    crew: Crew = ALONE

    def batch(self, named: Mapping[str, Values], labels: Labels, options: ReportOptions) -> Reports:
        sent = {name: Sent(values, labels) for name, values in named.items()}
        return _Pass(self, sent, options, []).run(lambda share: None)

    def file(
        self, content: bytes, options: ReportOptions, progress: Progress = lambda share: None
    ) -> Reports:
        sent, notices = sent_in_file(content, part_of(FileOptions, options))
        return _Pass(self, sent, options, notices).run(progress)

    def contexts(self) -> dict[str, RequestContext]:
        return {m.family: RequestContext(FAMILIES[m.family], self.library, self.draws) for m in EVERY}


class _Pass:
    """One request. A bad series gets its own error and does not fail the others; too much work fails all."""

    def __init__(
        self,
        reporter: Reporter,
        sent: Mapping[str, Sent | CritvalError],
        options: ReportOptions,
        notices: Sequence[Notice],
    ) -> None:
        check_count(len(sent))
        self.sent, self.options, self.notices, self.crew = sent, options, list(notices), reporter.crew
        self.contexts, self.budget = reporter.contexts(), Budget(reporter.work_budget, len(sent) > 1)
        self.errors: dict[str, CritvalError] = {}

    def run(self, progress: Progress) -> Reports:
        prepared = self._prepare()
        costs = [least_seconds(series.n, self.options) for series in prepared.values()]
        fixed = sum(once for once, _ in costs)
        fixed += sum(_FIXED_SECONDS + _SECONDS_A_VALUE * series.n for series in prepared.values())
        self._admitted_draws(fixed, sum(draw for _, draw in costs))
        inquiries = self._inquire(prepared)
        a_draw = sum(inquiry.seconds for inquiry in inquiries.values())
        replications = self._admitted_draws(fixed, a_draw)
        self.budget.charge(fixed + replications * a_draw)
        if self.options.replications is None and replications < _USUAL_DRAWS:
            message = (
                f"The work budget (CRITVAL_WORK_BUDGET) had room for {replications} draws a series, not "
                f"{_USUAL_DRAWS}, so the p-values are coarser. Send fewer series, or run `critval report`."
            )
            self.notices.append(Notice(code="fewer_draws", message=message))
        return self._answer(self._gather(inquiries, replications, progress))

    def _prepare(self) -> dict[str, Series]:
        prepared = {}
        for name, sent in self.sent.items():
            try:
                if isinstance(sent, CritvalError):
                    raise sent
                prepared[name] = prepare(sent, self.options, LEAST_N)
            except CritvalError as error:
                self.errors[name] = error
        check_answer_size(list(prepared.values()), len(self.sent), self.notices, self.options.plot)
        return prepared

    def _admitted_draws(self, fixed: float, a_draw: float) -> int:
        """How many each series gets, when the request costs `fixed` and so much a draw."""
        given, level, limit = self.options.replications, self.options.level, self.budget.limit
        counts = [replications_for(given, usual, level) for usual in (_USUAL_DRAWS, _FEWER_DRAWS)]
        if fitting := [count for count in counts if fixed + count * a_draw <= limit]:
            return fitting[0]
        cures = ["Send fewer series (a file's `column` picks some)"] * (len(self.sent) > 1)
        cures = cures or ["Use a shorter stretch (`start` and `end`)"]
        if (room := math.floor((limit - fixed) / a_draw) if a_draw else 0) >= max(fewest_draws(level), 99):
            cures.append("lower replications" if given else f"set replications={min(room, 99)}")
        raise TooLarge(
            f"This needs at least {fixed + counts[-1] * a_draw:,.1f} core-seconds, and the limit "
            f"(CRITVAL_WORK_BUDGET) is {limit:g}. {', or '.join(cures)}, or run `critval report`, which has "
            "no limit."
        )

    def _inquire(self, prepared: dict[str, Series]) -> dict[str, Inquiry]:
        def inquire(series: Series) -> Inquiry | CritvalError:
            try:
                return Inquiry(series, self.options, self.contexts)
            except CritvalError as error:
                return error

        inquiries = {}
        for name, inquiry in zip(prepared, self.crew.map(inquire, list(prepared.values())), strict=True):
            if isinstance(inquiry, CritvalError):
                self.errors[name] = inquiry
            else:
                inquiries[name] = inquiry
        return inquiries

    def _gather(
        self, inquiries: dict[str, Inquiry], replications: int, progress: Progress
    ) -> dict[str, Evidence]:
        def gather(budget: Budget, inquiry: Inquiry) -> Evidence | CritvalError:
            try:
                return inquiry.evidence(replications, budget)
            except CritvalError as error:
                return error

        found, gathered = {}, self.budget.spend(gather, list(inquiries.values()), self.crew)
        for done, (name, evidence) in enumerate(zip(inquiries, gathered, strict=True), 1):
            if isinstance(evidence, CritvalError):
                self.errors[name] = evidence
            else:
                found[name] = evidence
            progress(done / len(inquiries))
        return found

    def _answer(self, found: dict[str, Evidence]) -> Reports:
        p_values = [evidence.level.p.value for evidence in found.values()]
        if len(p_values) > 1:  # Benjamini and Hochberg (1995)
            p_values = scipy.stats.false_discovery_control(p_values).tolist()
        adjusted = dict(zip(found, p_values, strict=True))
        items = [
            ReportItem(name=name, result=self._report(found[name], adjusted[name], len(found)), error=None)
            if name in found
            else ReportItem(name=name, result=None, error=Problem.of(self.errors[name]))
            for name in self.sent
        ]
        return Reports(results=items, warnings=self.notices)

    def _report(self, evidence: Evidence, adjusted: float, count: int) -> Report:
        options, series, widest = self.options, evidence.series, evidence.planners[LEVEL_BREAK]
        wording = Wording(evidence, options.level)
        warnings = [
            *self.notices,
            *series.notices,
            *cautions(widest.test, series, widest.options),
            *wording.notices(adjusted, count, by_default=options.replications is None),
        ]
        tests = [
            ReportTest(
                family=member.family,
                on=member.on,
                joint=member not in BESIDE,
                options=dict(member.settings),
                statistic=served(own.test.family, own.outcome.point, own.outcome.statistic),
                p_value=evidence.p_values[member],
                lags=None if own.outcome.fit.lags is None else own.outcome.fit.first_lags,
            )
            for member, own in evidence.planners.items()
        ]
        fitted = evidence.trend.fitted(series.centred) if evidence.trend and not evidence.order else None
        return Report(
            n=series.n,
            order=evidence.order,
            p_value=evidence.level.p.value,
            adjusted_p_value=adjusted,
            standard_error=evidence.level.p.standard_error,
            difference_p_value=evidence.difference.p.value,
            level=options.level,
            trend=wording.trend,
            breaks=wording.breaks,
            conclusion=wording.conclusion(warnings),
            tests=tests,
            source=Source(method="bootstrap", replications=evidence.level.replications, seed=options.seed),
            findings=findings(series, evidence.errors),
            warnings=warnings,
            plot=series_plot(series, fitted) if options.plot else None,
        )
