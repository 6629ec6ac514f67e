"""Where the engine's tasks run: this machine's threads, or a Dask cluster."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol, TypeVar

import scipy.linalg  # noqa: F401  (loads its own BLAS, which must be there to be limited)
from threadpoolctl import threadpool_limits

from simulate import ENGINE_VERSION

T_co = TypeVar("T_co", covariant=True)


class Pending(Protocol[T_co]):
    def result(self) -> T_co: ...

    def cancel(self) -> object: ...


@dataclass(frozen=True)
class Executor:
    submit: Callable[..., Pending[Any]]
    workers: int


class ClusterError(RuntimeError):
    """The Dask cluster cannot be used."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def single_threaded_blas() -> None:
    """Our own threads use every core, and one BLAS thread keeps its sums in one order."""
    threadpool_limits(1, user_api="blas")


@contextmanager
def threads(workers: int | None = None) -> Iterator[Executor]:
    single_threaded_blas()
    workers = workers or cores()
    with ThreadPoolExecutor(workers, thread_name_prefix="simulate") as pool:
        yield Executor(pool.submit, workers)


def _on_worker(engine_version: int, function: Callable[..., Any], *args: Any) -> Any:
    if engine_version != ENGINE_VERSION:
        raise ClusterError(
            f"A Dask worker runs engine version {ENGINE_VERSION}, not {engine_version}. "
            "Install the same release of critval on every worker."
        )
    single_threaded_blas()
    return function(*args)


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """Tasks are pure, so Dask may run one again when its worker dies."""
    try:
        from distributed import Client
    except ImportError:
        raise ClusterError("A Dask cluster needs the `cluster` extra: pip install '.[cluster]'.") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ClusterError(f"No Dask scheduler answers at {address}: {error}") from None
    with client:
        yield Executor(
            lambda *call: client.submit(_on_worker, ENGINE_VERSION, *call, pure=False),
            max(2, sum(client.nthreads().values())),
        )


def executor_for(workers: int | None, scheduler: str | None) -> AbstractContextManager[Executor]:
    return cluster(scheduler) if scheduler else threads(workers)
