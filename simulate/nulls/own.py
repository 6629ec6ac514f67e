"""The sampler of a user's own statistic. Only `critval generate` makes one, and sends it to its workers."""

import hashlib
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any, Literal, Self

import numpy as np

from simulate.arrays import Floats
from simulate.engine import Run
from simulate.errors import StatisticError
from simulate.normal import normal_probabilities
from simulate.nulls.vectorised import GeneratorName
from simulate.paths import VectorGenerator, batch_size, generator, normals, random_walks

Parameters = tuple[tuple[str, Any], ...]

PILOT_PATHS = 10_000
_PILOT_STREAM = 2
_MOST_TIES = 10
"""More of a pilot's values than this at one number would put a p-value off by over 0.001."""
_STEP = 0.1
_KNOT_PROBABILITIES = normal_probabilities(_STEP * np.arange(-35.0, 36.0))

_modules: dict[str, ModuleType] = {}
_loading = threading.Lock()


@dataclass(frozen=True)
class OwnFunction:
    """A function with the text of its file, so that it can be sent to a worker that lacks the file."""

    name: str
    source_hash: str
    source: bytes = field(repr=False)
    path: str = field(repr=False)

    @classmethod
    def read(cls, path: Path, name: str) -> Self:
        source = path.read_bytes()
        return cls(name, hashlib.sha256(source).hexdigest(), source, str(path.resolve()))

    @contextmanager
    def _explained(self, doing: str) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == self.path]
            place = f" in line {lines[-1]} of {Path(self.path).name}" if lines else ""
            raise StatisticError(f"{doing} raised {type(error).__name__}{place}: {error}") from None

    def load(self) -> Callable[..., Any]:
        """Run the file, once in each process. It may import the modules that lie beside it."""
        with _loading:
            if self.source_hash not in _modules:
                module = ModuleType(f"critval_statistic_{self.source_hash[:16]}")
                module.__file__, sys.modules[module.__name__] = self.path, module
                sys.path.append(str(Path(self.path).parent))
                with self._explained(f"Loading {Path(self.path).name}"):
                    exec(compile(self.source, self.path, "exec"), module.__dict__)
                _modules[self.source_hash] = module
        function: Callable[..., Any] | None = getattr(_modules[self.source_hash], self.name, None)
        if not callable(function):
            raise StatisticError(f"{Path(self.path).name} has no function named {self.name}.")
        return function

    def __call__(self, series: Floats, parameters: Parameters) -> Floats:
        """One finite value for each row, or an error. The function gets a copy, which it may change."""
        (count, n), function = series.shape, self.load()
        call = f"{self.name}({', '.join(['series', *(f'{k}={v!r}' for k, v in parameters)])}) at n = {n}"
        with self._explained(call), np.errstate(all="ignore"):
            returned = function(series.copy(), **dict(parameters))
            values = np.ma.filled(returned, np.nan) if np.ma.isMaskedArray(returned) else np.asarray(returned)
        if values.dtype.kind not in "fiu":
            kind = "nothing" if returned is None else f"values of type {values.dtype}"
            raise StatisticError(f"{call} returned {kind}. It must return an array of real numbers.")
        if values.shape != (count,):
            raise StatisticError(
                f"{call} returned the shape {values.shape} for series of shape {series.shape}. Each row is "
                f"one series, so it must return one value a row, in the shape ({count},)."
            )
        if not np.isfinite(values).all():
            kind = "NaN" if np.isnan(values).any() else "an infinite value"
            raise StatisticError(f"{call} returned {kind}. It must be finite for every series.")
        return values.astype(np.float64)


def _ends(knots: Floats) -> tuple[float, float, float]:
    """The score of the last knot, and the widths that a unit of score has beyond the first and the last."""
    return _STEP * (knots.size - 1) / 2, (knots[1] - knots[0]) / _STEP, (knots[-1] - knots[-2]) / _STEP


def to_scores(values: Floats, knots: Floats) -> Floats:
    """Map values of any size into the engine's bins: evenly from knot to knot, and by asinh beyond them."""
    edge, below, above = _ends(knots)
    with np.errstate(over="ignore"):
        beyond = np.minimum(values - knots[0], 0) / below + np.maximum(values - knots[-1], 0) / above
    inside = np.interp(values, knots, np.linspace(-edge, edge, knots.size))
    return np.asarray(inside + np.arcsinh(np.clip(beyond, -1e300, 1e300)))


def from_scores(scores: Floats, knots: Floats) -> Floats:
    """The inverse of `to_scores`. Both rise, so it turns the scores' quantiles into the values'."""
    edge, below, above = _ends(knots)
    beyond = below * np.sinh(np.minimum(scores + edge, 0)) + above * np.sinh(np.maximum(scores - edge, 0))
    return np.asarray(np.interp(scores, np.linspace(-edge, edge, knots.size), knots) + beyond)


@dataclass(frozen=True)
class OwnSampler:
    """Runs the function with each set of parameters on the same paths. With `knots`, it draws scores."""

    function: OwnFunction
    null: Literal["random-walk", "white-noise"]
    generator: GeneratorName
    n: int
    parameters: tuple[Parameters, ...]
    knots: tuple[tuple[float, ...], ...] = ()
    """Quantiles of each cell, from a pilot run."""
    seconds: float = field(default=1e-5, repr=False)

    @property
    def cells(self) -> int:
        return len(self.parameters)

    @property
    def batch(self) -> int:
        return batch_size(self.n)

    @cached_property
    def _knots(self) -> list[Floats]:
        return [np.array(own) for own in self.knots]

    def _paths(self, rng: np.random.Generator, count: int) -> Floats:
        rng = VectorGenerator(rng.bit_generator) if self.generator == "vector" else rng
        return (random_walks if self.null == "random-walk" else normals)(rng, count, self.n)

    def draw(self, rng: np.random.Generator) -> Floats:
        paths = self._paths(rng, self.batch)
        rows = [self.function(paths, own) for own in self.parameters]
        return np.array(list(map(to_scores, rows, self._knots)) if self.knots else rows)

    def quantiles(self, scores: Floats) -> Floats:
        """Each cell's quantiles, from those of the scores that were drawn."""
        return np.array(list(map(from_scores, scores, self._knots)))

    def check_rows(self) -> None:
        """Refuse a function whose value for one series depends on the others, or on chance."""
        paths = self._paths(generator(0), 7 + (self.n == 7))
        for own in self.parameters:
            together, alone = self.function(paths, own), self.function(paths[-2:], own)
            if not np.allclose(together[-2:], alone, rtol=1e-5, atol=1e-3 * np.ptp(together)):
                raise StatisticError(
                    f"{self.function.name} gave a series another value when it came with other rows. Each "
                    "value must depend on its own row alone: look for a missing axis=1, or a random draw."
                )

    def with_knots(self, seed: int) -> Self:
        """Run the pilot, which finds each cell's scale."""
        knots = []
        for values in Run(self, seed, (self.n, _PILOT_STREAM)).values(PILOT_PATHS):
            distinct, counts = np.unique(values, return_counts=True)
            if counts.max() > _MOST_TIES:
                raise StatisticError(
                    f"{self.function.name} at n = {self.n} is exactly {distinct[counts.argmax()]:g} for "
                    f"{counts.max() / PILOT_PATHS:.1%} of series. A table needs a continuous statistic."
                )
            knots.append(tuple(np.unique(np.quantile(values, _KNOT_PROBABILITIES)).tolist()))
        return replace(self, knots=tuple(knots))
