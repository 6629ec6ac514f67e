"""For results whose identity matters, such as classes."""

import threading
from collections.abc import Callable, Hashable
from functools import cache, wraps
from typing import TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


def once(make: Callable[[K], V]) -> Callable[[K], V]:
    """Like `functools.cache`, but threads that ask at the same time get the same object, not one each."""
    made, lock = cache(make), threading.RLock()

    @wraps(make)
    def get(key: K) -> V:
        with lock:
            return made(key)

    return get
