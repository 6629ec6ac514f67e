"""A cache for what depends on a design and not on the data, bounded in bytes."""

import threading
from collections.abc import Callable
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from cachetools import LRUCache, cached
from cachetools.keys import hashkey

P = ParamSpec("P")
T = TypeVar("T")


def _size(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return 256 + value.nbytes
    return 64 + (sum(map(_size, value)) if isinstance(value, tuple) else 0)


_designs: LRUCache[Any, Any] = LRUCache(96 * 2**20, getsizeof=_size)
_lock = threading.Lock()


def design(function: Callable[P, T]) -> Callable[P, T]:
    """Remember a function's arrays, or tuples of arrays. Callers must not write to them."""
    remembered = cached(_designs, key=partial(hashkey, function), lock=_lock)(function)
    return cast(Callable[P, T], wraps(function)(remembered))


def forget() -> None:
    with _lock:
        _designs.clear()
