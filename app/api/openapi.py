"""The OpenAPI document's inputs and errors.

Routes validate their own input, for one error format, limits that hold before parsing, and speed. So
their parameters and bodies are described here, from the same models that validate them.
"""

import threading
from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI, Request, Response
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool
from starlette.routing import Route

from app.api.examples import Examples
from app.api.problems import PROBLEM_JSON
from app.schemas.answers import Problem
from app.schemas.catalogue import readable_formats

Json = dict[str, Any]

_ERRORS = {
    401: "The API key is missing or wrong.",
    404: "There is no such simulation or table.",
    408: "The body stopped before its end, or came too slowly.",
    413: "The body is too large.",
    422: "The request cannot be answered: `code` says why, and `detail` what to change.",
    503: "A queue is full or the service is not ready. See `Retry-After`.",
}


def _reference(name: str) -> Json:
    return {"$ref": f"#/components/schemas/{name}"}


def errors(*statuses: int) -> dict[int | str, Json]:
    content = {PROBLEM_JSON: {"schema": _reference("Problem")}}
    return {status: {"description": _ERRORS[status], "content": content} for status in statuses}


UNPARSED: dict[int | str, Json] = {
    400: {
        "description": "The HTTP server could not parse the request, as with a URL over 64 KB.",
        "content": {"text/plain": {"schema": {"type": "string"}}},
    }
}

TABLES: dict[int | str, Json] = {
    200: {"content": {kind: {"schema": {"type": "string"}} for kind in ("text/csv", "text/plain")}}
}
"""The responses of a route that takes `format`."""


def query(model: type[BaseModel], example: Mapping[str, Any]) -> Json:
    described, parameters = model.model_json_schema(), []
    for name, schema in described["properties"].items():
        # A query has no null: an optional parameter is simply left out.
        if kinds := [kind for kind in schema.pop("anyOf", []) if kind != {"type": "null"}]:
            schema |= kinds[0] if len(kinds) == 1 else {"anyOf": kinds}
        if schema.get("default", 0) in (None, []):
            del schema["default"]
        parameter = {"name": name, "in": "query", "required": name in described.get("required", ())}
        parameter |= {"description": schema.pop("description", ""), "schema": schema}
        parameters.append(parameter | ({"example": example[name]} if name in example else {}))
    return {"parameters": parameters}


class Bodies:
    """Collects the JSON bodies' schemas, for `finish` to name among the components."""

    def __init__(self) -> None:
        self._models: list[type[BaseModel]] = [Problem]

    def json(self, model: type[BaseModel], example: Json) -> Json:
        return self._body(model, {"example": example})

    def json_with_choice(self, model: type[BaseModel], examples: Examples) -> Json:
        """Swagger UI offers the examples in a menu, and opens on the first."""
        return self._body(model, {"examples": examples})

    def _body(self, model: type[BaseModel], shown: Json) -> Json:
        self._models.append(model)
        content = {"application/json": {"schema": _reference(model.__name__)} | shown}
        return {"requestBody": {"required": True, "content": content}}

    def finish(self, app: FastAPI, keyed: bool) -> None:
        plain = app.openapi

        def document() -> Json:
            if app.openapi_schema is None:
                components = plain()["components"]
                for model in self._models:
                    schema = model.model_json_schema(ref_template=_reference("{model}")["$ref"])
                    components["schemas"] |= schema.pop("$defs", {}) | {model.__name__: schema}
                if keyed:
                    _require_keys(plain())
            return plain()

        app.openapi = document  # type: ignore[method-assign]
        _build_off_the_loop(app)


def _build_off_the_loop(app: FastAPI) -> None:
    """The document takes over a second to build, for which FastAPI's own route would hold up every lookup."""
    index, plain = next(
        (index, route)
        for index, route in enumerate(app.routes)
        if isinstance(route, Route) and route.path == app.openapi_url
    )
    building = threading.Lock()

    def build() -> None:
        with building:
            app.openapi()

    async def serve(request: Request) -> Response:
        await run_in_threadpool(build)
        response: Response = await plain.endpoint(request)
        return response

    app.routes[index] = Route(plain.path, serve, include_in_schema=False)


def _require_keys(document: Json) -> None:
    document["components"]["securitySchemes"] = {"ApiKey": {"type": "http", "scheme": "bearer"}}
    for path, operations in document["paths"].items():
        for operation in operations.values() if path.startswith("/v1") else ():
            operation["security"] = [{"ApiKey": []}]
            operation["responses"]["401"] = errors(401)[401]


def upload(example: str) -> Json:
    """Text comes first, so that Swagger UI's example runs without a file being chosen."""
    part = {
        "type": "string",
        "format": "binary",
        "description": f"A file, zipped or not, in one of these formats: {', '.join(readable_formats())}.",
    }
    content = {
        "text/csv": {"schema": {"type": "string"}, "example": example},
        "multipart/form-data": {
            "schema": {"type": "object", "properties": {"file": part}, "required": ["file"]}
        },
    }
    return {"requestBody": {"required": True, "content": content}}
