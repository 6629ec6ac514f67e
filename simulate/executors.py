"""Where the engine's tasks run: this machine's threads, or a Dask cluster."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any, Protocol, TypeVar

from threadpoolctl import threadpool_limits

from simulate import meter
from simulate.cores import cores
from simulate.errors import ClusterError

T_co = TypeVar("T_co", covariant=True)


class Pending(Protocol[T_co]):
    def result(self, timeout: float) -> T_co:
        """Raises `TimeoutError` if the task is not over by then."""

    def cancel(self) -> object: ...


class Executor(Protocol):
    @property
    def submit(self) -> Callable[..., Pending[Any]]: ...

    @property
    def workers(self) -> int: ...


@dataclass(frozen=True)
class _Threads:
    submit: Callable[..., Pending[Any]]
    workers: int


@cache
def single_threaded_blas(with_scipy: bool = True) -> None:
    """Our own threads use every core, and one BLAS thread keeps its sums in one order.

    scipy has a BLAS of its own, which must be loaded to be limited. A lookup needs only numpy's.
    """
    if with_scipy:  # with all that kernels use, so that threads do not race to import it
        for name in ("scipy.linalg", "scipy.fft", "scipy.special", "numba"):
            import_module(name)
    threadpool_limits(1, user_api="blas")


def lasting_threads(workers: int) -> Executor:
    """For callers to share. Its threads start when there is work, and end with the process."""
    single_threaded_blas()
    pool = ThreadPoolExecutor(workers, thread_name_prefix="simulate")
    return _Threads(lambda work, *arguments: pool.submit(meter.carried(work), *arguments), workers)


@contextmanager
def threads(workers: int | None = None) -> Iterator[Executor]:
    single_threaded_blas()
    workers = workers or cores()
    with ThreadPoolExecutor(workers, thread_name_prefix="simulate") as pool:
        yield _Threads(pool.submit, workers)


def cluster(address: str, patience: float = math.inf) -> AbstractContextManager[Executor]:
    """`patience` is how many seconds to wait for a worker when there is none."""
    try:
        from simulate.cluster import connected
    except ImportError:
        raise ClusterError("A Dask cluster needs the `cluster` extra: pip install '.[cluster]'.") from None
    return connected(address, patience)


def executor_for(
    workers: int | None, scheduler: str | None, patience: float = math.inf
) -> AbstractContextManager[Executor]:
    return cluster(scheduler, patience) if scheduler else threads(workers)
