"""The answers that need no series: lookups, power experiments, jobs, a file's preview and the catalogue."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .answer import Answer
from .display import Block, Grid, Heading, p_text, percent, shortened, value_text
from .errors import Error
from .extras import require
from .fields import Fields
from .options import plain
from .wording import Json, settings, source_words, varying, warning_lines, with_values

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Records = tuple[list[dict[str, Any]], str | None]

_CURVE_LEVELS = [0.001, 0.002, 0.005, 0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99]


def _titled(what: str, family: str, values: Json) -> Heading:
    return Heading(with_values(f"{what} of {family}", values))


class _Lookup(Answer):
    family: str
    tail: str
    warnings: list[Fields]
    release: str


class CriticalValues(_Lookup):
    """Critical values at one point. `answer[0.05]` is the one at that level."""

    critical_values: list[Fields]
    parameters: Fields
    source: Fields

    def __getitem__(self, level: float) -> float:
        return float({own.level: own.value for own in self.critical_values}[level])

    __iter__: Any = None

    def plot(self) -> "Figure":
        """Chart the critical value against the level."""
        require("matplotlib", "plot()")
        from .charts import critical_values_chart

        return critical_values_chart(self._fields)

    def _records(self) -> Records:
        return [dict(own) for own in self.critical_values], "level"

    def _blocks(self) -> list[Block]:
        rows = [
            (percent(own.level), value_text(own.value), f"{own.standard_error:.2g}")
            for own in self.critical_values
        ]
        side = "below" if self.tail == "left" else "above"
        return [
            _titled("Critical values", self.family, settings(self._fields)),
            Grid(("level", "critical value", "standard error"), rows),
            f"Reject {side} the critical value. From {source_words(self.source)}.",
            *warning_lines(self.warnings),
        ]


class PValue(_Lookup):
    """The p-value of one statistic."""

    statistic: float
    p_value: float
    p_value_bound: str | None
    standard_error: float
    parameters: Fields
    source: Fields

    def plot(self) -> "Figure":
        """Chart the statistic against its null distribution."""
        require("matplotlib", "plot()")
        from .charts import p_value_chart

        options = {name: own for name, own in self._question.options.items() if name != "statistic"}
        path = self._question.path.removesuffix("p-value") + "critical-values"
        return p_value_chart(
            self._fields, replace(self._question, path=path, options=options).json(level=_CURVE_LEVELS)
        )

    def _records(self) -> Records:
        names = ("statistic", "p_value", "p_value_bound", "standard_error")
        return [settings(self._fields) | {name: self._fields[name] for name in names}], None

    def _blocks(self) -> list[Block]:
        row = (
            value_text(self.statistic),
            p_text(self.p_value, self.p_value_bound),
            f"{self.standard_error:.2g}",
        )
        return [
            _titled("P-value", self.family, settings(self._fields)),
            Grid(("statistic", "p-value", "standard error"), [row], left=0),
            f"From {source_words(self.source)}.",
            *warning_lines(self.warnings),
        ]


class PValues(_Lookup):
    """The p-values of many statistics, in their order."""

    p_values: list[float]
    p_value_bounds: list[str | None]
    sources: list[Fields]

    def plot(self) -> "Figure":
        """Chart each p-value against its statistic."""
        require("matplotlib", "plot()")
        from .charts import p_values_chart

        return p_values_chart(self._fields, self._question.options["statistic"])

    def _asked(self) -> dict[str, list[Any]]:
        return {name: own for name, own in self._question.options.items() if isinstance(own, list)}

    def _records(self) -> Records:
        columns = self._asked() | {"p_value": self.p_values, "p_value_bound": self.p_value_bounds}
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)], None

    def _blocks(self) -> list[Block]:
        asked = self._asked()
        shared = {name: own for name, own in self._question.options.items() if name not in asked}

        def line(row: int) -> list[str]:
            given = ["limit" if own[row] is None else value_text(own[row]) for own in asked.values()]
            return [*given, p_text(self.p_values[row], self.p_value_bounds[row])]

        return [
            _titled("P-values", self.family, shared),
            Grid.of_many([*asked, "p-value"], len(self.p_values), line),
            *warning_lines(self.warnings),
        ]


class Table(_Lookup):
    """Critical values over a grid of parameters."""

    rows: list[Fields]

    def _as(self, format: str, options: dict[str, Any]) -> str:
        if self._question.restored and self._question.json().rows != self.rows:
            raise Error(
                "The service no longer gives this table's numbers. Repeat the call, and use the new table.",
                "answer_changed",
            )
        return self._question.text(format, **plain(options))

    def to_latex(self, **options: Any) -> str:
        """The service's LaTeX of this table. The options are the route's."""
        return self._as("latex", options)

    def to_csv(self, **options: Any) -> str:
        """The service's CSV text of this table."""
        return self._as("csv", options)

    def plot(self) -> "Figure":
        """Chart the critical values along the parameter that takes the most values."""
        require("matplotlib", "plot()")
        from .charts import table_chart

        return table_chart(self._fields)

    def _records(self) -> Records:
        """One critical value a row. The limit's n is infinity, so that the column stays numeric."""
        records = [settings(row) | own for row in self.rows for own in row.critical_values]
        return [own | {"n": float("inf")} if own.get("n") == "limit" else own for own in records], None

    def _blocks(self) -> list[Block]:
        points = [settings(row) for row in self.rows]
        names, shared = varying(points)
        levels = [percent(own.level) for own in self.rows[0].critical_values]
        lines = [
            [value_text(point.get(name)) for name in names]
            + [value_text(own.value) for own in row.critical_values]
            for point, row in zip(points, self.rows, strict=True)
        ]
        return [
            _titled("Critical values", self.family, shared),
            Grid([*names, *levels], lines, left=len(names), repeated=len(names)),
            *warning_lines(self.warnings),
        ]


class Power(Answer):
    """How often a test rejects series from a process."""

    family: str
    rows: list[Fields]
    varied: str | None
    least_n: int | None
    experiments: int
    level: float
    size_adjusted: bool
    process: Fields
    warnings: list[Fields]

    def plot(self) -> "Figure":
        """Chart the rejection rate against n or the varied field, with its Monte Carlo error."""
        require("matplotlib", "plot()")
        from .charts import power_chart

        return power_chart(self._fields)

    def _records(self) -> Records:
        return [dict(row) for row in self.rows], None

    def _blocks(self) -> list[Block]:
        names = list(dict.fromkeys(name for row in self.rows for name, own in row.items() if own is not None))
        lines = [[value_text(row.get(name), digits=4) for name in names] for row in self.rows]
        adjusted = ", adjusted for size" if self.size_adjusted else ""
        blocks: list[Block] = [
            _titled("Power", self.family, self.process),
            f"Rejections at the {percent(self.level)} level{adjusted}, of {self.experiments:,} series.",
        ]
        heads = [self.varied if name == "value" and self.varied else name.replace("_", " ") for name in names]
        blocks += [Grid(heads, lines, left=0)] if lines else []
        blocks += [f"The least n that reaches the target is {self.least_n:,}."] if self.least_n else []
        return [*blocks, *warning_lines(self.warnings)]


class Job(Answer):
    """A simulation that is done. Lookups at its parameters now answer from it."""

    id: str
    status: str
    family: str
    parameters: Fields
    replications: int
    seed: int
    table_version: str | None

    def _records(self) -> Records:
        names = ("id", "status", "family", "replications", "seed", "table_version")
        return [{name: self._fields[name] for name in names} | self.parameters], "id"

    def _blocks(self) -> list[Block]:
        return [
            _titled("Simulation", self.family, self.parameters),
            f"Job {self.id} is {self.status}: {self.replications:,} paths, seed {self.seed}.",
        ]


class Preview(Answer):
    """The series in a file, as a test would get them."""

    series: list[Fields]
    reading: Fields
    warnings: list[Fields]

    def _records(self) -> Records:
        return [
            own
            | {"error": own.error and own.error.detail, "warnings": " ".join(w.code for w in own.warnings)}
            for own in self.series
        ], "name"

    def _blocks(self) -> list[Block]:
        names = ("name", "n", "first_label", "last_label", "first", "last")
        lines = [[shortened(value_text(own[name])) for name in names] for own in self.series]
        remarks = warning_lines(self.warnings)
        for own in self.series:
            remarks += [f"Error: {own.name}: {own.error.detail}"] if own.error else []
            remarks += warning_lines(own.warnings, f"{own.name}: ")
        return [Grid(("series", "n", "from", "to", "first", "last"), lines), *remarks]


class Family(Answer):
    """One test: its hypotheses, its options and the parameters of its lookups."""

    name: str
    title: str
    citation: str
    options: list[Fields]
    parameters: list[Fields]

    def _records(self) -> Records:
        return [dict(own) for own in self.options], "name"

    def _blocks(self) -> list[Block]:
        def described(entries: list[Fields]) -> list[str]:
            return [
                own.name
                + (" (required)" if own.required else "" if own.default is None else f"={own.default!r}")
                + f": {own.description or ''}"
                for own in entries
            ]

        return [
            Heading(f"{self.name}: {self.title}"),
            f"{self.citation}.",
            f"Null hypothesis: {self.null_hypothesis}",
            f"Alternative: {self.alternative_hypothesis}",
            f"It tests 2 to {most} series together."
            if (most := self._fields.get("most_series", 1)) > 1
            else "",
            Heading("Options of the test"),
            *described(self.options),
            Heading("Parameters of the lookups"),
            *described(self.parameters),
        ]


class Families(Answer, Mapping[str, Family]):
    """The tests, by the name that the other functions take."""

    families: list[Fields]

    def __getitem__(self, name: str) -> Family:
        return Family({own.name: own for own in self.families}[name], self._question)

    def __iter__(self) -> Iterator[str]:
        return (own.name for own in self.families)

    def __len__(self) -> int:
        return len(self.families)

    def _records(self) -> Records:
        return [
            {name: value for name, value in own.items() if not isinstance(value, list | dict)}
            for own in self.families
        ], "name"

    def _blocks(self) -> list[Block]:
        return [Grid(("family", "test"), [(own.name, own.title) for own in self.families], left=2)]
