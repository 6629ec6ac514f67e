"""Reports as CSV or LaTeX."""

from collections.abc import Callable

from app.inference.escaping import latex_text
from app.inference.result_tables import break_dates
from app.inference.typesetting import Row, as_csv, as_latex, latex_p_value
from app.report.answers import Report, Reports
from app.report.members import EVERY, KPSS, TREND_BREAK, Member
from app.report.requests import ReportOptions

_FIRST = [
    "n",
    "order",
    "p_value",
    "adjusted_p_value",
    "standard_error",
    "difference_p_value",
    "level",
    "trend",
]
_LAST = ["method", "replications", "seed", "conclusion", "findings"]
_HEADS = ["$n$", "Level", "Adj.", "Diff.", "KPSS", "MW", "Order", "Trend"]
_METHOD = (
    "Entries are $p$-values. Level: a unit root, by the most extreme of ADF, DF-GLS, Fourier ADF, MDF with "
    "a break in the slope and Zivot--Andrews with one in the level, each with a linear trend and "
    "standardised by its draws. Diff.: the same for the first difference, without MDF and with a "
    "constant. Both are from a wild bootstrap{draws}. Adj.: Level with the false discovery rate over "
    "all series controlled (Benjamini--Hochberg). KPSS: stationarity around a line. MW: no break in the "
    r"slope. Order: the differences needed at the {level:g}\% level, testing the difference first. Trend: "
    "the kind that fits best, or the last date before its break."
)


def _column(family: str, on: str, what: str) -> str:
    return f"{family.replace('-', '_')}_{on}_{what}"


def own_p_value(report: Report, member: Member) -> float:
    return next(test.p_value for test in report.tests if (test.family, test.on) == (member.family, member.on))


def trend_words(report: Report) -> str:
    """For a narrow column."""
    drifts = {"constant": "no drift", "linear": "drift"} if report.order == 1 else {}
    return break_dates(report.breaks) or drifts.get(report.trend, report.trend)


def _in_full(report: Report) -> dict[str, object]:
    cells = dict(report) | dict(report.source)
    for test in report.tests:
        cells[_column(test.family, test.on, "statistic")] = test.statistic
        cells[_column(test.family, test.on, "p_value")] = test.p_value
    found = " ".join(dict.fromkeys(finding.code for finding in report.findings))
    return cells | {"breaks": break_dates(report.breaks), "findings": found}


def _typeset(report: Report) -> dict[str, object]:
    p_values = [report.p_value, report.adjusted_p_value, report.difference_p_value]
    p_values += [own_p_value(report, member) for member in (KPSS["level"], TREND_BREAK)]
    trend = latex_text(trend_words(report)[:30])
    cells = [report.n, *(latex_p_value(p, report.level) for p in p_values), report.order, trend]
    return dict(zip(_HEADS, cells, strict=True))


def _rows(answer: Reports, cells: Callable[[Report], dict[str, object]]) -> list[Row]:
    return [
        Row(item.name, cells(item.result), item.result.warnings)
        if item.result
        else Row(item.name, {}, error=item.error)
        for item in answer.results
    ]


def reports_table(answer: Reports, request: ReportOptions) -> str:
    """In the request's `format`."""
    if request.format == "csv":
        tests = [_column(m.family, m.on, what) for m in EVERY for what in ("statistic", "p_value")]
        return as_csv(_rows(answer, _in_full), [*_FIRST, "breaks", *tests, *_LAST], request)
    least = min((item.result.source.replications or 0 for item in answer.results if item.result), default=0)
    method = _METHOD.format(draws=f" of {least:,} draws or more" * bool(least), level=100 * request.level)
    return as_latex(
        _rows(answer, _typeset), _HEADS, "Orders of integration", method, request, answer.warnings
    )
