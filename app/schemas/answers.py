"""The shapes of answers, the same over HTTP and on the command line."""

from importlib.metadata import version
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, create_model

from app.families.base.family import AnyFamily
from app.families.registry import full_test, takes_several
from app.runtime.errors import CritvalError
from app.runtime.locked_cache import LockedCache
from app.runtime.notices import Notice

Tail = Annotated[Literal["left", "right"], Field(description="The side on which the test rejects.")]
PValueBound = Annotated[
    Literal["at_most", "at_least"] | None,
    Field(
        description="Set when the p-value is only a bound: the statistic is past the table's last quantile, "
        "or past every draw."
    ),
]
StandardError = Annotated[float, Field(description="Monte Carlo standard error.")]
UsedParameters = Annotated[
    dict[str, Any],
    Field(description="The lookup parameters, with defaults filled in. A null n is the limit."),
]
RELEASE = version("critval")


def release_field() -> Any:
    """A plain default would put the version into the schema of every answer."""
    return Field(default_factory=lambda: RELEASE, description="The version of critval that gave this answer.")


class Answer(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class Problem(BaseModel):
    """An error, as RFC 9457 describes."""

    model_config = ConfigDict(extra="allow")

    type: str
    title: str
    status: int
    code: str = Field(description="Stable name of the error.")
    detail: str = Field(description="The cause and the cure.")

    @classmethod
    def of(cls, error: CritvalError) -> "Problem":
        return cls(
            type=f"urn:critval:error:{error.code}",
            title=error.title,
            status=error.status,
            code=error.code,
            detail=error.detail,
            **error.members,
        )


class CriticalValue(Answer):
    level: float = Field(description="Probability of the rejection tail.")
    value: float
    standard_error: StandardError


class Source(Answer):
    model_config = ConfigDict(frozen=True)

    method: Literal["table", "asymptotic", "exact", "simulation", "bootstrap"]
    replications: int | None = Field(
        default=None, description="The number of series that were simulated or bootstrapped."
    )
    table_version: str | None = None
    seed: int | None = None


class LookupAnswer(Answer):
    family: str
    parameters: UsedParameters
    tail: Tail
    source: Source
    warnings: list[Notice]
    release: str = release_field()


class CriticalValues(LookupAnswer):
    critical_values: list[CriticalValue]


class PValue(LookupAnswer):
    statistic: float
    p_value: float
    p_value_bound: PValueBound
    standard_error: StandardError


class PValues(Answer):
    family: str
    tail: Tail
    p_values: list[float]
    p_value_bounds: list[PValueBound]
    sources: list[Source] = Field(description="Each table that was read.")
    warnings: list[Notice] = Field(description="Every warning that any of the lookups had.")
    release: str = release_field()


class SeriesPlot(Answer):
    """What a chart of the series needs."""

    first_position: int = Field(
        description="The position of `series[0]`, counted from 1 in the series as sent."
    )
    positions: list[int] | None = Field(
        default=None,
        description="Every value's position, if gaps were dropped. Otherwise they run on from the first.",
    )
    series: list[float] = Field(description="The values as tested, after `transform` and `period`.")
    labels: list[str] | None
    trend: list[float] | None = Field(description="The fitted deterministic terms, if the test has any.")


class Plot(SeriesPlot):
    """What a chart of the result needs."""

    null_quantiles: list[CriticalValue] = Field(description="The distribution that gave the p-value.")


class Finding(Answer):
    """Something in the errors that the tables do not allow for."""

    code: str = Field(description="`changing_volatility`, `heavy_tails`, `outlier` or `autocorrelation`.")
    message: str
    position: int | None = Field(default=None, description="Counted from 1 in the series as sent.")
    label: str | None = None


class Result(Answer):
    family: str
    n: int = Field(description="Values tested.")
    first_label: str | None = Field(default=None, description="The date or label of the first value tested.")
    last_label: str | None = Field(default=None, description="The date or label of the last value tested.")
    statistic: float
    p_value: float
    p_value_bound: PValueBound
    standard_error: float = Field(description="Monte Carlo standard error of the p-value.")
    level: float
    reject: bool = Field(description="`p_value` ≤ `level`.")
    tail: Tail
    critical_values: list[CriticalValue]
    lags: int | None
    null_hypothesis: str
    alternative_hypothesis: str
    conclusion: str
    details: Any
    parameters: UsedParameters
    source: Source
    findings: list[Finding] = Field(
        default=[], description="What the screen saw. It runs under `inference=auto` and `bootstrap`."
    )
    gaussian_p_value: float | None = Field(
        default=None,
        description="When the bootstrap answered: the p-value under independent Gaussian errors, as the "
        "papers' tables give it.",
    )
    warnings: list[Notice]
    plot: Plot | None = Field(default=None, description="Given when the option `plot` is true.")
    release: str = release_field()


class SystemPlot(Plot):
    """What a chart of several series needs. `series` is the dependent one."""

    trend: list[float] | None = Field(
        description="The dependent series' value on the fitted long-run relation. For `johansen` that is the "
        "first of `vectors`. A constant or a trend that the relation leaves open is fitted by least squares."
    )
    others: dict[str, list[float]] = Field(description="The other series as tested, by name.")


class SystemResult(Result):
    """The result of a test on several series together."""

    names: list[str] = Field(description="The series that were tested, with the dependent one first.")
    plot: SystemPlot | None = Field(default=None, description="Given when the option `plot` is true.")


class Item(Answer):
    """One series' result, or the error that it alone met."""

    name: str
    result: Result | None
    error: Problem | None


class Results(Answer):
    results: list[Item]
    warnings: list[Notice] = Field(
        description="Warnings about the input as a whole. Each result repeats them."
    )
    release: str = release_field()


class Grid(Answer):
    family: str
    tail: Tail
    rows: list[CriticalValues]
    warnings: list[Notice]
    release: str = release_field()


class LookupAnswers(NamedTuple):
    """The models of one family's lookups, which have its constants."""

    critical_values: type[CriticalValues]
    p_value: type[PValue]
    grid: type[Grid]


class SeriesAnswers(NamedTuple):
    """The models of one family's results, which have its details."""

    result: type[Result]
    item: type[Item]
    results: type[Results]


def type_name(family: AnyFamily, suffix: str) -> str:
    return family.name.title().replace("-", "") + suffix


def _derived(family: AnyFamily, base: type[Answer], **fields: Any) -> Any:
    return create_model(type_name(family, base.__name__), __base__=base, **fields)


@LockedCache
def lookup_answers(family: AnyFamily) -> LookupAnswers:
    constants = {
        name: (field.annotation, field) for name, field in family.constants_model.model_fields.items()
    }
    if not constants:
        return LookupAnswers(CriticalValues, PValue, Grid)
    row = _derived(family, CriticalValues, **constants)
    grid = _derived(family, Grid, rows=list[row])  # type: ignore[valid-type]
    return LookupAnswers(row, _derived(family, PValue, **constants), grid)


@LockedCache
def series_answers(family: AnyFamily) -> SeriesAnswers:
    base = SystemResult if takes_several(family) else Result
    result = _derived(family, base, details=full_test(family).details_model)
    item = _derived(family, Item, result=result | None)
    return SeriesAnswers(result, item, _derived(family, Results, results=list[item]))  # type: ignore[valid-type]
