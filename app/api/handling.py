"""The steps that routes with their own request models share."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from fastapi import Request, Response
from pydantic import BaseModel

from app.api.pool import ComputePool
from app.api.prefix import add_prefix, prefix_of
from app.api.problems import json_response
from app.inference.requests import from_pairs
from app.service import Service


def read_query(model: type[Any], request: Request) -> Any:
    return from_pairs(model, request.query_params.multi_items())


async def compute(
    request: Request,
    read: Callable[[Request], Awaitable[bytes]],
    answer: Callable[[Service, bytes], BaseModel],
) -> Response:
    pool: ComputePool = request.app.state.pool

    def respond(body: bytes) -> Response:
        answered = answer(request.app.state.service, body)
        for item in getattr(answered, "results", ()):
            if item.error:
                add_prefix(item.error, prefix_of(request.scope))
        return json_response(answered)

    with pool.place():
        return await pool.run(partial(respond, await read(request)))
