"""What each family is, for people and for forms."""

from importlib.util import find_spec
from typing import Any

from pydantic import BaseModel, Field

from app.families.base.family import AnyFamily
from app.families.base.system_test import SystemTest
from app.families.registry import FAMILIES, TESTS
from app.schemas.answers import Tail

_FORMAT_NEEDS = {"CSV": (), "Excel": (), "Stata": ("pandas",), "Parquet": ("pandas", "pyarrow")}
"""The libraries of the optional extra `formats` that each file format needs."""


class ParameterEntry(BaseModel):
    name: str
    description: str | None
    required: bool
    default: Any


class FamilyEntry(BaseModel):
    name: str
    title: str
    null_hypothesis: str
    alternative_hypothesis: str
    tail: Tail
    citation: str
    least_n: int = Field(description="Where the shipped table starts, and the fewest values to test.")
    most_series: int = Field(description="The most series that the test takes together. It is 1 for most.")
    ranges: dict[str, str] = Field(description="What the shipped table covers, by parameter.")
    parameters: list[ParameterEntry] = Field(description="The parameters of the lookups.")
    options: list[ParameterEntry] = Field(description="The test's options. A family with no test has none.")


class Catalogue(BaseModel):
    families: list[FamilyEntry]
    file_formats: list[str] = Field(
        description="The files that this install can read. Stata and Parquet need the extra `formats`."
    )


def readable_formats() -> list[str]:
    """The libraries are looked for and not imported, since pandas is slow to import."""
    return [name for name, libraries in _FORMAT_NEEDS.items() if all(map(find_spec, libraries))]


def _fields(model: type[BaseModel]) -> list[ParameterEntry]:
    return [
        ParameterEntry(
            name=name,
            description=field.description,
            required=field.is_required(),
            default=None if field.is_required() else field.default,
        )
        for name, field in model.model_fields.items()
    ]


def _entry(family: AnyFamily) -> FamilyEntry:
    test = TESTS.get(family.name)
    return FamilyEntry(
        name=family.name,
        title=family.title,
        null_hypothesis=family.null_hypothesis,
        alternative_hypothesis=family.alternative_hypothesis,
        tail=family.tail,
        citation=family.citation,
        least_n=family.least_n,
        most_series=test.most_series if isinstance(test, SystemTest) else 1,
        ranges=dict(family.ranges),
        parameters=_fields(family.lookup_model),
        options=_fields(test.options_model) if test else [],
    )


def catalogue() -> Catalogue:
    return Catalogue(
        families=[_entry(family) for family in FAMILIES.values()], file_formats=readable_formats()
    )
