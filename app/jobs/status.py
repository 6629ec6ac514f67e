"""How a job is shown."""

import json
from typing import Any, Literal
from urllib.parse import urlencode

from pydantic import BaseModel, Field

from app.jobs.requests import ExperimentRequest, stored_request, without_long_lists
from app.power.requests import Power
from app.schemas.validation import given
from app.store.models import Job
from app.surfaces.point import Point

_COPIED = ("id", "status", "progress", "family", "table_version", "error")


class Links(BaseModel):
    status: str
    critical_values: str | None = Field(
        description="The lookup that a simulation answers once it is done, at the first point of a region."
    )


class JobStatus(BaseModel):
    id: str
    status: Literal["queued", "running", "done", "failed", "cancelled"]
    progress: float = Field(description="From 0 to 1.")
    family: str
    parameters: dict[str, Any] = Field(
        description="The lookup parameters, with defaults filled in, where a null n is the limit. A region "
        "has lists, with the two ends of what is interpolated. A power experiment has its request, without "
        "its defaults. A list of over 1,000 values is shown as its length."
    )
    replications: int = Field(description="Paths, or an experiment's series at each n.")
    seed: int
    table_version: str | None
    result: Power | None = Field(default=None, description="A power experiment's answer, once it is done.")
    error: str | None = Field(description="Why it failed, or why it was put back in the queue.")
    links: Links

    @classmethod
    def of(cls, job: Job, prefix: str = "") -> "JobStatus":
        """Describe a job. Its links begin with `prefix`, the path under which a proxy serves us."""
        request, lookup = stored_request(without_long_lists(job.request)), None
        if isinstance(request, ExperimentRequest):
            parameters = request.experiment
        else:
            parameters, first = request.parameters, given(Point(request.n, request.cell).parameters)
            query = {k: v if isinstance(v, str) else json.dumps(v) for k, v in first.items()}
            if job.status == "done":
                lookup = f"{prefix}/v1/{job.family}/critical-values?{urlencode(query)}"
        return cls.model_validate(
            {name: getattr(job, name) for name in _COPIED}
            | {"parameters": parameters, "replications": request.replications, "seed": request.seed}
            | {"result": job.answer and json.loads(job.answer)}
            | {"links": Links(status=f"{prefix}/v1/simulations/{job.id}", critical_values=lookup)}
        )
