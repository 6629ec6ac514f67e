"""A simulation request: its plan, its cost, its id, and how its status is shown."""

import hashlib
import json
from typing import Any, Literal
from urllib.parse import urlencode

from pydantic import BaseModel, Field, ValidationError

from app.errors import InvalidRequest, TooLarge
from app.families import FAMILIES
from app.families.base import AnyFamily
from app.inference.answers import UsedParameters
from app.inference.requests import given, validate
from app.limits import MAX_VALUES
from app.lookup.point import Point
from app.store.models import Job
from app.store.table import Cell, Slice, Target
from app.tabulate.plans import Plan


class JobRequest(BaseModel):
    """As the store keeps it."""

    n: int | None
    cell: Cell
    replications: int
    seed: int

    @classmethod
    def of(cls, family: AnyFamily, body: Any) -> "JobRequest":
        point = family.point(body)
        if family.is_normal(point):
            raise InvalidRequest(
                "This limit is exactly N(0, 1), so there is nothing to simulate. Give n.", field="n"
            )
        return cls(n=point.n, cell=point.cell, replications=body.replications, seed=body.seed)

    @property
    def text(self) -> str:
        return json.dumps(self.model_dump(), sort_keys=True)

    def job_id(self, family: AnyFamily) -> str:
        """Identical requests have one id, however they were spelt."""
        return hashlib.sha256((family.name + self.text).encode()).hexdigest()[:20]

    def plan(self, family: AnyFamily) -> tuple[Plan, Target]:
        recipe = family.recipe(Point(self.n, self.cell))
        slices = [Slice(n=n, paths=self.replications, cells=[cell]) for n, cell in recipe.parts]
        return Plan(self.text, self.seed, slices, [self.cell]), Target(
            n=self.n, cell=self.cell, weights=recipe.weights
        )

    def check_size(self, family: AnyFamily, budget: float) -> None:
        slices = self.plan(family)[0].slices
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


def understood(job: Job) -> bool:
    """False for a later release's job, with a family, a field or a value that this one does not have."""
    try:
        request = JobRequest.model_validate_json(job.request, extra="forbid")
        validate(FAMILIES[job.family].lookup_model, given(Point(request.n, request.cell).parameters))
    except (KeyError, ValidationError, InvalidRequest):
        return False
    return True


class Links(BaseModel):
    status: str
    critical_values: str | None = Field(description="The lookup that the job answers, once it is done.")


class JobStatus(BaseModel):
    id: str
    status: Literal["queued", "running", "done", "failed", "cancelled"]
    progress: float = Field(description="From 0 to 1.")
    family: str
    parameters: UsedParameters
    replications: int
    seed: int
    table_version: str | None
    error: str | None = Field(description="Why it failed, or why it was put back in the queue.")
    links: Links

    @classmethod
    def of(cls, job: Job, prefix: str = "") -> "JobStatus":
        """`prefix` is the path under which a proxy serves us."""
        request = JobRequest.model_validate_json(job.request)
        parameters = Point(request.n, request.cell).parameters
        query = urlencode(
            {k: v if isinstance(v, str) else json.dumps(v) for k, v in given(parameters).items()}
        )
        lookup = f"{prefix}/v1/{job.family}/critical-values?{query}" if job.status == "done" else None
        return cls.model_validate(
            {
                name: getattr(job, name)
                for name in ("id", "status", "progress", "family", "table_version", "error")
            }
            | {"parameters": parameters, "replications": request.replications, "seed": request.seed}
            | {"links": Links(status=f"{prefix}/v1/simulations/{job.id}", critical_values=lookup)}
        )
