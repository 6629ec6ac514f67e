"""One way to compile a kernel: no GIL, IEEE division, and a cache that cannot go stale."""

import hashlib
import pickle
import threading
from collections.abc import Callable
from functools import update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered and fused, so that loops vectorise. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}

_fingerprints: dict[str, str] = {}
_making = threading.Lock()


def warm_marker() -> Path | None:
    """A file to create once the kernels are compiled, or None if they cannot be kept.

    If it misleads, they are merely compiled later.
    """
    import numba

    from simulate.kernel_cache import cache_root, has_room

    digest = hashlib.sha256(f"{numba.__version__} {__file__}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return cache_root() / f"warm-{digest.hexdigest()[:16]}" if has_room() else None


def _fingerprint(function: Callable[..., Any]) -> str:
    """A hash of the kernel's file, of every file whose kernels it imports, and of the numbers it imports.

    numba's own cache misses an edit to a kernel in another file; a folder per hash does not.
    """
    module = function.__module__
    if module not in _fingerprints:
        imported = {getattr(value, "__module__", None) for value in function.__globals__.values()}
        digest = hashlib.sha256(Path(function.__code__.co_filename).read_bytes())
        digest.update(Path(__file__).read_bytes())
        for name in sorted(_fingerprints.keys() & imported):
            digest.update(_fingerprints[name].encode())
        for value in function.__globals__.values():
            if isinstance(value, int | float | np.number | np.ndarray):  # compiled in, as constants
                digest.update(pickle.dumps(value))
        _fingerprints[module] = digest.hexdigest()[:16]
    return _fingerprints[module]


class _Kernel:
    """Stands for numba's dispatcher, which is made at first use: a lookup never waits for numba's import."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        update_wrapper(self, function)
        self._function, self._options, self._fingerprint = function, options, _fingerprint(function)
        self._dispatcher: Any = None

    @property
    def dispatcher(self) -> Any:
        with _making:
            if self._dispatcher is None:
                import numba

                from simulate.kernel_cache import KernelCache

                made = numba.njit(nogil=True, error_model="numpy", **self._options)(self._function)
                made._cache = KernelCache(self._function, self._fingerprint)
                self._dispatcher = made
        return self._dispatcher

    @property
    def _numba_type_(self) -> Any:
        """What numba asks of an object that another kernel calls."""
        return self.dispatcher._numba_type_

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return (self._dispatcher or self.dispatcher)(*arguments, **named)


def kernel(function: F) -> F:
    """Compile with vectorised sums."""
    return cast(F, _Kernel(function, fastmath=_FAST_MATH))


def inline_kernel(function: F) -> F:
    """As `kernel`, for a few lines that must be merged into their caller's loop."""
    return cast(F, _Kernel(function, fastmath=_FAST_MATH, forceinline=True))


def exact_kernel(function: F) -> F:
    """Compile with every operation rounded as it is written, so that all processors give the same bits.

    Its loops vectorise only across independent elements, such as paths that lie side by side.
    """
    return cast(F, _Kernel(function, fastmath=False))
