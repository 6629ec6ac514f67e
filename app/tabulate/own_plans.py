"""The plan for a user's own statistic: its TOML file, read and checked."""

import itertools
import math
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError

from app.families.base.family import Family
from app.families.base.parameters import Parameters, Seed
from app.runtime.errors import InvalidRequest
from app.runtime.limits import MAX_VALUES
from app.schemas.validation import validate
from app.store.table import OwnStatistic, Slice
from app.tabulate.plans import TablePlan, expand, plan_of
from simulate.nulls.own import OwnFunction
from simulate.nulls.vectorised import GeneratorName

_LEAST_PATHS, _MOST_PATHS, _MOST_CELLS = 1000, 2 * 10**9, 2000
_RULES = {
    "name": "name must be lower-case letters, digits, - and _, begin with a letter, and have at most 40.",
    "function": 'statistic must name a file beside the plan and a function in it, as "mine.py:my_function".',
    "parameters": "A parameter's name must be lower-case letters, digits and _. Its values must be all "
    "numbers, all true or false, or all words of letters, digits and _.+-",
}

Block = dict[str, Any]


class _Document(Parameters):
    name: str
    statistic: str
    null: Literal["random-walk", "white-noise"]
    tail: Literal["left", "right"]
    seed: Seed
    check_seed: Annotated[int, Field(ge=0, le=2**63 - 1)] | None = None
    generator: GeneratorName = "vector"
    common: Block = Field(default={})
    grid: list[Block] = Field(min_length=1)
    check: list[Block] = Field(default=[])


def _checked(block: Block, section: str) -> Block:
    """Refuse a block that could not be expanded into cells."""
    for name in ("n", "paths"):
        if name not in block:
            raise InvalidRequest(
                f"A [[{section}]] block has no {name}. Give it there, or in [common].", field=name
            )
    for name, entry in block.items():
        try:
            values = [isinstance(entry, dict)] if name == "without" else expand(entry)
        except (KeyError, TypeError, ValueError, ArithmeticError):
            values = []
        if not values or (name == "without" and not values[0]):
            message = f"{name} in a [[{section}]] block must be a value, a list, or {{ from, to, step }}."
            raise InvalidRequest(message, field=name)
    if not all(type(n) is int and 2 <= n <= MAX_VALUES for n in expand(block["n"])):
        message = (
            f"Each n must be a whole number from 2 to {MAX_VALUES:,}. The limit is extrapolated from them."
        )
        raise InvalidRequest(message, field="n")
    if type(block["paths"]) is not int or not _LEAST_PATHS <= block["paths"] <= _MOST_PATHS:
        raise InvalidRequest(f"paths must be one whole number from 1,000 to {_MOST_PATHS:,}.", field="paths")
    axes = (len(expand(entry)) for name, entry in block.items() if name not in ("n", "paths", "without"))
    if math.prod(axes) > _MOST_CELLS:
        raise InvalidRequest(f"A [[{section}]] block has over {_MOST_CELLS:,} cells at each n. Give fewer.")
    return block


def _described(document: _Document, source_hash: str, grid: TablePlan) -> OwnStatistic:
    if len({frozenset(cell) for cell in grid.wanted}) != 1:
        raise InvalidRequest(
            "The [[grid]] blocks must have cells, and all the same parameters.", field="grid"
        )
    sizes = [part.n or 0 for part in grid.slices]
    try:
        return OwnStatistic(
            name=document.name,
            function=document.statistic,
            source_hash=source_hash,
            null=document.null,
            tail=document.tail,
            parameters={name: list(dict.fromkeys(c[name] for c in grid.wanted)) for name in grid.wanted[0]},
            least_n=min(sizes),
            greatest_n=max(sizes),
        )
    except ValidationError as error:
        fault = error.errors()[0]
        rule = _RULES[str(fault["loc"][0])] if fault["loc"] else f"In this plan {fault['ctx']['error']}."
        raise InvalidRequest(rule) from None


def _between(grid: TablePlan) -> list[Slice]:
    """Checks for a plan that has none: each cell halfway between its first, middle and last two n."""
    sizes: dict[str, dict[int, int]] = {}
    for part in grid.slices:
        for cell in part.cells:
            sizes.setdefault(repr(cell), {})[part.n or 0] = part.paths
    checks: dict[tuple[int, int], list[Block]] = {}
    for cell in grid.wanted:
        own = sizes[repr(cell)]
        gaps = [(low, high) for low, high in itertools.pairwise(sorted(own)) if high > low + 1]
        for low, high in dict.fromkeys([gaps[0], gaps[len(gaps) // 2], gaps[-1]] if gaps else []):
            checks.setdefault((max(low + 1, math.isqrt(low * high)), own[low]), []).append(cell)
    return [Slice(n=n, paths=paths, cells=cells) for (n, paths), cells in checks.items()]


@dataclass(frozen=True)
class OwnPlan:
    statistic: OwnStatistic
    function: OwnFunction
    grid: TablePlan
    checks: list[Slice]
    check_seed: int

    @classmethod
    def read(cls, path: Path, paths: int | None = None) -> Self:
        """Read a plan and its function's file, and run nothing. `paths` overrides those of the grid."""
        try:
            document = validate(_Document, tomllib.loads(path.read_text("utf-8-sig")), strict=True)
        except OSError as error:
            raise InvalidRequest(f"{path} cannot be opened: {error.strerror}.") from None
        except ValueError as error:
            raise InvalidRequest(f"{path} is not TOML in UTF-8: {error}.") from None
        file, _, name = document.statistic.rpartition(":")
        if not file.endswith(".py") or not name.isidentifier():
            raise InvalidRequest(_RULES["function"], field="statistic")
        try:
            function = OwnFunction.read(path.parent / file, name)
        except OSError as error:
            message = f"{path.parent / file}, which the plan names, cannot be opened: {error.strerror}."
            raise InvalidRequest(message, field="statistic") from None

        def section(name: str, blocks: list[Block], more: Block) -> TablePlan:
            checked = [_checked(document.common | block | more, name) for block in blocks]
            try:
                return plan_of(Family(), document.seed, checked, document.generator)
            except (TypeError, ValidationError):  # a date is not JSON, or `without` has left no cell
                raise InvalidRequest(f"Each [[{name}]] block needs a cell. {_RULES['parameters']}") from None

        grid = section("grid", document.grid, {"paths": paths} if paths else {})
        statistic = _described(document, function.source_hash, grid)
        usual = {"paths": grid.slices[0].paths} if "paths" not in document.common else {}
        checks = section("check", [usual | block for block in document.check], {}).slices or _between(grid)
        for part in checks:
            for cell in part.cells:
                if cell not in grid.wanted:
                    raise InvalidRequest(
                        f"A [[check]] block has the parameters {cell}, which no [[grid]] block has. Only n "
                        "is interpolated, so a check must have a grid's other values.",
                        field="check",
                    )
        return cls(statistic, function, grid, checks, document.check_seed or document.seed)
