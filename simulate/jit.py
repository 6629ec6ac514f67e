"""One way to compile a kernel: no GIL, IEEE division, and a cache that cannot go stale."""

import hashlib
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from simulate.kernel_cache import KernelCache, cache_root, has_room

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered and fused, so that loops vectorise. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}

_fingerprints: dict[str, str] = {}


def warm_marker() -> Path | None:
    """A file to create once the kernels are compiled, or None if they cannot be kept.

    If it misleads, they are merely compiled later.
    """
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


def _compile(function: F, **options: Any) -> F:
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    dispatcher._cache = KernelCache(function, _fingerprint(function))
    return cast(F, dispatcher)


def kernel(function: F) -> F:
    """Compile with vectorised sums."""
    return _compile(function, fastmath=_FAST_MATH)


def inline_kernel(function: F) -> F:
    """As `kernel`, for a few lines that must be merged into their caller's loop."""
    return _compile(function, fastmath=_FAST_MATH, forceinline=True)
