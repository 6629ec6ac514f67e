"""The answers about series: tests and reports, alone or by name."""

import warnings
from abc import abstractmethod
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar

from .answer import Answer
from .display import Block, Grid, Heading, p_text, percent, printable, shortened, value_text
from .errors import Error, SeriesFailed
from .extras import require
from .fields import Fields
from .options import plain
from .question import Question
from .wording import (
    Json,
    break_dates,
    critical_value,
    source_words,
    trend_words,
    varying,
    warning_lines,
    with_values,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_REMARKS, _MOST_NAMES = 20, 8


def noted(text: str, format: str, notices: Sequence[Json]) -> str:
    """The service cannot know what we did to the data before posting it, so LaTeX gets that as comments."""
    comments = [f"% {printable(line)}\n" for line in warning_lines(notices)] if format == "latex" else []
    return "".join(comments) + text


def _a_few(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + (f" and {more:,} more" if more > 0 else "")


def _changed(what: str) -> Error:
    return Error(
        f"Asked again for {what}, the service gave other numbers than this result has: it is another "
        "release, or its tables or its budget have changed. Repeat the call, and use the new result.",
        "answer_changed",
    )


class _OfOneSeries(Answer):
    _CHARTED: ClassVar[tuple[str, ...]]
    """The fields that a second answer must repeat, if its chart is to be this answer's."""
    _TABULATED: ClassVar[tuple[str, ...]]
    """The same, for its CSV or LaTeX."""

    name: str
    n: int
    p_value: float
    p_value_bound: str | None
    standard_error: float
    level: float
    conclusion: str
    source: Fields
    findings: list[Fields]
    warnings: list[Fields]
    release: str

    def __init__(
        self, fields: Fields, question: Question, name: str, alone: bool, notices: Sequence[Json]
    ) -> None:
        super().__init__(fields, question)
        self.name, self._alone, self._notices = name, alone, notices

    def __getitem__(self, field: Any) -> Any:
        if field not in self._fields:
            raise KeyError(f"{field!r} is no field of this answer, which is one result, for {self.name!r}.")
        return self._fields[field]

    __iter__: Any = None

    def _again(self, question: Question, same: Sequence[str], **more: Any) -> Fields | None:
        """This series' result from a question, if it agrees with ours in these fields."""
        results = (item.result for item in question.json(**more).results if item.name == self.name)
        other = next(results, None)
        return other if other and all(other[name] == self._fields[name] for name in same) else None

    def _asked_alone(self) -> Question:
        return self._question if self._alone else self._question.only(self.name)

    def _with_plot(self) -> Fields:
        if self._fields["plot"] is None:
            # A series alone is quicker, but may get other draws than it got among the others.
            questions = [self._question] if self._alone else [self._asked_alone(), self._question]
            results = (self._again(question, self._CHARTED, plot=True) for question in questions)
            if (other := next(filter(None, results), None)) is None:
                raise _changed("the chart")
            self._fields["plot"] = other["plot"]
        return self._fields

    def _as(self, format: str, options: dict[str, Any]) -> str:
        question = self._asked_alone()
        if (question.restored or not self._alone) and not self._again(question, self._TABULATED):
            if self._alone:
                raise _changed("the table")
            raise Error(
                f"Alone, {self.name!r} gets other draws than it got among the others, so its table "
                "would not show these numbers. Make the table of them all, or test this one alone.",
                "answer_changed",
            )
        return noted(question.text(format, **plain(options)), format, self._notices)

    def to_latex(self, **options: Any) -> str:
        """The service's LaTeX table of this result."""
        return self._as("latex", options)

    def to_csv(self, **options: Any) -> str:
        """The service's CSV text of this result."""
        return self._as("csv", options)

    def _p(self, field: str = "p_value") -> str:
        return p_text(self._fields[field], self._fields.get(f"{field}_bound"), self.level)

    def _remarks(self) -> list[str]:
        return [*(f"Finding: {own.message}" for own in self.findings), *warning_lines(self.warnings)]

    def _record(self) -> dict[str, Any]:
        """Each field that is one value, then those of `details` and `source`, and the remarks' codes."""
        record = {name: own for name, own in self._fields.items() if not isinstance(own, dict | list)}
        record.pop("plot", None)
        record |= {name: own for name, own in self._fields.get("details", {}).items() if name not in record}
        if (breaks := record.get("breaks", self._fields.get("breaks"))) is not None:
            record["breaks"] = [own.label or own.position for own in breaks]
        codes = {
            name: " ".join(dict.fromkeys(own.code for own in self[name])) for name in ("findings", "warnings")
        }
        return record | self.source | codes

    def _frame_rows(self) -> list[dict[str, Any]]:
        return [self._record()]

    def _records(self) -> tuple[list[dict[str, Any]], str | None]:
        return [{"series": self.name} | own for own in self._frame_rows()], "series"

    @abstractmethod
    def _row(self) -> dict[str, str]:
        """Its line in a table of several series."""


class Result(_OfOneSeries):
    """One test of one series."""

    _CHARTED: ClassVar[tuple[str, ...]] = ("statistic", "p_value")
    _TABULATED: ClassVar[tuple[str, ...]] = _CHARTED

    family: str
    statistic: float
    reject: bool
    tail: str
    critical_values: list[Fields]
    lags: int | None
    null_hypothesis: str
    alternative_hypothesis: str
    details: Fields
    parameters: Fields
    gaussian_p_value: float | None

    def plot(self) -> "Figure":
        """Chart the series with its fitted trend, and the statistic against its null distribution."""
        require("matplotlib", "plot()")
        from .charts import result_chart

        return result_chart(self._with_plot(), self.name)

    def _record(self) -> dict[str, Any]:
        return super()._record() | {"critical_value": critical_value(self._fields)}

    def _row(self) -> dict[str, str]:
        row = {"n": str(self.n)} | ({} if self.lags is None else {"lags": str(self.lags)})
        row |= {"breaks": break_dates(self.details.breaks)} if self.details.get("breaks") else {}
        return row | {
            "statistic": value_text(self.statistic),
            f"{percent(self.level)} value": value_text(critical_value(self._fields)),
            "p-value": self._p(),
            "reject": "yes" if self.reject else "no",
            "method": self.source.method,
        }

    def _blocks(self) -> list[Block]:
        rows = [("statistic", value_text(self.statistic)), ("p-value", self._p())]
        if self.gaussian_p_value is not None:
            rows.append(("p-value if errors were Gaussian", self._p("gaussian_p_value")))
        rows += [
            (f"{percent(own.level)} critical value", value_text(own.value)) for own in self.critical_values
        ]
        for name, value in {"n": self.n, "lags": self.lags, **self.details}.items():
            if name == "breaks" and value:
                rows.append(("break after", break_dates(value)))
            elif name.endswith("p_value") and value is not None:
                rows.append((name, p_text(value, self.details.get(f"{name}_bound"), self.level)))
            elif value not in (None, []):
                rows.append((name, value_text(value)))
        stated = {
            name: own for name, own in self.parameters.items() if name != "n" and name not in self.details
        }
        return [
            Heading(with_values(f"{self.family} test of {shortened(self.name)}", stated)),
            f"Null hypothesis: {self.null_hypothesis}",
            f"Alternative: {self.alternative_hypothesis}",
            Grid(rows[0], rows[1:], headed=False),
            self.conclusion,
            f"The p-value is from {source_words(self.source)}.",
            *self._remarks(),
        ]


class Report(_OfOneSeries):
    """How often one series must be differenced, with the tests behind that answer."""

    _CHARTED = ("order", "trend", "breaks", "cycles")
    _TABULATED = (*_CHARTED, "p_value", "difference_p_value", "tests")

    order: int
    adjusted_p_value: float
    difference_p_value: float
    log_odds: float
    trend: str
    breaks: list[Fields]
    cycles: list[Fields]
    tests: list[Fields]

    def plot(self) -> "Figure":
        """Chart the series with its trend, breaks and outliers, and the p-values of its tests."""
        require("matplotlib", "plot()")
        from .charts import report_chart

        return report_chart(self._with_plot(), self.name)

    def _record(self) -> dict[str, Any]:
        return super()._record() | {"cycles": [own.period for own in self.cycles]}

    def _row(self) -> dict[str, str]:
        return {
            "n": str(self.n),
            "order": f"I({self.order})",
            "p (level)": self._p(),
            **({} if self._alone else {"p (adjusted)": self._p("adjusted_p_value")}),
            "p (difference)": self._p("difference_p_value"),
            "trend": trend_words(self._fields),
        }

    def _blocks(self) -> list[Block]:
        row = {"series": shortened(self.name)} | self._row()
        tests = [
            (
                own.family,
                own.on,
                "yes" if own.joint else "no",
                value_text(own.lags),
                value_text(own.statistic),
                p_text(own.p_value, own.p_value_bound, self.level),
            )
            for own in self.tests
        ]
        return [
            Grid(list(row), [list(row.values())]),
            self.conclusion,
            Grid(("test", "on", "joint", "lags", "statistic", "p-value"), tests, left=3),
            f"The joint tests give the p-values at the top, from {source_words(self.source)}.",
            *self._remarks(),
        ]


One = TypeVar("One", bound=_OfOneSeries)


class ByName(Answer, Mapping[Any, One], Generic[One]):
    """The series that have a result. One that failed is in `errors`, and asking for it raises its error."""

    _ONE: type[One]
    _KEY, _KEYS = "series", "series"
    """What one of its keys names, and what several do."""

    errors: dict[Hashable, Error]
    warnings: list[Fields]
    release: str

    def __init__(
        self, fields: Fields, question: Question, keys: Mapping[str, Hashable], notices: Sequence[Json]
    ) -> None:
        super().__init__(fields, question)
        self._keys = {item.name: keys.get(item.name, item.name) for item in fields.results}
        self._results: dict[Hashable, One] = {}
        self.errors, self._notices = {}, notices
        alone = len(fields.results) == 1
        fields.warnings[:0] = map(Fields, notices)
        for item in fields.results:
            if item.error:
                self.errors[self._keys[item.name]] = Error.of(item.error, "" if alone else f"{item.name}: ")
            else:
                item.result.warnings[:0] = map(Fields, notices)
                self._results[self._keys[item.name]] = self._ONE(
                    item.result, question, item.name, alone, notices
                )

    def _one_or_all(self) -> One | Self:
        if len(self._keys) == 1:
            return self[next(iter(self._keys.values()))]
        if self.errors:
            message = f"{len(self.errors):,} of {len(self._keys):,} {self._KEYS} failed: see `errors`. "
            warnings.warn(
                printable(message + str(next(iter(self.errors.values())))), SeriesFailed, stacklevel=3
            )
        return self

    def __getitem__(self, name: Any) -> One:
        key = self._keys.get(name, name)
        if key in self.errors:
            raise self.errors[key].with_traceback(None)
        return self._results[key]

    def __contains__(self, name: object) -> bool:
        return self._keys.get(name, name) in self._results

    def __iter__(self) -> Iterator[Any]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def _ipython_key_completions_(self) -> list[Any]:
        return list(self)

    def _no_field(self, name: str) -> Any:
        raise AttributeError(
            f"This answer is about several {self._KEYS}, and has no field {name!r}. Pick one, as in "
            f"[{next(iter(self._keys.values()))!r}].{name}, or use to_frame()."
        )

    def _as(self, format: str, options: dict[str, Any]) -> str:
        if self._question.restored:
            again = {item.name: item.result or {} for item in self._question.json().results}
            for own in self._results.values():
                if any(again.get(own.name, {}).get(name) != own[name] for name in own._TABULATED):
                    raise _changed("the table")
        return noted(self._question.text(format, **plain(options)), format, self._notices)

    def to_latex(self, **options: Any) -> str:
        """The service's LaTeX table, with a row for each series."""
        return self._as("latex", options)

    def to_csv(self, **options: Any) -> str:
        """The service's CSV text, with a row for each series."""
        return self._as("csv", options)

    def plot(self) -> "Figure":
        """Chart each series with its trend and its verdict: the first twelve, if there are more."""
        require("matplotlib", "plot()")
        from .charts import MOST_PANELS, results_chart

        for own in list(self._results.values())[:MOST_PANELS]:
            own._with_plot()
        return results_chart(self._fields)

    def _records(self) -> tuple[list[dict[str, Any]], str | None]:
        records = [record | {self._KEY: key} for key in self._keys.values() for record in self._rows_of(key)]
        names = dict.fromkeys(name for record in sorted(records, key=len, reverse=True) for name in record)
        return [{name: record.get(name) for name in names} for record in records], self._KEY

    def _rows_of(self, key: Hashable) -> list[dict[str, Any]]:
        if key in self.errors:
            return [{"error": self.errors[key].problem["detail"]}]
        return [record | {"error": None} for record in self._results[key]._frame_rows()]

    def _grid(self) -> Grid:
        rows = {name: self[key]._row() if key in self._results else {} for name, key in self._keys.items()}
        heads = list(
            dict.fromkeys(head for row in sorted(rows.values(), key=len, reverse=True) for head in row)
        )
        lines = [[shortened(name), *(row.get(head, "-") for head in heads)] for name, row in rows.items()]
        return Grid([self._KEY, *heads], lines)

    def _remarks(self) -> list[str]:
        own = [f"Error: {error}" for error in self.errors.values()]
        warned: dict[str, dict[str, None]] = {}
        for result in self._results.values():
            for notice in result.warnings:
                if notice not in self.warnings:
                    warned.setdefault(notice.message, {})[shortened(result.name)] = None
        own += [f"Warning: {_a_few(list(names))}: {message}" for message, names in warned.items()]
        if len(own) > _MOST_REMARKS:
            own[_MOST_REMARKS:] = [f"{len(own) - _MOST_REMARKS:,} more are in the single results."]
        return warning_lines(self.warnings) + own


class Results(ByName[Result]):
    """One test of several series: a mapping from each name to its `Result`."""

    _ONE = Result

    def _blocks(self) -> list[Block]:
        if (first := next(iter(self._results.values()), None)) is None:
            return [*self._remarks()]
        shared = varying(own.parameters for own in self._results.values())[1]
        stated = {name: value for name, value in shared.items() if name != "n"}
        return [
            Heading(with_values(f"{first.family} test", stated)),
            f"Null hypothesis: {first.null_hypothesis}",
            self._grid(),
            *self._remarks(),
        ]


class Reports(ByName[Report]):
    """The reports on several series: a mapping from each name to its `Report`."""

    _ONE = Report

    def _blocks(self) -> list[Block]:
        if (first := next(iter(self._results.values()), None)) is None:
            return [*self._remarks()]
        key = (
            f"I(d): difference the series d times, at the {percent(first.level)} level. The p-values are "
            "for a unit root; the adjusted one allows for testing several series. Print one series' report "
            "for its conclusion and its tests."
        )
        return [self._grid(), key, *self._remarks()]
