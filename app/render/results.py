"""A batch's or a file's results as CSV or LaTeX."""

from app.families.base.family import AnyFamily
from app.families.registry import full_test, takes_several
from app.render.details import break_dates, flat_details
from app.render.escaping import latex_prose
from app.render.latex_layout import Text, latex_number
from app.render.p_values import LATEX, p_value_text
from app.render.pivot import as_text
from app.render.series_tables import (
    STARS_NOTE,
    as_csv,
    as_latex,
    latex_comments,
    made_by,
    series_row,
    source_notes,
    starred,
)
from app.render.system_tables import system_latex
from app.schemas.answers import Result, Results, SystemResult
from app.schemas.requests import Formatted

_FIRST = ["n", "statistic", "p_value", "p_value_bound", "standard_error", "level", "reject"]
_SOURCE = ["method", "replications", "table_version", "seed"]


def _critical_value(result: Result) -> float:
    return next(entry.value for entry in result.critical_values if entry.level == result.level)


def _in_full(result: Result) -> dict[str, object]:
    cells = dict(result) | flat_details(result) | dict(result.source)
    return cells | {
        "dependent": result.names[0] if isinstance(result, SystemResult) else None,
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
    return cells | {
        "Statistic": starred(latex_number(result.statistic), result.p_value),
        rf"{100 * result.level:g}\% value": latex_number(_critical_value(result)),
        "$p$-value": p_value_text(LATEX, result.p_value, result.p_value_bound, result.level),
        "Method": result.source.method,
    }


def _note(family: AnyFamily, results: list[Result], request: Formatted) -> str:
    words = [
        latex_prose(f"Source: {family.citation}. The null hypothesis is that t{family.null_hypothesis[1:]}"),
        STARS_NOTE,
        *source_notes([own.source for own in results]),
    ]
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
            details = ["dependent", *dict.fromkeys(head for own in results for head in flat_details(own))]
        heads = [*_FIRST, "critical_value", "lags", *details, "gaussian_p_value", "family", "parameters"]
        rows = [series_row(own.name, own.result, own.error, _in_full) for own in answer.results]
        return as_csv(rows, [*heads, *_SOURCE, "findings"], request)
    if takes_several(family):
        return system_latex(family, answer, request)
    rows = [series_row(own.name, own.result, own.error, _typeset, answer.warnings) for own in answer.results]
    heads = max((list(row.cells) for row in rows), key=len, default=[]) or ["Result"]
    if len({result.source.method for result in results}) == 1:
        heads.remove("Method")
    table = as_latex(rows, heads, latex_prose(family.title), _note(family, results, request))
    return latex_comments(rows, answer.warnings) + table
