"""The bounded pool in which requests compute, off the event loop."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from prometheus_client import Gauge

from app.errors import Busy

T = TypeVar("T")


class ComputePool:
    """Used from the event loop alone, so its count needs no lock."""

    def __init__(self, threads: int, queue_size: int, gauge: Gauge) -> None:
        self._executor = ThreadPoolExecutor(threads, thread_name_prefix="compute")
        self._room, self._gauge = threads + queue_size, gauge

    @contextmanager
    def place(self) -> Iterator[None]:
        """Taken before the body is read, so that waiting bodies are bounded too."""
        if self._room == 0:
            raise Busy("Every core is busy and the queue is full. Retry in a moment.")
        self._room -= 1
        try:
            with self._gauge.track_inprogress():
                yield
        finally:
            self._room += 1

    async def run(self, work: Callable[[], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._executor, work)

    def close(self) -> None:
        self._executor.shutdown()
