"""A simulated table and where it came from."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from keyword import kwlist
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field, model_validator

from simulate.arrays import Floats

Cell = dict[str, Any]
"""Parameter values, by name."""

RESOLUTION = 1e-4
"""Quantiles are kept as multiples of this, far below their Monte Carlo error."""

CUSTOM = "custom/"
"""The family of a user's own statistic is this, followed by its name."""

_RESERVED = {
    *kwlist,
    "n",
    "level",
    "statistic",
    "format",
    "columns",
    "float",
    "json",
    "as_json",
    "chart",
    "help",
    "file",
    "simulate",
}
"""Python, lookups and commands use these names, so a user's parameters cannot."""


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Slice(Record):
    """Cells that were simulated from the same paths."""

    n: int | None = Field(gt=0)
    paths: int = Field(gt=0)
    cells: list[Cell] = Field(min_length=1)


class Target(Record):
    """The one point that a job's table answers for, as a weighted sum of its cells."""

    n: int | None
    cell: Cell
    weights: list[float]


class Region(Record):
    """A part of the parameter space in which a table answers, and the polynomials that are fitted there."""

    cell: Cell
    """The parameters that must match exactly."""
    least_n: int | None = Field(default=None, gt=0)
    greatest_n: int | None = Field(default=None, gt=0)
    """Without it, the region runs on to the limit. Without `least_n` too, it is the limit alone."""
    power: float = -0.5
    """The polynomial in n is in this power of it. The power 0 stands for ln n."""
    degree: int = Field(default=0, ge=0, le=20)
    grows: bool = False
    """Whether ln n is a further term, for a statistic that has no limit."""
    own_cells_up_to: int = 0
    fitted_from: int = 0
    """These two are as in `Surface`."""
    ranges: dict[str, tuple[float, float]] = {}
    """The least and the greatest value of each other parameter."""
    degrees: dict[str, Annotated[int, Field(ge=0, le=20)]] = {}
    """The degree of each one's polynomial. The one that has none is the axis, which is interpolated along."""
    log_sign: Literal[-1, 0, 1] = 0
    """Unless it is 0, every quantile has this sign, and the fit is to the logarithm of its size."""
    constants: Cell = {}


_Word = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.+-]{0,39}$")]


class OwnStatistic(Record):
    """What the table of a user's own statistic says of it."""

    name: str = Field(pattern=r"^[a-z][a-z0-9_-]{0,39}$")
    function: str = Field(pattern=r"^[^\x00-\x1f\x7f]+\.py:\w+$", max_length=300)
    source_hash: str = Field(pattern="^[0-9a-f]{64}$")
    """The SHA-256 of the file that holds the function."""
    null: Literal["random-walk", "white-noise"]
    tail: Literal["left", "right"]
    parameters: dict[
        Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,29}$")],
        Annotated[list[bool] | list[int] | list[float] | list[_Word], Field(min_length=1)],
    ]
    least_n: int
    greatest_n: int
    """The largest n that was simulated."""
    has_limit: bool = False
    """Whether every cell settles down by then, so that the table answers beyond it."""

    @model_validator(mode="after")
    def _names_are_free(self) -> Self:
        for name in self.parameters:
            if name in _RESERVED or hasattr(BaseModel, name) or name.startswith("model_"):
                raise ValueError(f"a parameter cannot be named {name}, as that name is taken")
        return self


class Provenance(Record):
    family: str
    plan: str
    """The plan, or the job's request, as it was written."""
    seed: int
    engine_version: int
    normal_scores: list[float] = Field(min_length=10)
    """The normal quantiles of the probabilities at which quantiles are kept."""
    slices: list[Slice] = Field(min_length=1)
    constants: dict[str, Any] = {}
    target: Target | None = None
    regions: list[Region] = []
    """With these, the table answers within them alone, whatever its family's own surface covers."""
    statistic: OwnStatistic | None = None

    @property
    def paths(self) -> int:
        return min(part.paths for part in self.slices)


@dataclass(frozen=True, eq=False)
class Table:
    provenance: Provenance
    units: NDArray[np.int32] | Floats
    """The quantiles in units of `RESOLUTION`, with a row for each cell of each slice, in order.

    A user's own statistic may have any scale, so its units are floats, and are the quantiles themselves.
    """

    @property
    def quantiles(self) -> Floats:
        return self.units.astype(np.float64) * (1.0 if self.provenance.statistic else RESOLUTION)

    @cached_property
    def version(self) -> str:
        """A hash of the numbers and their provenance: equal tables have equal versions."""
        described = json.dumps(self.provenance.model_dump(exclude_defaults=True), sort_keys=True)
        numbers = self.units.astype("<f8" if self.provenance.statistic else "<i4").tobytes()
        return hashlib.sha256(described.encode() + numbers).hexdigest()[:16]


def to_units(quantiles: Floats) -> NDArray[np.int32]:
    return np.round(quantiles / RESOLUTION).astype(np.int32)
