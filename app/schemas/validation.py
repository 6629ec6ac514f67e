"""From a user's input to a request model, or to an error that names the field at fault."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from app.runtime.errors import InvalidRequest
from app.schemas.allowed import Schema, allowed, choices

_OWN_WORDS = ("value_error", "assertion_error", "string_unicode")
"""For these kinds of error, what the field allows would not say what is wrong."""
_COUNTERPARTS = {
    "trend": ("case", "model"),
    "case": ("trend", "model"),
    "lags": ("order", "bandwidth"),
    "max_lags": ("max_order",),
    "order": ("lags",),
    "regressors": ("trends",),
}
"""What other families call an option. One of these is a better guess than a name that is spelt alike."""

M = TypeVar("M", bound=BaseModel)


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


@cache
def _schemas(model: type[BaseModel]) -> dict[str, Schema]:
    return dict(model.model_json_schema()["properties"])


def _owner(model: type[BaseModel], names: Sequence[str]) -> type[BaseModel]:
    """The model that has the last of these nested fields."""
    return _fields_along(model, names[:-1])[1]


def _explain(model: type[BaseModel], error: ValidationError) -> InvalidRequest:
    """Name the field and what it allows. It never echoes the value, which may be huge or not a number."""
    found = error.errors(include_url=False)
    errors = [(e, _fields_along(model, e["loc"])[0]) for e in found]
    # A misspelling explains a missing field. Of a union's branches, the one that got furthest was meant.
    first, names = min(
        errors,
        key=lambda pair: (pair[0]["type"] != "extra_forbidden", -len(pair[1]), not _indices(pair[0]["loc"])),
    )
    place = first["loc"]
    if not place:
        return InvalidRequest("The request must be a JSON object of options.")
    field = ".".join(names) or str(place[0])[:60]
    if first["type"] == "extra_forbidden":
        name, known = str(place[-1])[:60], _fields_along(model, place)[1].model_fields
        close = [own for own in _COUNTERPARTS.get(name, ()) if own in known]
        close, field = close or difflib.get_close_matches(name, known, 1), ".".join([*names, name])
        cure = f"Did you mean {close[0]}?" if close else f"The options are {', '.join(known)}."
        return InvalidRequest(f"{field!r} is not an option here. {cure}", field=field)
    if first["type"] == "missing":
        meaning = _owner(model, names).model_fields[names[-1]].description if names else None
        return InvalidRequest(f"{field} is required. {meaning or ''}".rstrip(), field=field)
    where, after = field, place[len(place) - place[::-1].index(names[-1]) :] if names else ()
    if keyed := field == "series" and len(place) > 1 and isinstance(place[1], str):
        where += f" {str(place[1])[:60]!r}"
    where += "".join(f", position {part + 1}," for part in _indices(place))
    schema = _schemas(_owner(model, names)).get(names[-1]) if names else None
    if schema is None or first["type"] in _OWN_WORDS or "[key]" in after:
        return InvalidRequest(
            f"{where.rstrip(',')}: {first['msg'].removeprefix('Value error, ')}.", field=field
        )
    message = f"{where} must be {allowed(schema, len(_indices(after)) + keyed)}."
    if isinstance(given := first["input"], str) and given not in choices(schema):
        close = difflib.get_close_matches(given[:60].lower(), choices(schema), 1)
        message += f" Did you mean {close[0]}?" if close and not close[0][0].isdigit() else ""
    return InvalidRequest(message, field=field)


def validate(model: type[M], data: object, *, strict: bool = False) -> M:
    """Check a request. `strict` is for JSON, where "5" is no number and 1 is not true."""
    try:
        return model.model_validate(data, strict=strict)
    except ValidationError as error:
        raise _explain(model, error) from None


@cache
def _list_fields(model: type[BaseModel]) -> frozenset[str]:
    return frozenset(
        name for name, field in model.model_fields.items() if get_origin(field.annotation) is list
    )


def _has_list(annotation: Any) -> bool:
    return get_origin(annotation) is list or any(map(_has_list, get_args(annotation)))


def from_pairs(model: type[M], pairs: Iterable[tuple[str, object]]) -> M:
    """Validate a query string or flags. Only a list may be given twice: a repeat never silently wins."""
    repeats, data = _list_fields(model), dict[str, Any]()
    for name, value in pairs:
        if name in repeats:
            data.setdefault(name, []).append(value)
        elif name in data and name in model.model_fields and _has_list(model.model_fields[name].annotation):
            data[name] = [*(data[name] if isinstance(data[name], list) else [data[name]]), value]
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
