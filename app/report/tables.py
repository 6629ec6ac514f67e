"""Reports as CSV or LaTeX."""

from functools import partial

from app.render.details import break_dates
from app.render.latex_layout import Text, latex_number
from app.render.p_values import LATEX, p_value_text
from app.render.series_tables import (
    STARS_NOTE,
    as_csv,
    as_latex,
    latex_comments,
    made_by,
    series_row,
    starred,
)
from app.report.answers import Report, Reports, ReportTest, Stage
from app.report.members import EVERY, KPSS, TREND_BREAK, ReportMember
from app.report.requests import ReportOptions
from app.surfaces.distributions import Bound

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
_MORE = [
    "p_value_bound",
    "adjusted_p_value_bound",
    "difference_p_value_bound",
    "log_odds",
    "difference_log_odds",
    "cycles",
]
_OF_EACH_TEST = ("statistic", "p_value", "p_value_bound", "gaussian_p_value")
_HEADS = ["$n$", "Level", "Adj.", "Diff.", "KPSS", "MW", "Order", "Trend"]
_NOTE = (
    "Entries are $p$-values. ``Level'' tests for a unit root, by critval's averaged likelihood ratio jointly "
    "with Fourier ADF, MDF with a break in the slope, and Zivot--Andrews with one in the level. ``Diff.'' is "
    "the same for the first difference, without MDF. Both are from a wild bootstrap{draws}. ``Adj.'' is "
    "``Level'' with the false discovery rate over all the series controlled (Benjamini--Hochberg). KPSS "
    "tests stationarity around a {line}, and MW that the slope does not break. The order of integration is "
    r"decided at the {level:g}\% level; order 2 also needs odds in favour of a unit root in the difference. "
    "``Trend'' is the kind that fits best, or the last date before its break, with the periods of any cycles "
    "that were removed in brackets."
)
_SHORT_TABLE = 10
_STATISTICS = {"averaged-lr": "Log odds", "adf": "ADF", "dfgls": "DF-GLS", "kpss": "KPSS"}
_STATISTICS_NOTE = (
    "Entries are statistics, with their lags in brackets, chosen by BIC for ADF and by MAIC for DF-GLS. The "
    "null hypothesis is stationarity for KPSS, and a unit root for the others. ``Log odds'' is critval's "
    "averaged likelihood ratio, which is positive where stationarity is the likelier. The deterministic "
    "terms are {terms}. Stars follow each test's own $p$-value, from a wild bootstrap unless the errors look "
    "like Gaussian white noise."
)


def _column(family: str, on: str, what: str) -> str:
    return f"{family.replace('-', '_')}_{on}_{what}"


def own_test(report: Report, member: ReportMember) -> ReportTest:
    return next(test for test in report.tests if (test.family, test.on) == (member.family, member.on))


def headline_p_values(report: Report) -> list[tuple[float, Bound | None]]:
    """The p-values of the level, adjusted, the difference, KPSS on the level and MW, with their bounds."""
    beside = (own_test(report, member) for member in (KPSS["level"], TREND_BREAK))
    return [
        (report.p_value, report.p_value_bound),
        (report.adjusted_p_value, report.adjusted_p_value_bound),
        (report.difference_p_value, report.difference_p_value_bound),
        *((test.p_value, test.p_value_bound) for test in beside),
    ]


def periods_text(report: Report, digits: int = 4) -> str:
    return " ".join(f"{cycle.period:.{digits}g}" for cycle in report.cycles)


def trend_words(report: Report) -> str:
    """The kind of trend in a word or two, for a narrow column."""
    drifts = {"constant": "no drift", "linear": "drift"} if report.order == 1 else {}
    return break_dates(report.breaks) or drifts.get(report.trend, report.trend)


def _in_full(report: Report) -> dict[str, object]:
    cells = dict(report) | dict(report.source)
    for test in report.tests:
        cells |= {_column(test.family, test.on, what): getattr(test, what) for what in _OF_EACH_TEST}
    found = " ".join(dict.fromkeys(finding.code for finding in report.findings))
    return cells | {
        "breaks": break_dates(report.breaks),
        "cycles": periods_text(report, 10),
        "findings": found,
    }


def _typeset(report: Report) -> dict[str, object]:
    trend = Text(trend_words(report)[:40] + (f" ({periods_text(report)})" if report.cycles else ""))
    p_values = (p_value_text(LATEX, p, bound, report.level) for p, bound in headline_p_values(report))
    cells = [report.n, *p_values, report.order, trend]
    return dict(zip(_HEADS, cells, strict=True))


def _statistics(stage: Stage, report: Report) -> dict[str, object]:
    cells: dict[str, object] = {}
    for test in report.tests:
        if test.on == stage and test.family in _STATISTICS:
            lags = "" if test.lags is None else f" ({test.lags})" + (r"\phantom{0}" if test.lags < 10 else "")
            cells[_STATISTICS[test.family]] = starred(latex_number(test.statistic), test.p_value) + lags
    return cells


def _statistics_table(answer: Reports, request: ReportOptions, stage: Stage) -> str:
    """The warnings are left to the table of orders."""
    rows = [
        series_row(own.name, own.result, own.error, partial(_statistics, stage)) for own in answer.results
    ]
    terms = "a constant"
    if stage == "level" and request.trend != "c":
        terms += " and a linear trend" + (
            ", which the log odds weigh against none" if request.trend == "either" else ""
        )
    note = f"{_STATISTICS_NOTE.format(terms=terms)} {STARS_NOTE} {made_by(request)}"
    caption = "Unit-root tests on the " + ("levels" if stage == "level" else "first differences")
    if stage == "difference":  # its sample starts a date later
        rows = [row._replace(sample="") for row in rows]
    return as_latex([row._replace(warnings=()) for row in rows], list(_STATISTICS.values()), caption, note)


def reports_table(answer: Reports, request: ReportOptions) -> str:
    """The reports in the request's `format`. LaTeX has the orders, and then the statistics behind them."""
    if request.format == "csv":
        tests = [_column(m.family, m.on, what) for m in EVERY for what in _OF_EACH_TEST]
        rows = [series_row(own.name, own.result, own.error, _in_full) for own in answer.results]
        return as_csv(rows, [*_FIRST, "breaks", *_MORE, *tests, *_LAST], request)
    least = min((item.result.source.replications or 0 for item in answer.results if item.result), default=0)
    note = _NOTE.format(
        draws=f" with at least {least:,} replications" if least else "",
        line="constant" if request.trend == "c" else "line",
        level=100 * request.level,
    )
    rows = [series_row(own.name, own.result, own.error, _typeset, answer.warnings) for own in answer.results]
    tables = [as_latex(rows, _HEADS, "Orders of integration", f"{note} {made_by(request)}")]
    if least:
        tables += [_statistics_table(answer, request, stage) for stage in ("level", "difference")]
    between = "\\clearpage\n" if len(rows) > _SHORT_TABLE else ""  # LaTeX holds few floats at once
    return latex_comments(rows, answer.warnings) + between.join(tables)
