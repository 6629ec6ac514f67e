"""The routes that every family has."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, cast

from fastapi import FastAPI, Request, Response
from pydantic import BaseModel

from app.api import examples, openapi
from app.api.bodies import parse_json, read_body, read_upload
from app.api.handling import Answered, as_response, compute, in_format, read_json, read_query, refuse_query
from app.api.pool import ComputePool
from app.api.prefix import prefix_of
from app.api.problems import json_response
from app.api.routing import DirectRoute
from app.api.store_calls import StoreCalls
from app.families.base.family import AnyFamily
from app.families.base.system_nulls import NO_POWER_EXPERIMENTS
from app.families.registry import TESTS, takes_several
from app.jobs.requests import NewJob
from app.jobs.status import JobStatus
from app.lookup import bulk, single
from app.power.requests import Power, power_request
from app.render import grids
from app.render.results import results_table
from app.runtime.errors import InvalidRequest, OutsideTable, StoreError
from app.schemas.answers import Item, PValues, Result, Results, SystemResult, lookup_answers, series_answers
from app.schemas.requests import SystemRequest, TestRequest, lookup_requests, series_requests
from app.schemas.validation import validate
from app.service.service import Service

T = TypeVar("T")

_GRID_ON_THE_LOOP = 120
_CATCH_UP_SECONDS = 3
_JOB_BODY_BYTES = 2**20
_NO_BATCH = (
    "This test takes several series together, and so has no batch. POST them to its `test` route, or a panel "
    "to its `file` route, which gives one result for each group."
)


def job_example(family: AnyFamily) -> dict[str, Any]:
    return {**family.example, "n": 200, "replications": 20_000}


def _power_example(family: AnyFamily) -> dict[str, Any]:
    return {
        "n": [100, 200],
        "process": family.null.example_alternative,
        "experiments": 200,
        "inference": "table",
    }


def _accepted(status: JobStatus) -> Response:
    response = json_response(status, 202)
    response.headers["Location"] = status.links.status
    return response


def _refusal(reason: str) -> Callable[[Request], Awaitable[Response]]:
    """For a route that other families have: it says why this one does not, where a 404 would not."""

    async def refuse(request: Request) -> Response:
        raise InvalidRequest(reason)

    return refuse


async def catch_up(request: Request) -> None:
    """A store that is down or slow must not hold up a lookup, which can answer from memory."""
    service: Service = request.app.state.service
    if not service.store_is_down:
        with suppress(StoreError, TimeoutError):
            await asyncio.wait_for(request.app.state.store.read(service.refresh), _CATCH_UP_SECONDS)


async def _look_up(request: Request, answer: Callable[[Service], T]) -> T:
    """Answer from memory. Only a miss asks the store, where a job may just have finished."""
    service: Service = request.app.state.service
    try:
        return answer(service)
    except OutsideTable:
        await catch_up(request)
        return answer(service)


class FamilyRoutes:
    def __init__(self, family: AnyFamily) -> None:
        self.family, self.requests = family, lookup_requests(family)

    async def critical_values(self, request: Request) -> Response:
        """Critical values at any levels, with their Monte Carlo standard errors."""
        query = read_query(self.requests.critical_values, request)
        return json_response(
            await _look_up(request, lambda s: single.critical_values(s.library, self.family, query))
        )

    async def p_value(self, request: Request) -> Response:
        """The p-value of a statistic that you computed yourself."""
        query = read_query(self.requests.p_value, request)
        return json_response(await _look_up(request, lambda s: single.p_value(s.library, self.family, query)))

    async def p_values(self, request: Request) -> Response:
        """The p-values of up to a million statistics. Each parameter is one value, or a list as long."""

        def answer(service: Service, content: bytes) -> Answered:
            body = read_json(self.requests.p_values, request, content)
            return bulk.p_values(service.library, self.family, body, service.settings.work_budget)

        await catch_up(request)
        return await compute(request, read_body, answer)

    async def table(self, request: Request) -> Response:
        """Critical values over a grid. A parameter may repeat, or be a list or a range: `b=0.1:0.9:0.1`."""
        query = read_query(self.requests.grid, request)

        def render(service: Service) -> Response:
            grid = single.grid(service.library, self.family, query)
            return as_response(in_format(grid, query, partial(grids.grid_table, self.family)), request)

        if single.grid_size(self.family, query) <= _GRID_ON_THE_LOOP:
            return await _look_up(request, render)
        pool: ComputePool = request.app.state.pool
        with pool.place():
            await catch_up(request)
            return await pool.run(lambda: render(request.app.state.service), request)

    async def test(self, request: Request) -> Response:
        """The full test on one series."""

        def answer(service: Service, content: bytes) -> Answered:
            body = cast(TestRequest, read_json(series_requests(self.family).test, request, content))
            return service.tester(self.family).test(body.series, body.labels, body)

        return await compute(request, read_body, answer)

    async def test_together(self, request: Request) -> Response:
        """The full test on several series together."""

        def answer(service: Service, content: bytes) -> Answered:
            body = cast(SystemRequest, read_json(series_requests(self.family).test, request, content))
            found = service.tester(self.family).test(body.series, body.labels, body)

            def table(result: Result, asked: SystemRequest) -> str:
                items = [Item(name=", ".join(cast(SystemResult, result).names), result=result, error=None)]
                return results_table(self.family, Results(results=items, warnings=[]), asked)

            return in_format(found, body, table)

        return await compute(request, read_body, answer)

    async def file_together(self, request: Request) -> Response:
        """Test a file's series together. It is sent as the multipart field `file` or as the body.

        `column` picks the series in order, and by default all are taken. A panel gives a result for each
        group.
        """
        return await self.file(request)

    async def batch(self, request: Request) -> Response:
        """The same test on several series. One bad series does not fail the others."""

        def answer(service: Service, content: bytes) -> Answered:
            body = read_json(series_requests(self.family).batch, request, content)
            results = service.tester(self.family).batch(body.series, body.labels, body)
            return in_format(results, body, partial(results_table, self.family))

        return await compute(request, read_body, answer)

    async def file(self, request: Request) -> Response:
        """Test text, a workbook, Stata or Parquet, sent as the multipart field `file` or as the body.

        Every numeric column is tested unless `column` picks some. Dates become the labels.
        """
        query = read_query(series_requests(self.family).file, request)

        def answer(service: Service, content: bytes) -> Answered:
            results = service.tester(self.family).file(content, query)
            return in_format(results, query, partial(results_table, self.family))

        return await compute(request, read_upload, answer)

    async def simulations(self, request: Request) -> Response:
        """Simulate what no table covers, and keep it. An identical request joins the existing job.

        A parameter may be a list, or a range such as `"7:9:0.5"`. One job then fills the whole region, and
        lookups interpolate within it, in n and in the family's continuous parameters.
        """
        refuse_query(request)
        body = validate(self.requests.job, parse_json(await read_body(request, _JOB_BODY_BYTES)), strict=True)
        service: Service = request.app.state.service
        store: StoreCalls = request.app.state.store
        status = await store.write(lambda: service.submit_job(self.family, body, prefix_of(request.scope)))
        return _accepted(status)

    async def power(self, request: Request) -> Response:
        """The share of series from a process that the whole test rejects: its power, or its size."""
        service: Service = request.app.state.service
        pool: ComputePool = request.app.state.pool
        store: StoreCalls = request.app.state.store

        def run_or_admit(content: bytes) -> Power | NewJob:
            body = validate(power_request(self.family), parse_json(content), strict=True)
            return (service.experiment_job if body.background else service.power)(self.family, body)

        refuse_query(request)
        with pool.place():
            outcome = await pool.run(partial(run_or_admit, await read_body(request)), request)
        if isinstance(outcome, Power):
            return json_response(outcome)
        return _accepted(await store.write(partial(service.queue_job, outcome, prefix_of(request.scope))))

    def register(self, app: FastAPI, bodies: openapi.Bodies) -> None:
        family, asks, answers = self.family, self.requests, lookup_answers(self.family)

        def add(
            method: str,
            endpoint: Any,
            model: type[BaseModel],
            inputs: openapi.Json,
            name: str = "",
            **more: Any,
        ) -> None:
            name = name or endpoint.__name__
            statuses = (422, 503) if method == "GET" else (408, 413, 422, 503)
            app.router.add_api_route(
                f"/v1/{family.name}/{name.replace('_', '-')}",
                endpoint,
                methods=[method],
                response_model=model,
                tags=[family.name],
                operation_id=f"{family.name.replace('-', '_')}_{name}",
                summary=name.replace("_", " ").replace("p value", "p-value").capitalize(),
                responses=openapi.UNPARSED | openapi.errors(*statuses) | more.pop("responses", {}),
                openapi_extra=inputs,
                route_class_override=DirectRoute,
                **more,
            )

        lookup = {**family.example, "n": 200}
        grid = {name: [value] for name, value in lookup.items()}
        statistic = {"statistic": family.example_statistic}
        add("GET", self.critical_values, answers.critical_values, openapi.query(asks.critical_values, lookup))
        add("GET", self.p_value, answers.p_value, openapi.query(asks.p_value, lookup | statistic))
        many = lookup | {"statistic": [family.example_statistic] * 2, "n": [100, 250]}
        add("POST", self.p_values, PValues, bodies.json(asks.p_values, many))
        add(
            "GET",
            self.table,
            answers.grid,
            openapi.query(asks.grid, grid | {"n": [100, 250]}),
            responses=openapi.TABLES,
        )
        add("POST", self.simulations, JobStatus, bodies.json(asks.job, job_example(family)), status_code=202)
        if family.name not in TESTS:
            return
        posted, found = series_requests(family), series_answers(family)
        if takes_several(family):
            body = bodies.json_with_choice(posted.test, examples.for_systems(family))
            add("POST", self.test_together, found.result, body, "test", responses=openapi.TABLES)
            upload = openapi.query(posted.file, {}) | openapi.upload(examples.short_file())
            add("POST", self.file_together, found.results, upload, "file", responses=openapi.TABLES)
            for name, reason in (("batch", _NO_BATCH), ("power", NO_POWER_EXPERIMENTS)):
                app.router.add_route(f"/v1/{family.name}/{name}", _refusal(reason), ["POST"])
            return
        add("POST", self.test, found.result, bodies.json_with_choice(posted.test, examples.for_test(family)))
        add(
            "POST",
            self.batch,
            found.results,
            bodies.json_with_choice(posted.batch, examples.for_batch(family)),
            responses=openapi.TABLES,
        )
        upload = openapi.query(posted.file, {}) | openapi.upload(examples.short_file())
        add("POST", self.file, found.results, upload, responses=openapi.TABLES)
        add(
            "POST",
            self.power,
            Power,
            bodies.json_with_choice(power_request(family), examples.for_power(_power_example(family))),
            responses={202: {"model": JobStatus, "description": "With `background`: the job."}},
        )
