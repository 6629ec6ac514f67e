"""Where the engine's tasks run: this machine's threads or processes, or a Dask cluster."""

import math
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from simulate import meter
from simulate.blas import single_threaded_blas
from simulate.cores import cores
from simulate.errors import ClusterError, StatisticError

T_co = TypeVar("T_co", covariant=True)


class Pending(Protocol[T_co]):
    def result(self, timeout: float) -> T_co:
        """The task's result, or `TimeoutError` if it is not ready within `timeout` seconds."""

    def cancel(self) -> object: ...


class Executor(Protocol):
    @property
    def submit(self) -> Callable[..., Pending[Any]]: ...

    @property
    def workers(self) -> int: ...


@dataclass(frozen=True)
class _Pool:
    submit: Callable[..., Pending[Any]]
    workers: int


def lasting_threads(workers: int) -> Executor:
    """A pool for callers to share. Its threads start when there is work, and end with the process."""
    single_threaded_blas()
    pool = ThreadPoolExecutor(workers, thread_name_prefix="simulate")
    return _Pool(lambda work, *arguments: pool.submit(meter.carried(work), *arguments), workers)


@contextmanager
def threads(workers: int | None = None) -> Iterator[Executor]:
    single_threaded_blas()
    workers = workers or cores()
    with ThreadPoolExecutor(workers, thread_name_prefix="simulate") as pool:
        yield _Pool(pool.submit, workers)


def _start_process() -> None:
    """Leave interrupts to the parent, and end with it, however it ends."""

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow, daemon=True).start()
    single_threaded_blas()


@contextmanager
def processes(workers: int | None = None) -> Iterator[Executor]:
    """For a user's function, which may hold the GIL, or be unsafe in two threads at once."""
    workers = workers or cores()
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_process) as pool:
        try:
            yield _Pool(pool.submit, workers)
        except BrokenExecutor:
            raise StatisticError("A process died while it ran the function. It may lack memory.") from None


def cluster(address: str, patience: float = math.inf) -> AbstractContextManager[Executor]:
    """Connect to a Dask scheduler, and wait up to `patience` seconds whenever it has no worker."""
    try:
        from simulate.cluster import connected
    except ImportError:
        raise ClusterError("A Dask cluster needs the `cluster` extra: pip install '.[cluster]'.") from None
    return connected(address, patience)


def executor_for(
    workers: int | None, scheduler: str | None, patience: float = math.inf
) -> AbstractContextManager[Executor]:
    return cluster(scheduler, patience) if scheduler else threads(workers)
