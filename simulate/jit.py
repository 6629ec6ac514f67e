"""One way to compile a kernel: no GIL, IEEE division, and a cache that cannot go stale."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered and fused, so that loops vectorise. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}

_fingerprints: dict[str, str] = {}


@cache
def _cache_root() -> Path | None:
    """A writable folder for compiled code, or None. The installed package is never written to."""
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("critval") / "kernels")
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return None
    return root


def warm_marker() -> Path | None:
    """A file to create once the kernels are compiled. If it misleads, they are merely compiled later."""
    root, digest = _cache_root(), hashlib.sha256(f"{numba.__version__} {__file__}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return root and root / f"warm-{digest.hexdigest()[:16]}"


def _fingerprint(function: Callable[..., Any]) -> str:
    """A hash of the kernel's file and of every file whose kernels it imports.

    numba's own cache misses an edit to a kernel in another file; a folder per hash does not.
    """
    module = function.__module__
    if module not in _fingerprints:
        imported = {getattr(value, "__module__", None) for value in function.__globals__.values()}
        digest = hashlib.sha256(Path(function.__code__.co_filename).read_bytes())
        digest.update(Path(__file__).read_bytes())
        for name in sorted(_fingerprints.keys() & imported):
            digest.update(_fingerprints[name].encode())
        _fingerprints[module] = digest.hexdigest()[:16]
    return _fingerprints[module]


def _compile(function: F, **options: Any) -> F:
    root, previous = _cache_root(), numba.config.CACHE_DIR
    if root is not None:
        numba.config.CACHE_DIR = str(root / _fingerprint(function))
    try:
        decorate = numba.njit(nogil=True, cache=root is not None, error_model="numpy", **options)
        return cast(F, decorate(function))
    finally:
        numba.config.CACHE_DIR = previous


def kernel(function: F) -> F:
    """Compile with vectorised sums."""
    return _compile(function, fastmath=_FAST_MATH)


def inline_kernel(function: F) -> F:
    """As `kernel`, for a few lines that must be merged into their caller's loop."""
    return _compile(function, fastmath=_FAST_MATH, forceinline=True)
