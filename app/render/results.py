"""A batch's or a file's results as CSV or LaTeX."""

from app.families.base.family import AnyFamily
from app.families.base.system_test import OneOfSeveral
from app.families.registry import full_test, takes_several
from app.render.details import break_dates, flat_details, several_statistics
from app.render.escaping import latex_prose
from app.render.latex_layout import Text, latex_number
from app.render.p_values import LATEX, p_value_text
from app.render.pivot import as_text
from app.render.series_tables import (
    STARS_NOTE,
    SeriesRow,
    as_csv,
    as_latex,
    latex_comments,
    made_by,
    series_row,
    starred,
)
from app.schemas.answers import Result, Results
from app.schemas.requests import Formatted

_METHODS = {
    "table": "the simulated null distribution at this $n$",
    "asymptotic": "the simulated limit distribution",
    "exact": "the standard normal limit",
    "simulation": "the whole test on Gaussian series",
    "bootstrap": "a wild bootstrap",
}
_FIRST = ["n", "statistic", "p_value", "p_value_bound", "standard_error", "level", "reject"]
_SOURCE = ["method", "replications", "table_version", "seed"]


def _critical_value(result: Result) -> float:
    return next(entry.value for entry in result.critical_values if entry.level == result.level)


def _in_full(result: Result) -> dict[str, object]:
    cells = dict(result) | flat_details(result) | dict(result.source)
    return cells | {
        "critical_value": _critical_value(result),
        "parameters": " ".join(
            f"{name}={as_text(name, value)}"
            for name, value in result.parameters.items()
            if as_text(name, value)
        ),
        "findings": " ".join(dict.fromkeys(finding.code for finding in result.findings)),
    }


def _typeset(result: Result) -> dict[str, object]:
    details = dict(result.details)
    cells: dict[str, object] = {"$n$": result.n}
    cells |= {"Lags": result.lags} if result.lags is not None else {}
    cells |= {"Bandwidth": details["bandwidth"]} if "bandwidth" in details else {}
    cells |= {"$k$": f"{details['k']:g}"} if "k" in details else {}
    cells |= {r"$\delta$": f"{details['delta']:.2f}"} if "delta" in details else {}
    cells |= {"Breaks": Text(break_dates(details["breaks"])[:80])} if "breaks" in details else {}
    cells |= {"Orders": ", ".join(map(str, details["orders"]))} if "orders" in details else {}
    cells |= {"Test": ""} if several_statistics(result) else {}
    return cells | _tested(result, _critical_value(result), result.level) | {"Method": result.source.method}


def _tested(own: Result | OneOfSeveral, critical_value: float, level: float) -> dict[str, object]:
    return {
        "Statistic": starred(latex_number(own.statistic), own.p_value),
        rf"{100 * level:g}\% value": latex_number(critical_value),
        "$p$-value": p_value_text(LATEX, own.p_value, own.p_value_bound, level),
    }


def _each_statistic(row: SeriesRow, result: Result | None) -> list[SeriesRow]:
    """A test with several statistics has a row for each. The first has its name and what they share."""
    if result is None or not (several := several_statistics(result)):
        return [row]
    first, *others = (
        {"Test": name} | _tested(own, own.critical_value, result.level) for name, own in several.items()
    )
    return [row._replace(cells={**row.cells, **first}), *(SeriesRow("", cells) for cells in others)]


def _note(family: AnyFamily, results: list[Result], request: Formatted) -> str:
    words = [
        latex_prose(f"Source: {family.citation}. The null hypothesis is that t{family.null_hypothesis[1:]}"),
        STARS_NOTE,
    ]
    used = {method: [r.source for r in results if r.source.method == method] for method in _METHODS}
    used = {method: sources for method, sources in used.items() if sources}
    for method, sources in used.items():
        least = min(source.replications or 0 for source in sources)
        lead = f"Where the method is ``{method}'', the" if len(used) > 1 else "The"
        draws = f", with at least {least:,} replications" if least else ""
        words.append(f"{lead} $p$-value is from {_METHODS[method]}{draws}.")
    first = results[0].parameters if results else {}
    settled = {
        name: own for name, own in first.items() if all(r.parameters.get(name) == own for r in results)
    }
    return " ".join([*words, made_by(request, {k: v for k, v in settled.items() if k != "n"})])


def results_table(family: AnyFamily, answer: Results, request: Formatted) -> str:
    """The results in the request's `format`."""
    results = [item.result for item in answer.results if item.result]
    if request.format == "csv":
        details = list(full_test(family).details_model.model_fields)
        if takes_several(family):  # their headings hold the series' names
            details = list(dict.fromkeys(head for result in results for head in flat_details(result)))
        heads = [*_FIRST, "critical_value", "lags", *details, "gaussian_p_value", "family", "parameters"]
        rows = [series_row(own.name, own.result, own.error, _in_full) for own in answer.results]
        return as_csv(rows, [*heads, *_SOURCE, "findings"], request)
    rows = [series_row(own.name, own.result, own.error, _typeset, answer.warnings) for own in answer.results]
    rows = [
        one for row, own in zip(rows, answer.results, strict=True) for one in _each_statistic(row, own.result)
    ]
    heads = max((list(row.cells) for row in rows), key=len, default=[]) or ["Result"]
    if len({result.source.method for result in results}) == 1:
        heads.remove("Method")
    table = as_latex(rows, heads, latex_prose(family.title), _note(family, results, request))
    return latex_comments(rows, answer.warnings) + table
