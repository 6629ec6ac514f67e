"""Lookups in the tables of users' own statistics. They read numbers from the store, and never any code."""

from typing import Any

from fastapi import FastAPI, Request, Response

from app.api import openapi
from app.api.family_routes import FamilyRoutes, catch_up
from app.api.handling import read_query
from app.api.problems import json_response
from app.api.routing import DirectRoute
from app.families.base.parameters import Parameters
from app.lookup.custom import custom_family, custom_tables
from app.schemas.answers import CriticalValues, Grid, PValue
from app.schemas.custom import CustomTables
from app.schemas.requests import CriticalValuesQuery, PValueQuery, any_grid_query
from app.store.table import CUSTOM

_NAME = {
    "name": "name",
    "in": "path",
    "required": True,
    "description": "A name from `GET /v1/custom`. The example is the manual's, once you have generated it.",
    "schema": {"type": "string"},
    "example": "variance-ratio",
}
_ARGUMENTS = {
    "name": "arguments",
    "in": "query",
    "required": False,
    "description": "The function's own arguments, each under its own name, as in `?trend=c`.",
    "schema": {"type": "object"},
    "example": {"trend": "c"},
}


async def _routes_of(request: Request) -> FamilyRoutes:
    """The store is asked only for an unknown name, since its table may just have been made."""
    library, name = request.app.state.service.library, CUSTOM + request.path_params["name"]
    if name not in library.custom:
        await catch_up(request)
    return FamilyRoutes(custom_family(library, name))


async def tables(request: Request) -> Response:
    """The statistics that `critval generate` has tabulated in this store, or that were imported."""
    read_query(Parameters, request)
    await catch_up(request)
    return json_response(custom_tables(request.app.state.service.library))


async def critical_values(request: Request) -> Response:
    """Critical values of your own statistic, with their Monte Carlo standard errors."""
    return await (await _routes_of(request)).critical_values(request)


async def p_value(request: Request) -> Response:
    """The p-value of your own statistic."""
    return await (await _routes_of(request)).p_value(request)


async def table(request: Request) -> Response:
    """Critical values over a grid. A parameter may repeat, or be a list or a range: `n=50:250:50`."""
    return await (await _routes_of(request)).table(request)


def register_custom(app: FastAPI) -> None:
    def add(path: str, endpoint: Any, summary: str, **more: Any) -> None:
        app.router.add_api_route(
            f"/v1/custom{path}",
            endpoint,
            tags=["custom"],
            operation_id=f"custom_{endpoint.__name__}",
            summary=summary,
            route_class_override=DirectRoute,
            **more,
        )

    add("", tables, "Your own statistics", response_model=CustomTables, responses=openapi.errors(422))
    for endpoint, summary, asked, answer, example in (
        (critical_values, "Critical values", CriticalValuesQuery, CriticalValues, {"n": 120}),
        (p_value, "P-value", PValueQuery, PValue, {"n": 120, "statistic": 0.01}),
        (table, "Table", any_grid_query(), Grid, {"n": [100, 250]}),
    ):
        add(
            f"/{{name}}/{summary.lower().replace(' ', '-')}",
            endpoint,
            summary,
            response_model=answer,
            responses=openapi.UNPARSED
            | openapi.errors(404, 422, 503)
            | (openapi.TABLES if answer is Grid else {}),
            openapi_extra={"parameters": [_NAME, *openapi.query(asked, example)["parameters"], _ARGUMENTS]},
        )
