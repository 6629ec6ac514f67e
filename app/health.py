"""A container's health check, `python -m app.health`, for a server and a worker alike. It imports little.

The process to be checked writes to the file that CRITVAL_HEALTH_FILE names: a server where it listens, and a
worker nothing, again and again for as long as it is not stuck.
"""

import json
import os
import sys
import time
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path

_STALE_SECONDS = 120  # a worker is silent while it waits for the store or a scheduler, for far less
_LOOPBACK = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}


def announce(file: Path | None, host: str, port: int) -> None:
    _write(file, json.dumps([_LOOPBACK.get(host, host), port]))


def beat(file: Path | None) -> None:
    _write(file, "")


def _write(file: Path | None, text: str) -> None:
    """A failure is no reason to stop working: the check reports it."""
    if file is not None:
        with suppress(OSError):
            file.write_text(text)


def complaint(file: Path) -> str | None:
    try:
        if not (address := file.read_text()):
            silent = time.time() - file.stat().st_mtime
            return f"The worker has been stuck for {silent:.0f} seconds." if silent > _STALE_SECONDS else None
        host, port = json.loads(address)
        with closing(HTTPConnection(host, port, timeout=5)) as connection:
            connection.request("GET", "/healthz")
            response = connection.getresponse()
            return None if response.status == 200 else f"/healthz answers {response.status}."
    except (OSError, ValueError, HTTPException) as error:
        return f"No server or worker answers: {error}."


if __name__ == "__main__":
    name = os.environ.get("CRITVAL_HEALTH_FILE")
    sys.exit(complaint(Path(name)) if name else "Set CRITVAL_HEALTH_FILE, here and for the server or worker.")
