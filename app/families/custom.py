"""A user's own statistic as a family. It is made from what its table says of itself, and holds no code."""

from typing import Any, Literal

from pydantic import Field, create_model

from app.families.base.family import Family
from app.families.base.parameters import Lookup, sample_size
from app.runtime.notices import Notice
from app.store.table import CUSTOM, OwnStatistic
from app.surfaces.point import Point
from app.surfaces.surface import Surface

_NULLS = {
    "random-walk": "The series is a Gaussian random walk that starts from 0.",
    "white-noise": "The series is standard Gaussian white noise.",
}


def _field(values: list[Any]) -> tuple[Any, Any]:
    """A parameter that has only one value in the table may be left out."""
    kinds = set(map(type, values))
    kind = Literal[tuple(values)] if kinds == {str} else float if float in kinds else kinds.pop()
    return kind, Field(default=... if values[1:] else values[0], description="An argument of the function.")


class CustomFamily(Family[Lookup]):
    alternative_hypothesis = "The plan does not state one."
    surface = Surface(lambda n, cell: [1.0])  # its regions have their own

    def __init__(self, statistic: OwnStatistic) -> None:
        self.statistic, self.tail, self.least_n = statistic, statistic.tail, statistic.least_n
        self.name, self.title = CUSTOM + statistic.name, f"The statistic {statistic.name}"
        self.citation = f"The function {statistic.function}, of source hash {statistic.source_hash[:12]}"
        fields: dict[str, Any] = {name: _field(values) for name, values in statistic.parameters.items()}
        self.lookup_model = create_model(
            "CustomLookup", __base__=Lookup, n=(int | None, sample_size(1)), **fields
        )

    @property
    def null_hypothesis(self) -> str:
        return _NULLS[self.statistic.null]

    def covered(self, name: str) -> str:
        own = self.statistic
        if name == "n":
            return f"from {own.least_n}" + ("" if own.has_limit else f" to {own.greatest_n}")
        return ", ".join(
            str(value).lower() if isinstance(value, bool) else str(value) for value in own.parameters[name]
        )

    def point(self, lookup: Lookup) -> Point:
        point, greatest = super().point(lookup), self.statistic.greatest_n
        if point.n is not None and point.n <= greatest:
            return point
        message = (
            f"The plan's largest n is {greatest}, and this answer is extrapolated from there. "
            "It holds only if the statistic has a limit."
        )
        return Point(point.n, point.cell, (Notice(code="extrapolated", message=message),))
