"""Each family's request models, and the step from a user's input to one of them."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, Field, ValidationError, create_model
from pydantic.fields import FieldInfo

from app.errors import InvalidRequest
from app.families.base import AnyFamily
from app.families.parameters import DEFAULT_LEVELS, GREATEST_LEVEL, LEAST_LEVEL, Parameters, Seed
from app.families.testing import full_test
from app.inference.answers import type_name
from app.inputs.options import FileOptions
from app.limits import MAX_STATISTICS
from app.once import Once

M = TypeVar("M", bound=BaseModel)

Level = Annotated[float, Field(ge=LEAST_LEVEL, le=GREATEST_LEVEL)]
Text = Annotated[str, Field(max_length=1000)]
Values = Annotated[
    list[Annotated[float, Field(allow_inf_nan=True)] | None],
    Field(fail_fast=True, description="In time order. Nulls at either end are dropped."),
]


class Levels(Parameters):
    level: list[Level] = Field(
        default=list(DEFAULT_LEVELS), min_length=1, max_length=1000, description="Rejection-tail probability."
    )


class Formatted(Parameters):
    format: Literal["json", "csv", "latex"] = Field(default="json", description="The form of the answer.")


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
        description="One for each value, such as dates. Breaks are named by them.",
    )


class OneSeries(Labelled):
    series: Values


class ManySeries(Labelled):
    series: dict[Text, Values] = Field(min_length=1, description="Series by name.")


class JobSize(Parameters):
    replications: int = Field(default=250_000, ge=1000, le=10**9, description="Paths to simulate.")
    seed: Seed = 0


@dataclass(frozen=True)
class Requests:
    critical_values: type[Any]
    p_value: type[Any]
    p_values: type[Any]
    grid: type[Any]
    test: type[Any]
    batch: type[Any]
    file: type[Any]
    job: type[Any]


def plain_kind(field: FieldInfo) -> Any:
    """The type of a lookup parameter that is given, with its bounds."""
    kinds: Any = field.annotation
    if get_origin(kinds) in (Union, UnionType):
        (kinds,) = (kind for kind in get_args(kinds) if kind is not type(None))
    return Annotated[(kinds, *field.metadata)] if field.metadata else kinds


def _one_or_many(field: FieldInfo) -> tuple[Any, Any]:
    """A lookup parameter for many statistics: one value, or one for each."""
    item = plain_kind(field) | None if field.default is None else plain_kind(field)
    many = Annotated[list[item], Field(fail_fast=True)]  # type: ignore[valid-type]
    return item | many, Field(
        default=... if field.is_required() else field.default, description=field.description
    )


def _repeated(name: str, field: FieldInfo) -> tuple[Any, Any]:
    """A lookup parameter as a list, for a grid."""
    item: Any = plain_kind(field)
    if name == "n":
        item = item | Literal["limit"]
    default = ... if field.is_required() else [] if field.default is None else [field.default]
    return list[item], Field(default=default, description=field.description, max_length=1000)


@Once
def requests(family: AnyFamily) -> Requests:
    def join(suffix: str, *bases: type[BaseModel], **fields: Any) -> Any:
        return create_model(type_name(family, suffix), __base__=bases, **fields)

    lookup, options = family.lookup_model, full_test(family).options_model
    repeated = {name: _repeated(name, field) for name, field in lookup.model_fields.items()}
    many = {name: _one_or_many(field) for name, field in lookup.model_fields.items()}
    return Requests(
        critical_values=join("CriticalValuesQuery", Levels, lookup),
        p_value=join("PValueQuery", lookup, Statistic),
        p_values=join("PValuesRequest", Statistics, **many),
        grid=join("GridQuery", Formatted, Levels, **repeated),
        test=join("TestRequest", OneSeries, options),
        batch=join("BatchRequest", Formatted, ManySeries, options),
        file=join("FileQuery", Formatted, FileOptions, options),
        job=join("SimulationRequest", JobSize, lookup),
    )


def _models_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for part in get_args(annotation) for model in _models_in(part)]


def _fields_along(model: type[BaseModel], place: Sequence[int | str]) -> tuple[list[str], type[BaseModel]]:
    """The fields that lead to a place, without its indices and its unions' tags; and the last model met."""
    names = []
    for part in place:
        if isinstance(part, str) and part in model.model_fields:
            names.append(part)
            if not (inner := _models_in(model.model_fields[part].annotation)):
                break
            model = inner[0]
    return names, model


def _indices(place: Sequence[int | str]) -> list[int]:
    return [part for part in place if isinstance(part, int)]


def _explain(model: type[BaseModel], error: ValidationError) -> InvalidRequest:
    """Names the field, and never echoes its value, which may be huge or not a number."""
    found = error.errors(include_input=False, include_url=False)
    errors = [(e, _fields_along(model, e["loc"])[0]) for e in found]
    # A misspelling explains a missing field. Of a union's branches, the one that got furthest was meant.
    first, names = min(
        errors,
        key=lambda pair: (pair[0]["type"] != "extra_forbidden", -len(pair[1]), not _indices(pair[0]["loc"])),
    )
    place = first["loc"]
    if not place:
        return InvalidRequest(f"The request must be a JSON object of options. {first['msg']}.")
    field = ".".join(names) or str(place[0])[:60]
    if first["type"] == "extra_forbidden":
        name, known = str(place[-1])[:60], _fields_along(model, place)[1].model_fields
        close, field = difflib.get_close_matches(name, known, 1), ".".join([*names, name])
        cure = f"Did you mean {close[0]}?" if close else f"The options are {', '.join(known)}."
        return InvalidRequest(f"{field!r} is not an option here. {cure}", field=field)
    if first["type"] == "missing":
        return InvalidRequest(f"{field} is required.", field=field)
    where = field
    if field == "series" and len(place) > 1 and isinstance(place[1], str):
        where += f" {place[1][:60]!r}"
    where += "".join(f", position {part + 1}" for part in _indices(place))
    alike = [
        e["msg"].removeprefix("Input should ")
        for e, own in errors
        if own == names and bool(_indices(e["loc"])) == bool(_indices(place))
    ]
    lead = " should " if first["msg"].startswith("Input should ") else ": "
    return InvalidRequest(f"{where}{lead}{', or '.join(dict.fromkeys(alike[:4]))}.", field=field)


def validate(model: type[M], data: object, *, strict: bool = False) -> M:
    """`strict` is for JSON, where "5" is no number and 1 is not true."""
    try:
        return model.model_validate(data, strict=strict)
    except ValidationError as error:
        raise _explain(model, error) from None


@cache
def _list_fields(model: type[BaseModel]) -> frozenset[str]:
    return frozenset(
        name for name, field in model.model_fields.items() if get_origin(field.annotation) is list
    )


def from_pairs(model: type[M], pairs: Iterable[tuple[str, object]]) -> M:
    """From a query string or flags. Only a list may be given twice: a repeat never silently wins."""
    repeats, data = _list_fields(model), dict[str, Any]()
    for name, value in pairs:
        if name in repeats:
            data.setdefault(name, []).append(value)
        elif name in data:
            raise InvalidRequest(f"{name[:60]!r} is given twice. Give it once.", field=name[:60])
        else:
            data[name] = value
    return validate(model, data)


def part_of(model: type[M], request: BaseModel) -> M:
    """The fields of an already validated request that belong to one of its base models."""
    return model.model_construct(**{name: getattr(request, name) for name in model.model_fields})


def given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
