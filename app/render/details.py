"""A result's details as the cells of a table."""

from typing import cast

from pydantic import BaseModel

from app.families.base.full_test import Break
from app.families.base.system_test import OneOfSeveral
from app.schemas.answers import Result


def break_dates(breaks: list[Break]) -> str:
    return ", ".join(own.label or str(own.position) for own in breaks)


def detail_text(values: list[object], digits: int = 17) -> str:
    """A detail that is a list, of breaks or of numbers."""
    if values and isinstance(values[0], Break):
        return break_dates(cast(list[Break], values))
    return " ".join(
        f"{own:.{digits}g}" if isinstance(own, float) else str(own).replace("None", "nan") for own in values
    )


def _cells(name: str, value: object) -> dict[str, object]:
    if isinstance(value, dict):
        return {f"{name}[{key}]": own for key, own in value.items()}
    if isinstance(value, BaseModel):
        return {f"{name}_{field}": own for field, own in value if field != "rank"}
    if not isinstance(value, list):
        return {name: value}
    if name != "eigenvalues" and not (value and isinstance(value[0], dict | OneOfSeveral)):
        return {name: detail_text(value)}
    parts = (_cells(f"{name}_{getattr(own, 'rank', place)}", own) for place, own in enumerate(value, 1))
    return {head: cell for part in parts for head, cell in part.items()}


def flat_details(result: Result) -> dict[str, object]:
    """One value a heading, such as `coefficients[income]`, `f_p_value`, or `tests_0_p_value` for rank 0."""
    return {head: cell for name, value in result.details for head, cell in _cells(name, value).items()}
