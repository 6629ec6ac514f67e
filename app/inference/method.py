"""Which distribution judges a test, and what the test will cost."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from app.errors import InvalidRequest, TooLarge
from app.families.base import AnyFamily, Context
from app.inference.library import Library
from app.inference.lookups import is_tabulated
from app.lookup.point import Point
from simulate.nulls.procedures import ProcedureSampler

Method = Literal["table", "asymptotic", "simulation", "bootstrap"]

SHORT_SERIES = 100
"""Below this n, choosing the lags from the data moves the null distribution away from the tables."""
USUAL_REPLICATIONS = {"simulation": 9999, "bootstrap": 499}
_OVERHEAD_SECONDS = 5e-4


def rule_chooses_lags(options: Any) -> bool:
    return isinstance(getattr(options, "lags", 0), str) and options.max_lags != 0


def choose_method(library: Library, family: AnyFamily, options: Any, n: int, point: Point) -> Method:
    method: Method = family.usual_inference if options.inference == "auto" else options.inference
    if options.inference != "auto" or method != "table":
        return method
    lag_choice_matters = rule_chooses_lags(options) and n < SHORT_SERIES
    return "simulation" if lag_choice_matters or not is_tabulated(library, family, point) else "table"


def replications_for(method: Method, options: Any) -> int:
    replications: int = options.replications or USUAL_REPLICATIONS[method]
    if options.level < 1 / (replications + 1):
        raise InvalidRequest(
            f"{replications:,} replications cannot reach level {options.level:g}. Raise replications to at "
            f"least {round(1 / options.level):,}, or raise level.",
            field="level",
        )
    return replications


def at_the_limit(point: Point) -> Point:
    return replace(point, n=None)


class Cost(NamedTuple):
    """Estimated core-seconds."""

    statistic: float
    draws: float
    shared_as: Hashable | None
    """Series with the same key pay for the draws once."""


def estimate(library: Library, family: AnyFamily, options: Any, n: int, context: Context) -> Cost:
    """Also refuses options that cannot work at this n."""
    procedure = family.procedure(n, options)
    own = _OVERHEAD_SECONDS + procedure.seconds(n)
    extra = family.extra_seconds(n, options, context)
    point = family.planned_point(n, options)
    method = choose_method(library, family, options, n, point)
    if method not in USUAL_REPLICATIONS:
        return Cost(own, extra, n)
    drawn = (
        procedure if method == "simulation" or getattr(options, "sieve", False) else procedure.without_lags()
    )
    if method == "simulation" and getattr(options, "lags", None) == 0:
        drawn = procedure.without_lags()
    seconds = (
        replications_for(method, options) * ProcedureSampler(n, (drawn,), point.cell.get("delta")).seconds
    )
    shared = method == "simulation" and family.null_is_fixed(options)
    return Cost(own, extra + seconds, n if shared else None)


def check_budget(costs: list[Cost], budget: float) -> None:
    statistics = sum(cost.statistic for cost in costs)
    draws = sum(cost.draws for cost in costs if cost.shared_as is None)
    draws += sum({cost.shared_as: cost.draws for cost in costs if cost.shared_as is not None}.values())
    if statistics + draws > budget:
        cures = (
            ["replications (or use inference=table)"]
            if draws > statistics
            else ["lags or max_lags", "breaks"]
        )
        cures += ["the length of the series"] + ["the number of series"] * (len(costs) > 1)
        raise TooLarge(
            f"This needs about {statistics + draws:,.0f} core-seconds, and the limit (CRITVAL_WORK_BUDGET) "
            f"is {budget:g}. Reduce {', or '.join(cures)}."
        )
