"""A test on several series as text: one system in full, or a row for each of a panel's groups."""

from typing import cast

from app.cli.layout import print_prose, print_table
from app.cli.output import print_series
from app.cli.streams import say
from app.families.base.system_test import OneOfSeveral
from app.render.p_values import TERMINAL, p_value_text
from app.render.systems import bounds, finding, model, only_system, settled, statistics
from app.schemas.answers import Result, Results, SystemResult


def _p_value(test: OneOfSeveral, level: float) -> str:
    return p_value_text(TERMINAL, test.p_value, test.p_value_bound, level)


def _test_cells(test: OneOfSeveral, result: SystemResult) -> dict[str, str]:
    level, by_bounds = result.level, bool(bounds(test)) and result.source.method != "bootstrap"
    cells = {"statistic": f"{test.statistic:.5g}"}
    cells |= {f"{order} bound": f"{value:.4g}" for order, value in bounds(test).items()}
    cells |= {} if by_bounds else {f"{100 * level:g}% value": f"{test.critical_value:.5g}"}
    undecided = by_bounds and dict(test)["lower_p_value"] <= level
    return cells | {
        "p-value": _p_value(test, level),
        "reject": "yes" if test.reject else "undecided" if undecided else "no",
    }


def _print_system(result: SystemResult) -> None:
    about = {"series": ", ".join(result.names)}
    if result.first_label and result.last_label:
        about["sample"] = f"{result.first_label} to {result.last_label}"
    about |= settled(result) | model(result) | {"method": result.source.method}
    print_prose("; ".join(f"{name}: {value}" for name, value in about.items()))
    rows, eigenvalues = [], iter(getattr(result.details, "eigenvalues", ()))
    for name, test in statistics(result).items():
        row = {"test": name} if name else {}
        row |= {"eigenvalue": f"{value:.4g}"} if (value := next(eigenvalues, None)) is not None else {}
        rows.append(row | _test_cells(test, result))
    if len(rows) == 1 and result.gaussian_p_value is not None:
        rows[0]["gaussian_p_value"] = p_value_text(TERMINAL, result.gaussian_p_value, level=result.level)
    say("")
    print_table(list(rows[0]), [list(row.values()) for row in rows], keys=int(len(rows) > 1))
    say("")
    print_prose(result.conclusion)


def _group_cells(general: Result) -> dict[str, str]:
    result = cast(SystemResult, general)
    tests = statistics(result)
    cells = settled(result) | ({"statistic": f"{result.statistic:.5g}"} if len(tests) == 1 else {})
    cells |= {
        f"p ({name})" if name else "p-value": _p_value(own, result.level) for name, own in tests.items()
    }
    return cells | {"finding": finding(result), "method": result.source.method}


def print_systems(answer: Results) -> None:
    if result := only_system(answer):
        return _print_system(result)
    results = [cast(SystemResult, item.result) for item in answer.results if item.result]
    if results:
        about = {"series": ", ".join(results[0].names)} if len({tuple(r.names) for r in results}) == 1 else {}
        print_prose("; ".join(f"{name}: {value}" for name, value in (about | model(results[0])).items()))
        say("")
    print_series(answer.results, _group_cells, conclude_many=False, key="group")
