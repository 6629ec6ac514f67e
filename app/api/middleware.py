"""What every request passes through: its id, the API key, metrics, the log, and the last resort."""

import hashlib
import hmac
import logging
import re
import secrets
import time
import traceback

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.metrics import Metrics
from app.api.problems import error_response
from app.api.routing import route_path
from app.errors import InternalError, Unauthorized
from app.settings import Settings

logger = logging.getLogger("critval")

_SAFE_ID = re.compile(rb"[A-Za-z0-9._-]{1,64}")
_METHODS = frozenset(["GET", "HEAD", "POST", "DELETE"])


class RequestMiddleware:
    """Logs and metrics hold the route's pattern, and nothing that a user typed."""

    def __init__(self, app: ASGIApp, settings: Settings, metrics: Metrics) -> None:
        self._app, self._metrics, self._log = app, metrics, settings.access_log
        self._keys = [hashlib.sha256(key.get_secret_value().encode()).digest() for key in settings.api_keys]

    def _allowed(self, scope: Scope, authorization: bytes) -> bool:
        if not self._keys or not route_path(scope).startswith("/v1"):
            return True
        scheme, _, key = authorization.partition(b" ")
        offered = hashlib.sha256(key.strip()).digest()  # equal lengths, and every key compared: constant time
        return (
            sum(hmac.compare_digest(offered, known) for known in self._keys) > 0
            and scheme.lower() == b"bearer"
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, headers, status = time.perf_counter(), dict(scope["headers"]), 0
        request_id = headers.get(b"x-request-id", b"")
        if not _SAFE_ID.fullmatch(request_id):
            request_id = secrets.token_hex(8).encode()

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                extra = [(b"x-request-id", request_id), (b"x-content-type-options", b"nosniff")]
                message["headers"] = [*message["headers"], *extra]
            await send(message)

        try:
            if self._allowed(scope, headers.get(b"authorization", b"")):
                await self._app(scope, receive, send_with_id)
            else:
                refusal = Unauthorized(
                    "This service needs the header `Authorization: Bearer KEY`, with a valid key."
                )
                await error_response(refusal)(scope, receive, send_with_id)
        except Exception as error:
            # An exception's message can quote the data, so only its type and place are logged.
            frames = "".join(traceback.format_tb(error.__traceback__))
            logger.error("request=%s failed with %s\n%s", request_id.decode(), type(error).__name__, frames)
            if not status:
                fault = InternalError(
                    f"The fault is ours, and is logged under request id {request_id.decode()}."
                )
                await error_response(fault)(scope, receive, send_with_id)
        seconds, route = time.perf_counter() - started, getattr(scope.get("route"), "path", "other")
        method = scope["method"] if scope["method"] in _METHODS else "other"
        self._metrics.requests.labels(method, route, status).inc()
        self._metrics.seconds.labels(route).observe(seconds)
        if self._log:
            logger.info(
                "request=%s %s %s %d %.1fms", request_id.decode(), method, route, status, 1000 * seconds
            )
