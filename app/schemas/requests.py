"""The models of each family's requests."""

import itertools
from types import UnionType
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeVar, Union, cast, get_args, get_origin

from pydantic import BaseModel, Field, create_model, model_validator
from pydantic.fields import FieldInfo

from app.families.base.family import AnyFamily
from app.families.base.options import Options
from app.families.base.parameters import DEFAULT_LEVELS, GREATEST_LEVEL, LEAST_LEVEL, Lookup, Parameters, Seed
from app.families.registry import full_test, takes_several
from app.inputs.options import FileOptions
from app.runtime.errors import InvalidRequest
from app.runtime.limits import MAX_STATISTICS
from app.runtime.locked_cache import LockedCache
from app.schemas import ranges
from app.schemas.answers import type_name

M = TypeVar("M", bound=BaseModel)

Level = Annotated[float, Field(ge=LEAST_LEVEL, le=GREATEST_LEVEL)]
Text = Annotated[str, Field(max_length=1000)]
Values = Annotated[
    list[Annotated[float, Field(allow_inf_nan=True)] | None],
    Field(fail_fast=True, description="The values, oldest first. Nulls at either end are dropped."),
]


_LEVEL_WORDS = "The significance level, which is the probability of the rejection tail."


class Levels(Parameters):
    level: Annotated[list[Level], ranges.WITH_RANGES] = Field(
        default=list(DEFAULT_LEVELS), min_length=1, max_length=ranges.MOST_VALUES, description=_LEVEL_WORDS
    )


class Formatted(Parameters):
    format: Literal["json", "csv", "latex"] = Field(default="json", description="The form of the answer.")


class GridLayout(Formatted):
    columns: str = Field(default="level", description="What runs across the page, in text, CSV and LaTeX.")
    float: bool = Field(
        default=False,
        description="With `format=latex`, give a whole table with a caption and a note, fitted to the page. "
        "Otherwise it is a bare `tabular`.",
    )

    @model_validator(mode="after")
    def _floats_are_latex(self) -> Self:
        if self.float and self.format != "latex":
            raise InvalidRequest("float makes a LaTeX table: add format=latex, or drop it.", field="float")
        if not getattr(self, self.columns, True):
            message = f"{self.columns} has no values to run across the page. Give some, or change columns."
            raise InvalidRequest(message, field="columns")
        return self


class Statistic(Parameters):
    statistic: float = Field(description="The value of the test statistic.")


class Statistics(Parameters):
    statistic: list[float] = Field(
        min_length=1, max_length=MAX_STATISTICS, fail_fast=True, description="Values of the test statistic."
    )


class Labelled(Parameters):
    labels: list[Text | int | float] | None = Field(
        default=None,
        fail_fast=True,
        description="A label for each value, such as its date. Breaks are named by them.",
    )


class OneSeries(Labelled):
    series: Values


class ManySeries(Labelled):
    series: dict[Text, Values] = Field(min_length=1, description="Series by name.")


class SeriesTogether(Labelled):
    series: dict[Text, Values] = Field(
        min_length=1,
        description="Two or more series by name, on the same dates. They are cut to the dates that all have.",
    )


class JobSize(Parameters):
    replications: int = Field(
        default=250_000, ge=1000, le=10**9, description="The number of series to simulate."
    )
    seed: Seed = 0


# Each request's general form. A family's own has its lookup parameters for `Lookup`, and its options for
# `Options`. The names become those of the schemas in the OpenAPI document.


class CriticalValuesQuery(Levels, Lookup): ...


class PValueQuery(Lookup, Statistic): ...


class PValuesRequest(Statistics): ...


class GridQuery(GridLayout, Levels): ...


class SimulationRequest(JobSize): ...


class TestRequest(OneSeries, Options): ...


class SystemRequest(Formatted, SeriesTogether, Options): ...


class BatchRequest(Formatted, ManySeries, Options): ...


class FileQuery(Formatted, FileOptions, Options): ...


class LookupRequests(NamedTuple):
    critical_values: type[CriticalValuesQuery]
    p_value: type[PValueQuery]
    p_values: type[PValuesRequest]
    grid: type[GridQuery]
    job: type[SimulationRequest]


class SeriesRequests(NamedTuple):
    test: type[TestRequest] | type[SystemRequest]
    batch: type[BatchRequest]
    file: type[FileQuery]


def plain_kind(field: FieldInfo) -> Any:
    """The type of a lookup parameter that is given, with its bounds."""
    kinds: Any = field.annotation
    if get_origin(kinds) in (Union, UnionType):
        (kinds,) = (kind for kind in get_args(kinds) if kind is not type(None))
    return Annotated[(kinds, *field.metadata)] if field.metadata else kinds


def _item(name: str, field: FieldInfo) -> Any:
    return plain_kind(field) | Literal["limit"] if name == "n" else plain_kind(field)


def _one_or_many(name: str, field: FieldInfo) -> tuple[Any, Any]:
    """A lookup parameter for many statistics: one value, or one for each."""
    item = _item(name, field) | None if field.default is None else _item(name, field)
    many = Annotated[list[item], Field(fail_fast=True)]  # type: ignore[valid-type]
    return item | many, Field(
        default=... if field.is_required() else field.default, description=field.description
    )


def _one_or_a_region(name: str, field: FieldInfo) -> tuple[Any, Any]:
    """A lookup parameter for a simulation: one value, a list, or a range as text."""
    item = _item(name, field)
    many = Annotated[list[item], Field(min_length=1, max_length=ranges.MOST_VALUES)]  # type: ignore[valid-type]
    kind = item | many | None if field.default is None else item | many
    return Annotated[kind, ranges.WITH_RANGES_IN_JSON], Field(
        default=... if field.is_required() else field.default,
        description=field.description,
        json_schema_extra=lambda schema: schema["anyOf"].append(ranges.TEXT_SCHEMA),
    )


def _or_text(schema: dict[str, Any]) -> None:
    kinds = schema["items"].get("anyOf", [schema["items"]])
    if any(kind.get("type") in ("number", "integer") for kind in kinds):
        schema["items"] = {"anyOf": [*kinds, ranges.TEXT_SCHEMA]}
        schema["description"] += f" {ranges.HELP}"


def _repeated(item: Any, default: Any, description: str | None, least: int = 0) -> tuple[Any, Any]:
    bounds = Field(min_length=least or None, max_length=ranges.MOST_VALUES)
    return Annotated[list[item], bounds, ranges.WITH_RANGES], Field(
        default=default, description=description or "", json_schema_extra=_or_text
    )


def _lists(fields: dict[str, FieldInfo]) -> dict[str, tuple[Any, Any]]:
    """Each lookup parameter as a list."""
    own = {}
    for name, field in fields.items():
        default = ... if field.is_required() else [] if field.default is None else [field.default]
        own[name] = _repeated(_item(name, field), default, field.description)
    return own


def _grid_fields(fields: dict[str, FieldInfo]) -> dict[str, tuple[Any, Any]]:
    """Each lookup parameter and the level as a list, and the names that may run across the page."""
    own = {"level": _repeated(Level, list(DEFAULT_LEVELS), _LEVEL_WORDS, least=1)} | _lists(fields)
    return own | {"columns": (Literal[tuple(own)], GridLayout.model_fields["columns"])}


def grid_axes(family: AnyFamily, query: GridQuery) -> dict[str, list[Any]]:
    """The values that a grid asks for, by parameter."""
    return {name: getattr(query, name) for name in family.lookup_model.model_fields if getattr(query, name)}


def grid_points(family: AnyFamily, query: GridQuery) -> list[dict[str, Any]]:
    """Every combination of those values, in the order of the grid's rows."""
    axes = grid_axes(family, query)
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def _for_family(family: AnyFamily, general: type[M], **fields: Any) -> type[M]:
    def own(base: type) -> type:
        return (
            family.lookup_model
            if base is Lookup
            else full_test(family).options_model
            if base is Options
            else base
        )

    bases = tuple(map(own, general.__bases__))
    return cast(type[M], create_model(type_name(family, general.__name__), __base__=bases, **fields))


@LockedCache
def lookup_requests(family: AnyFamily) -> LookupRequests:
    fields = family.lookup_model.model_fields
    return LookupRequests(
        _for_family(family, CriticalValuesQuery),
        _for_family(family, PValueQuery),
        _for_family(
            family, PValuesRequest, **{name: _one_or_many(name, field) for name, field in fields.items()}
        ),
        _for_family(family, GridQuery, **_grid_fields(fields)),
        _for_family(
            family,
            SimulationRequest,
            **{name: _one_or_a_region(name, field) for name, field in fields.items()},
        ),
    )


def simulation_flags(family: AnyFamily) -> type[SimulationRequest]:
    """A simulation request for the command line, where each parameter is a flag that may repeat."""
    return _for_family(family, SimulationRequest, **_lists(family.lookup_model.model_fields))


def any_grid_query() -> type[GridQuery]:
    """What every family's grid takes, whatever its own parameters."""
    fields: dict[str, Any] = _grid_fields(Lookup.model_fields)
    del fields["columns"]
    return create_model("AnyGridQuery", __base__=GridQuery, **fields)


@LockedCache
def series_requests(family: AnyFamily) -> SeriesRequests:
    """The requests of a family that has a test."""
    test = _for_family(family, SystemRequest) if takes_several(family) else _for_family(family, TestRequest)
    return SeriesRequests(test, _for_family(family, BatchRequest), _for_family(family, FileQuery))
