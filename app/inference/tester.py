"""The full tests: series → statistic → null distribution → conclusion."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from app.errors import CritvalError, TooLarge
from app.families.base import AnyFamily, Outcome
from app.families.parameters import DEFAULT_LEVELS
from app.inference.answers import Item, Plot, Problem, Result, Results, Source, shapes
from app.inference.draws import DrawCache, draw
from app.inference.library import Library
from app.inference.lookups import (
    Reference,
    critical_value_list,
    require_table,
    served,
    tabulated,
    underflow_notices,
)
from app.inference.method import (
    SHORT_SERIES,
    USUAL_REPLICATIONS,
    Cost,
    at_the_limit,
    check_budget,
    choose_method,
    estimate,
    replications_for,
    rule_chooses_lags,
)
from app.inference.requests import part_of
from app.inputs.files import FileOptions
from app.limits import MAX_SERIES
from app.lookup.distributions import Draws, Probability
from app.lookup.point import Point
from app.notices import Notice
from app.series.checked import Label, Series
from app.series.sent import Sent, prepare, sent_in_file
from app.store.table import Cell
from simulate.engine import Run
from simulate.summary import Counts

Values = Sequence[float | None]
Labels = Sequence[Label] | None

_PLOT_LEVELS = ndtr(np.linspace(-3.3, 3.3, 67)).round(6).tolist()
_SHORT_NOTICE = Notice(
    code="table_ignores_lag_choice",
    message=f"Under n = {SHORT_SERIES}, choosing the lags from the data makes a tabulated test reject too "
    "often. Use inference=simulation.",
)


def _conclusion(family: AnyFamily, p: Probability, level: float) -> str:
    reject = p.value <= level
    shown = f"{p.value:.3g}"
    if (float(shown) <= level) != reject:  # rounding must not seem to contradict the verdict
        shown = f"{p.value:.10g}"
    relation = {"at_most": "≤", "at_least": "≥", None: "="}[p.bound]
    evidence = f"the {100 * level:g}% level (p {relation} {shown})"
    if reject:
        return (
            f"The null is rejected at {evidence}: the evidence is that t{family.alternative_hypothesis[1:]}"
        )
    return (
        f"The null is not rejected at {evidence}: the data do not rule out that t{family.null_hypothesis[1:]}"
    )


def _plot(family: AnyFamily, series: Series, outcome: Outcome, reference: Reference) -> Plot:
    span = slice(series.skipped, series.skipped + series.n)
    with np.errstate(over="ignore"):
        trend = (outcome.trend() + series.scaled[0]) * series.unit if outcome.trend else None
    levels = [level for level in _PLOT_LEVELS if reference.distribution.serves(level)]
    return Plot(
        first_position=series.skipped + 1,
        series=(series.scaled * series.unit).tolist(),
        labels=None if series.labels is None else [str(label) for label in series.labels[span]],
        trend=trend.tolist() if trend is not None and np.isfinite(trend).all() else None,
        null_quantiles=critical_value_list(family, reference, levels),
    )


@dataclass(frozen=True)
class Tester:
    """Runs one family's test. It is the `Context` that the family sees."""

    family: AnyFamily
    library: Library
    draws: DrawCache
    work_budget: float

    def stored_constants(self, point: Point) -> Cell | None:
        reference = tabulated(self.library, self.family, point)
        return dict(reference.constants) if reference else None

    def count(self, run: Run, paths: int) -> Counts:
        return self.draws.count(run, paths)

    def test(self, values: Values, labels: Labels, options: Any) -> Result:
        series, cost = self._admit(Sent(values, labels), options)
        check_budget([cost], self.work_budget)
        return self._result(series, options)

    def batch(self, named: Mapping[str, Values], labels: Labels, options: Any) -> Results:
        return self._many({name: Sent(values, labels) for name, values in named.items()}, options, ())

    def _many(
        self, named: Mapping[str, Sent | CritvalError], options: Any, notices: Sequence[Notice]
    ) -> Results:
        """One bad series does not fail the others. The whole is costed before any is tested."""
        if len(named) > MAX_SERIES:
            raise TooLarge(f"There are {len(named):,} series. Reduce them to at most {MAX_SERIES:,}.")
        admitted: dict[str, Series | CritvalError] = {}
        costs = []
        for name, values in named.items():
            try:
                if isinstance(values, CritvalError):
                    raise values
                admitted[name], cost = self._admit(values, options)
                costs.append(cost)
            except CritvalError as error:
                admitted[name] = error
        check_budget(costs, self.work_budget)
        items = [self._item(name, series, options, notices) for name, series in admitted.items()]
        return shapes(self.family).results(results=items, warnings=list(notices))

    def file(self, content: bytes, options: Any) -> Results:
        named, notices = sent_in_file(content, part_of(FileOptions, options))
        return self._many(named, options, notices)

    def _admit(self, sent: Sent, options: Any) -> tuple[Series, Cost]:
        series = prepare(sent, options, self.family.least_n)
        return series, estimate(self.library, self.family, options, series.n, self)

    def _item(
        self, name: str, series: Series | CritvalError, options: Any, notices: Sequence[Notice]
    ) -> Item:
        item = shapes(self.family).item
        try:
            if isinstance(series, CritvalError):
                raise series
            return item(name=name, result=self._result(series, options, notices), error=None)
        except CritvalError as error:
            return item(name=name, result=None, error=Problem.of(error))

    def _reference(self, n: int, outcome: Outcome, options: Any) -> tuple[Point, Reference]:
        family, point = self.family, outcome.point
        method = choose_method(self.library, family, options, n, point)
        if method in USUAL_REPLICATIONS:
            replications = replications_for(method, options)
            if method == "simulation":
                # The data can move a point off the table after the request was costed.
                check_budget([Cost(0, replications * outcome.null.seconds, None)], self.work_budget)
                values = self.draws.values(outcome.null, options.seed, replications)
            else:
                assert outcome.bootstrap is not None
                values = draw(outcome.bootstrap(), options.seed, replications)
            source = Source(method=method, replications=replications, seed=options.seed)
            return point, Reference(Draws.of(values, family.tail), source)
        if method == "asymptotic":
            point = at_the_limit(point)
        reference = require_table(self.library, family, point)
        if reference.source.method != method:
            reference = reference._replace(source=reference.source.model_copy(update={"method": method}))
        if rule_chooses_lags(options) and n < SHORT_SERIES:
            reference = reference._replace(notices=(*reference.notices, _SHORT_NOTICE))
        return point, reference

    def _p_value_at(self, point: Point, statistic: float, options: Any) -> float:
        """From the tables, or where they end, from the statistic that they would hold."""
        limit = options.inference == "asymptotic"
        if reference := tabulated(self.library, self.family, at_the_limit(point) if limit else point):
            return reference.distribution.p_value(statistic).value
        sampler, replications = self.family.sampler(point.n, [point.cell]), USUAL_REPLICATIONS["simulation"]
        check_budget([Cost(0, replications * sampler.seconds, None)], self.work_budget)
        values = self.draws.values(sampler, options.seed, replications)
        return Draws.of(values, self.family.tail).p_value(statistic).value

    def _result(self, series: Series, options: Any, notices: Sequence[Notice] = ()) -> Result:
        family = self.family
        outcome = family.run(series, options, self)
        statistic = outcome.fit.statistic.item(0)
        point, reference = self._reference(series.n, outcome, options)
        p = reference.distribution.p_value(statistic)
        levels = sorted({options.level, *filter(reference.distribution.serves, DEFAULT_LEVELS)})
        others = {
            name: p.value if other.cell == point.cell else self._p_value_at(other, statistic, options)
            for name, other in outcome.other_p_values.items()
        }
        shown = served(family, statistic)
        notices = [*notices, *series.notices, *outcome.notices, *reference.notices]
        return shapes(family).result(
            family=family.name,
            n=series.n,
            statistic=shown,
            p_value=p.value,
            p_value_bound=p.bound,
            standard_error=p.standard_error,
            level=options.level,
            reject=p.value <= options.level,
            tail=family.tail,
            critical_values=critical_value_list(family, reference, levels),
            lags=None if outcome.fit.lags is None else outcome.fit.first_lags,
            null_hypothesis=family.null_hypothesis,
            alternative_hypothesis=family.alternative_hypothesis,
            conclusion=_conclusion(family, p, options.level),
            details=family.details_model(**outcome.details, **others),
            parameters=point.parameters,
            source=reference.source,
            warnings=notices + underflow_notices(family, [shown]),
            plot=_plot(family, series, outcome, reference) if options.plot else None,
        )
