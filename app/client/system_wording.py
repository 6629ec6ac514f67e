"""What the tables and the charts of a test on several series share. Each function takes its result's JSON."""

from typing import Any

from .wording import Json, break_dates, critical_value

_BOUNDS_TESTS = {"f": "F, all levels", "t": "t, dependent", "f_regressors": "F, regressors"}
_VERDICTS = {
    "level_relation": "long-run relation",
    "no_level_relation": "no relation shown",
    "no_adjustment": "degenerate: no adjustment",
    "stationary_alone": "degenerate: stationary alone",
    "inconclusive": "inconclusive",
}
_OF_A_STATISTIC = ("statistic", "p_value", "p_value_bound", "reject")


def statistics(result: Json) -> dict[str, dict[str, Any]]:
    """Johansen's tests by rank, or the three bounds tests. Any other test's one statistic has no name."""
    details = result["details"]
    if "tests" in details:
        return {
            f"rank {own['rank']}": {"eigenvalue": eigenvalue} | {k: v for k, v in own.items() if k != "rank"}
            for own, eigenvalue in zip(details["tests"], details["eigenvalues"], strict=True)
        }
    if "f_regressors" in details:
        return {words: dict(details[name]) for name, words in _BOUNDS_TESTS.items()}
    return {"": {name: result[name] for name in _OF_A_STATISTIC} | {"critical_value": critical_value(result)}}


def finding(result: Json) -> str:
    """The verdict in a few words."""
    details = result["details"]
    if "rank" in details:
        return f"rank {details['rank']}"
    if "verdict" in details:
        return _VERDICTS.get(details["verdict"], str(details["verdict"]))
    return "cointegrated" if result["reject"] else "no relation shown"


def shows_a_relation(result: Json) -> bool:
    details = result["details"]
    if "rank" in details:
        return bool(0 < details["rank"] < len(result["names"]))
    return bool(details["verdict"] == "level_relation" if "verdict" in details else result["reject"])


def coefficients(result: Json) -> dict[str, Json]:
    """The estimates that are worth a table, by the heading of their column."""
    details = result["details"]
    if "vectors" in details:
        found = details["vectors"][: details["rank"]] if shows_a_relation(result) else []
        return {f"cointegrating vector {at}": own for at, own in enumerate(found, 1)}
    if "coefficients_after" in details:
        date = break_dates(details["breaks"])
        return {f"up to {date}": details["coefficients"], f"after {date}": details["coefficients_after"]}
    if "long_run" in details:
        return {"long-run coefficient": details["long_run"]} if shows_a_relation(result) else {}
    return {"coefficient": details["coefficients"]}


def model(result: Json) -> dict[str, Any]:
    """The parameters that the user chose, without those that only place the test in its table."""
    implied = {"n", "regressors", "trends", *result["details"]}
    if "orders" in result["details"]:
        implied |= {"form", "bound", "order"}
    return {name: own for name, own in result["parameters"].items() if name not in implied}
