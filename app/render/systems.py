"""What the text and the LaTeX of a test on several series show of its result."""

from collections.abc import Mapping
from typing import Any

from app.families.base.system_test import OneOfSeveral
from app.schemas.answers import Results, SystemResult

_BOUNDS_TESTS = {"f": "F, all levels", "t": "t, dependent", "f_regressors": "F, regressors"}
_VERDICTS = {
    "level_relation": "long-run relation",
    "no_level_relation": "no relation shown",
    "no_adjustment": "degenerate: no adjustment",
    "stationary_alone": "degenerate: stationary alone",
    "inconclusive": "inconclusive",
}


def only_system(answer: Results) -> SystemResult | None:
    """The result of an answer that has no groups. A system is then named by its series."""
    item = answer.results[0]
    if len(answer.results) == 1 and isinstance(item.result, SystemResult):
        return item.result if item.name == ", ".join(item.result.names) else None
    return None


def statistics(result: SystemResult) -> dict[str, OneOfSeveral]:
    """Johansen's tests by rank, or the three bounds tests. Any other test's one statistic has no name."""
    details = dict(result.details)
    several = {f"rank {own.rank}": own for own in details.get("tests", ())}
    several |= {words: details[name] for name, words in _BOUNDS_TESTS.items() if name in details}
    critical = next(own.value for own in result.critical_values if own.level == result.level)
    return several or {"": OneOfSeveral(**dict(result), critical_value=critical)}


def bounds(test: OneOfSeveral) -> dict[str, float]:
    """A bounds test's critical values, by the order of integration of the regressors."""
    fields = dict(test)
    sides = {"I(0)": "lower_critical_value", "I(1)": "upper_critical_value"}
    return {order: fields[name] for order, name in sides.items() if name in fields}


def finding(result: SystemResult) -> str:
    """The verdict in a few words."""
    details = dict(result.details)
    if "rank" in details:
        return f"rank {details['rank']}"
    if "verdict" in details:
        return _VERDICTS[details["verdict"]]
    return "cointegrated" if result.reject else "no relation shown"


def relations(result: SystemResult) -> dict[str, Mapping[str, float | None]]:
    """The coefficients of the long-run relations that the test found, under a heading each."""
    details = dict(result.details)
    if "rank" in details:
        found = details["vectors"][: details["rank"]] if details["rank"] < len(result.names) else []
        return {f"Vector {at}": own for at, own in enumerate(found, 1)}
    if "verdict" in details:
        return {"Coefficient": details["long_run"]} if details["verdict"] == "level_relation" else {}
    if "breaks" in details and result.reject:
        return {"Up to the break": details["coefficients"], "After it": details["coefficients_after"]}
    return {"Coefficient": details["coefficients"]} if result.reject else {}


def settled(result: SystemResult) -> dict[str, str]:
    """What the data decided, or may have."""
    details = dict(result.details)
    found = {
        "n": result.n,
        "lags": result.lags,
        "orders": ", ".join(map(str, details.get("orders", ()))),
        "bandwidth": details.get("bandwidth"),
        "break after": ", ".join(own.label or str(own.position) for own in details.get("breaks", ())),
    }
    return {name: str(own) for name, own in found.items() if own not in (None, "")}


def model(result: SystemResult) -> dict[str, Any]:
    """The parameters that the user chose, without those that only place the test in its table."""
    implied = {"n", "regressors", "trends", *dict(result.details)}
    implied |= {"form", "bound", "order"} if "orders" in implied else set()
    return {name: own for name, own in result.parameters.items() if name not in implied}
