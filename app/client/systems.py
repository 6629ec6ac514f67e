"""The answers of the tests that take several series together: one system's, or a panel's by group."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .display import Block, Grid, Heading, p_text, percent, shortened, value_text
from .extras import require
from .question import Question
from .results import ByName, Result
from .system_wording import coefficients, finding, model, statistics
from .wording import Json, break_dates, source_words, varying, warning_lines, with_values

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_FINDINGS = 3
_RELATIONS = ("coefficients", "coefficients_after", "long_run")
_BY_STATISTIC = ("tests", "eigenvalues", "vectors", "f", "t", "f_regressors")
_OF_THE_FIRST = ("standard_error", "gaussian_p_value", "tail")
"""Fields that describe only the first of several statistics."""


def _spread(name: str, relation: Json) -> dict[str, Any]:
    return {f"{name}[{term}]": value for term, value in relation.items()}


class SystemResult(Result):
    """One cointegration test of several series. `names` lists them, with the dependent one first.

    `to_frame()` has a row for each statistic: each of Johansen's ranks, or each of the three bounds tests.
    """

    _CHARTED = _TABULATED = ("statistic", "p_value", "details")

    names: list[str]

    def plot(self) -> "Figure":
        """Chart the series, the fitted long-run relation, the gap from it, and the test's evidence."""
        require("matplotlib", "plot()")
        from .system_charts import system_chart

        return system_chart(self._with_plot(), self.name)

    def _asked_alone(self) -> Question:
        if self._alone:
            return self._question
        columns = [f"{self.name} / {own}" for own in self.names]
        return replace(self._question, options=self._question.options | {"column": columns})

    def _frame_rows(self) -> list[dict[str, Any]]:
        shared = {name: own for name, own in self._record().items() if name not in _BY_STATISTIC}
        for name in _RELATIONS:
            shared |= _spread(name, shared.pop(name, {}))
        tests = statistics(self._fields)
        rows = [({"test": name} if name else {}) | own for name, own in tests.items()]
        for row, vector in zip(rows, self.details.get("vectors", ()), strict=False):
            row |= _spread("vector", vector)
        left_out = _OF_THE_FIRST if len(tests) > 1 else ()
        return [row | {k: v for k, v in shared.items() if k not in row and k not in left_out} for row in rows]

    def _records(self) -> tuple[list[dict[str, Any]], str | None]:
        rows = self._frame_rows()
        return (rows, "test") if len(rows) > 1 else super()._records()

    def _settled(self) -> dict[str, str]:
        """What the data decided, or may have."""
        settled: dict[str, Any] = {"n": self.n, "lags": self.lags}
        settled |= {name: self.details.get(name) for name in ("orders", "bandwidth")}
        settled["break after"] = break_dates(self.details.get("breaks", ())) or None
        return {name: value_text(own) for name, own in settled.items() if own is not None}

    def _row(self) -> dict[str, str]:
        tests = statistics(self._fields)
        shown = {"statistic": value_text(self.statistic)} if len(tests) == 1 else {}
        for name, own in tests.items():
            shown[f"p ({name})" if name else "p-value"] = p_text(
                own["p_value"], own["p_value_bound"], self.level
            )
        return self._settled() | shown | {"finding": finding(self._fields), "method": self.source.method}

    def _cells(self, test: Json) -> dict[str, str]:
        cells = {name: value_text(test[name]) for name in ("eigenvalue", "statistic") if name in test}
        if bounded := "lower_critical_value" in test:
            cells["I(0) bound"] = value_text(test["lower_critical_value"], 4)
            cells["I(1) bound"] = value_text(test["upper_critical_value"], 4)
        if not bounded or self.source.method == "bootstrap":
            cells[f"{percent(self.level)} value"] = value_text(test["critical_value"])
        cells["p-value"] = p_text(test["p_value"], test["p_value_bound"], self.level)
        undecided = bounded and self.source.method != "bootstrap" and test["lower_p_value"] <= self.level
        return cells | {"reject": "yes" if test["reject"] else "undecided" if undecided else "no"}

    def _tests_grid(self) -> Grid:
        rows = {name: self._cells(own) for name, own in statistics(self._fields).items()}
        if "" in rows:
            return Grid(list(rows[""]), [list(rows[""].values())], left=0)
        heads = next(iter(rows.values()))
        return Grid(["test", *heads], [[name, *row.values()] for name, row in rows.items()])

    def _coefficients_grid(self) -> Block:
        if not (columns := coefficients(self._fields)):
            return ""
        terms = next(iter(columns.values()))
        rows = [[shortened(term), *(value_text(own[term]) for own in columns.values())] for term in terms]
        return Grid(["term", *columns], rows)

    def _remarks(self) -> list[str]:
        """Several series can have a page of findings, so a long list is summed up."""
        if len(self.findings) <= _MOST_FINDINGS:
            return super()._remarks()
        kinds = ", ".join(dict.fromkeys(own.code.replace("_", " ") for own in self.findings))
        return [f"Findings: {kinds}. `findings` has all {len(self.findings)}.", *warning_lines(self.warnings)]

    def _source(self) -> str:
        several = len(statistics(self._fields)) > 1
        words = f"The {'first ' if several else ''}p-value is from {source_words(self.source)}."
        if self.gaussian_p_value is not None:
            words += f" If the errors were Gaussian it would be {self._p('gaussian_p_value')}."
        if "orders" in self.details:
            words += f" The bounds are for Gaussian errors, at the {percent(self.level)} level."
        return words

    def _blocks(self) -> list[Block]:
        listed = ", ".join(map(shortened, self.names))
        group = "" if self.name == ", ".join(self.names) else f" in {shortened(self.name)}"
        first, last = self._fields["first_label"], self._fields["last_label"]
        dates = {"sample": f"{shortened(first)} to {shortened(last)}"} if first and last else {}
        return [
            Heading(with_values(f"{self.family} test of {listed}{group}", model(self._fields))),
            f"Null hypothesis: {self.null_hypothesis}",
            "; ".join(f"{name}: {own}" for name, own in (dates | self._settled()).items()),
            self._tests_grid(),
            self._coefficients_grid(),
            self.conclusion,
            self._source(),
            *self._remarks(),
        ]


class SystemResults(ByName[SystemResult]):
    """One cointegration test of each group in a panel: a mapping from each group to its `SystemResult`."""

    _ONE = SystemResult
    _KEY, _KEYS = "group", "groups"

    def _blocks(self) -> list[Block]:
        if (first := next(iter(self.values()), None)) is None:
            return [*self._remarks()]
        shared = varying(model(own._fields) for own in self.values())[1]
        return [
            Heading(with_values(f"{first.family} test of {', '.join(map(shortened, first.names))}", shared)),
            f"Null hypothesis: {first.null_hypothesis}",
            self._grid(),
            "Print one group's result for its long-run relation.",
            *self._remarks(),
        ]
