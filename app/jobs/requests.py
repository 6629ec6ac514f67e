"""What a job is asked to do, a simulation or a power experiment, with its cost and its id."""

import hashlib
import itertools
import json
import math
from importlib.metadata import version
from typing import Any, Literal, NamedTuple, Self

from pydantic import BaseModel

from app.families.base.family import AnyFamily, NoFields
from app.families.registry import FAMILIES
from app.power.requests import Design, power_request
from app.power.runner import Estimates
from app.power.study import Study
from app.runtime.errors import InvalidRequest, TooLarge
from app.runtime.limits import MAX_TABLE_ROWS, MAX_VALUES
from app.schemas.requests import JobSize
from app.schemas.validation import given, validate
from app.store.models import Job
from app.store.table import Cell, Slice, Table, Target
from app.surfaces.point import Point
from app.tabulate.generate import Tabulator
from app.tabulate.plans import TablePlan
from app.tabulate.region_design import Extent, RegionDesign
from app.tabulate.regions import PointSet, fill_region

_MOST_STORED_BYTES = 5 * 2**20
"""This holds a mean and a volatility for each date of the longest series allowed."""
_LONGEST_SHOWN = 1000
_MOST_CALIBRATIONS = 60


def _points(family: AnyFamily, body: JobSize) -> list[Point]:
    """Every combination of the values that a request lists."""
    asked = given({name: getattr(body, name) for name in family.lookup_model.model_fields})
    axes = {name: own if isinstance(own, list) else [own] for name, own in asked.items() if own != []}
    if (count := math.prod(map(len, axes.values()))) > MAX_TABLE_ROWS:
        raise TooLarge(f"The lists make {count:,} points. For a range of n or b, its two ends are enough.")
    cells = (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))
    return [family.point(validate(family.lookup_model, cell)) for cell in cells]


class JobRequest(BaseModel):
    """A request for a simulation, in the form that the store keeps."""

    n: int | None
    cell: Cell
    replications: int
    seed: int

    @classmethod
    def of(cls, family: AnyFamily, body: JobSize) -> "JobRequest":
        """The request for the body's one point, or for the region that holds its several."""
        points = [point for point in _points(family, body) if not family.is_normal(point)]
        if not points:
            raise InvalidRequest(
                "This limit is exactly N(0, 1), so there is nothing to simulate. Give n.", field="n"
            )
        first = min(points, key=lambda point: (point.n or math.inf, sorted(given(point.cell).items())))
        own = cls(n=first.n, cell=family.briefly(first.cell), replications=body.replications, seed=body.seed)
        if all((point.n, point.cell) == (first.n, first.cell) for point in points):
            return own
        return RegionRequest(**dict(own), region=Extent.of(family, points))

    @property
    def parameters(self) -> Cell:
        return Point(self.n, self.cell).parameters

    @property
    def interpolated(self) -> set[str]:
        """The parameters that are given by the two ends of a range."""
        return set()

    @property
    def text(self) -> str:
        return json.dumps(self.model_dump(), sort_keys=True)

    def job_id(self, family: AnyFamily, *versions: str) -> str:
        """A hash of the request, so that identical requests have one id however they were spelt."""
        return hashlib.sha256("".join((family.name, self.text, *versions)).encode()).hexdigest()[:20]

    def plan(self, family: AnyFamily) -> tuple[TablePlan, Target]:
        recipe = family.recipe(Point(self.n, self.cell))
        slices = [Slice(n=n, paths=self.replications, cells=[cell]) for n, cell in recipe.parts]
        return TablePlan(self.text, self.seed, slices, [self.cell]), Target(
            n=self.n, cell=self.cell, weights=recipe.weights
        )

    def slices(self, family: AnyFamily) -> list[Slice]:
        """All that the job simulates."""
        return self.plan(family)[0].slices

    def table(self, family: AnyFamily, tabulator: Tabulator) -> Table:
        return tabulator.table(family, *self.plan(family))

    def check_size(self, family: AnyFamily, budget: float) -> None:
        slices = self.slices(family)
        if (longest := max(part.n or 0 for part in slices)) > MAX_VALUES:
            raise TooLarge(
                f"This needs paths of {longest:,} values, and the limit is {MAX_VALUES:,}. Give a smaller n."
            )
        seconds = sum(family.sampler(part.n, part.cells).seconds * part.paths for part in slices)
        if seconds > budget:
            raise TooLarge(
                f"This needs about {seconds:,.0f} core-seconds, and the limit (CRITVAL_JOB_BUDGET) is "
                f"{budget:g}. Reduce replications or n."
            )


class RegionRequest(JobRequest):
    """A request for a simulation of a whole region. Its n and cell are the region's first point."""

    region: Extent

    @property
    def parameters(self) -> Cell:
        return self.region.parameters

    @property
    def interpolated(self) -> set[str]:
        return {"n", *self.region.ranges}

    def slices(self, family: AnyFamily) -> list[Slice]:
        if family.constants_model is not NoFields and len(self.region.cells) > _MOST_CALIBRATIONS:
            raise TooLarge(
                f"This would calibrate {len(self.region.cells):,} constants, and a job may have "
                f"{_MOST_CALIBRATIONS}. List fewer values of the parameters that are not interpolated."
            )
        design = RegionDesign(family, self.region)
        sets = (PointSet(family, points, self.replications) for points in (design.nodes, design.checks))
        return [part for own in sets for part in own.slices]

    def table(self, family: AnyFamily, tabulator: Tabulator) -> Table:
        return fill_region(family, self.region, self.text, self.seed, self.replications, tabulator)


class ExperimentRequest(JobRequest):
    """A request for a power experiment. Its `replications` counts the series, and it has no n or cell."""

    experiment: dict[str, Any]

    def design(self, family: AnyFamily) -> Design:
        design: Design = validate(power_request(family), self.experiment)
        return design


class NewJob(NamedTuple):
    """A job that is within the budget, and ready to be queued."""

    id: str
    family: str
    request: str

    @classmethod
    def simulation(cls, family: AnyFamily, body: JobSize, budget: float) -> Self:
        request = JobRequest.of(family, body)
        request.check_size(family, budget)
        return cls(request.job_id(family), family.name, request.text)

    @classmethod
    def experiment(cls, study: Study, budget: float) -> Self:
        """An experiment's answer depends on the release and its tables, so its id does too."""
        design = study.request
        Estimates(budget, in_background=True).admit(study.asked_work)
        asked = design.model_dump(exclude_defaults=True, exclude={"background"})
        request = ExperimentRequest(
            n=None, cell={}, replications=design.experiments, seed=study.options.seed, experiment=asked
        )
        if len(request.text) > _MOST_STORED_BYTES:
            raise TooLarge(
                f"A background request is stored, and so may have {_MOST_STORED_BYTES >> 20} MB at most. Sum "
                "the terms that list a value for each date, round their values, or state them as shapes."
            )
        job_id = request.job_id(study.family, version("critval"), *study.environment.versions)
        return cls(job_id, study.family.name, request.text)


def _briefly(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _briefly(own) for name, own in value.items()}
    if isinstance(value, list):
        return f"{len(value):,} values" if len(value) > _LONGEST_SHOWN else list(map(_briefly, value))
    return value


def without_long_lists(request: str) -> str:
    """A stored request as its status shows it, with each long list replaced by its length."""
    return json.dumps(_briefly(json.loads(request)), sort_keys=True)


def stored_request(text: str, extra: Literal["ignore", "forbid"] = "ignore") -> JobRequest:
    fields = json.loads(text)
    model = (
        ExperimentRequest if "experiment" in fields else RegionRequest if "region" in fields else JobRequest
    )
    return model.model_validate_json(text, extra=extra)


def understood(job: Job) -> bool:
    """Whether this release can run a job. A later release's may have a new family, field or value."""
    try:
        request, family = stored_request(job.request, "forbid"), FAMILIES[job.family]
        if isinstance(request, ExperimentRequest):
            request.design(family)
        else:
            validate(family.lookup_model, given(Point(request.n, request.cell).parameters))
    except (KeyError, TypeError, ValueError, InvalidRequest):
        return False
    return True
