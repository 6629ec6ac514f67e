"""The parameters and options that families share."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from app.errors import InvalidRequest, SeriesTooShort
from app.series.options import DataOptions
from simulate.arrays import date_range, floor
from simulate.statistics.augmented import LagRule, Lags

LEAST_LEVEL, GREATEST_LEVEL = 0.0001, 0.9999
DEFAULT_LEVELS = (0.01, 0.05, 0.1)
_SPARE_ROWS = 5
"""The least residual degrees of freedom that an augmented regression is left with."""


def _number_from_text(value: Any) -> Any:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value


NumericChoice = BeforeValidator(_number_from_text)
"""Lets a query string or a flag pick one of a few numbers."""

Seed = Annotated[int, Field(ge=0, le=2**63 - 1, description="The same seed gives the same answer.")]
TrendOrNone = Annotated[
    Literal["n", "c", "ct"], Field(description="Deterministic terms: none, a constant, or also a trend.")
]
TrendOption = Annotated[
    Literal["c", "ct"], Field(description="Deterministic terms: a constant, or a constant and a trend.")
]
Trim = Annotated[
    float, Field(ge=0.01, lt=0.5, description="The share of the sample at each end that holds no break.")
]
LagChoice = Annotated[
    Annotated[int, Field(ge=0, le=200)] | LagRule,
    Field(description="Lagged differences: a number, or the rule that chooses it."),
]


class Parameters(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    def refuse_together(self, name: str, *others: str) -> None:
        for other in others:
            if getattr(self, name) is not None and getattr(self, other) is not None:
                raise InvalidRequest(f"{name} conflicts with {other}: give one of them.", field=other)


class Lookup(Parameters):
    n: int | None = Field(default=None, ge=10, le=10**9, description="Sample size. Left out: the limit.")


class Options(Parameters, DataOptions):
    level: float = Field(
        default=0.05, ge=LEAST_LEVEL, lt=GREATEST_LEVEL, description="Significance level of the conclusion."
    )
    inference: Literal["auto", "table", "asymptotic", "simulation"] = Field(
        default="auto",
        description="Where the p-value comes from: the table at this n, its limit, or this exact procedure "
        "on simulated series. `auto` simulates only where the table would not do.",
    )
    replications: int | None = Field(
        default=None,
        ge=19,
        le=10**6,
        description="Draws, if any are made: 9,999 by default, or 499 for a bootstrap.",
    )
    seed: Seed = 0
    plot: bool = Field(default=False, description="Also return the series, its trend and the null quantiles.")


class UnitRootOptions(Options):
    inference: Literal["auto", "table", "asymptotic", "simulation", "bootstrap"] = Field(  # type: ignore[assignment]
        default="auto",
        description="Where the p-value comes from: the table at this n, its limit, this exact procedure on "
        "random walks, or the wild bootstrap, which allows for changing volatility. `auto` is the "
        "bootstrap for mdf; elsewhere it simulates only where the table would not do.",
    )
    lags: LagChoice = "bic"
    max_lags: int | None = Field(default=None, ge=0, le=200, description="The most lags a rule may choose.")

    @model_validator(mode="after")
    def _max_lags_needs_a_rule(self) -> Self:
        if isinstance(self.lags, int):
            self.refuse_together("lags", "max_lags")
        return self

    def settle_lags(self, n: int, terms: int, usual_most: int | None = None, least_left: int = 0) -> Lags:
        """The lags for a series of n values, whose test estimates `terms` deterministic terms."""
        if isinstance(self.lags, int):
            lags, field = Lags(self.lags), "lags"
        else:
            usual = min(usual_most or floor(12 * (n / 100) ** 0.25), (n - 10) // 4)
            most = usual if self.max_lags is None else self.max_lags
            lags, field = Lags(most, self.lags if most else None), "max_lags"
        allowed = min((n - 2 - terms - _SPARE_ROWS) // 2, n - least_left)
        if lags.most > allowed:
            raise SeriesTooShort(
                f"{n} values are too few for {field}={lags.most}. Use at most {allowed}, or a longer series.",
                field=field,
            )
        return lags


def check_trim(n: int, trim: float, breaks: int = 1) -> None:
    first, last = date_range(n, trim)
    if first < 2:
        raise InvalidRequest(
            f"trim={trim:g} leaves fewer than 2 of {n} values before the first break date. Raise trim.",
            field="trim",
        )
    if breaks * first > last:
        raise InvalidRequest(
            f"{breaks} breaks do not fit in {n} values with trim={trim:g}. Lower trim or breaks.",
            field="trim",
        )
