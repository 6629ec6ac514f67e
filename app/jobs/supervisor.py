"""Keeps a worker process going beside the server while there are jobs. At rest it costs no memory."""

import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from app.errors import StoreError
from app.jobs.queue import JobQueue


def module_command(module: str) -> list[str]:
    """-P keeps the current folder off the path, where someone else's `app` may live."""
    return [sys.executable, "-P", "-m", module]


def _supervise(queue: JobQueue, stopping: threading.Event) -> None:
    child: subprocess.Popen[bytes] | None = None
    while not stopping.wait(0.5):
        if child is not None and child.poll() is not None:
            child.communicate()
            child = None
        with suppress(StoreError):
            if child is None and queue.waiting():
                child = subprocess.Popen(module_command("app.jobs.worker"), stdin=subprocess.PIPE)
    if child is not None:
        try:
            child.communicate(timeout=20)  # closing its input tells it to stop
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()


@contextmanager
def supervised_worker(queue: JobQueue) -> Iterator[None]:
    stopping = threading.Event()
    thread = threading.Thread(target=_supervise, args=(queue, stopping), name="supervisor")
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()
