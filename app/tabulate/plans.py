"""Plans: which cells a family's table holds, from how many paths, and where to check it."""

import itertools
import json
import tomllib
from dataclasses import dataclass, field, replace
from importlib import resources
from typing import Any

from app.families.base.family import AnyFamily
from app.store.table import Cell, Region, Slice
from simulate.nulls.vectorised import GeneratorName

_LONGEST_RANGE = 10_000


@dataclass(frozen=True)
class TablePlan:
    text: str
    """What decides the table's numbers, as JSON. Comments and checks are no part of it."""
    seed: int
    slices: list[Slice]
    wanted: list[Cell]
    """The cells as planned, before the family has placed them at each n."""
    generator: GeneratorName = "scalar"
    regions: list[Region] = field(default_factory=list)


def expand(entry: Any) -> list[Any]:
    """The values of a plan's entry, which is one value, a list, or `{from, to, step}`."""
    if isinstance(entry, list):
        return [value for item in entry for value in expand(item)]
    if isinstance(entry, dict):
        step = entry.get("step", 1)
        if (steps := round((entry["to"] - entry["from"]) / step)) > _LONGEST_RANGE:
            raise ValueError("the range has too many values")
        return [round(entry["from"] + i * step, 10) for i in range(steps + 1)]
    return [entry]


def plan_of(
    family: AnyFamily, seed: int, blocks: list[dict[str, Any]], generator: GeneratorName
) -> TablePlan:
    """Blocks with the same n and paths become one slice, and so share their paths."""
    slices: dict[tuple[int | None, int], dict[str, Cell]] = {}
    wanted: dict[str, Cell] = {}
    for block in blocks:
        axes = {name: expand(entry) for name, entry in block.items() if name not in ("n", "paths", "without")}
        cells = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
        if left_out := block.get("without"):
            cells = [cell for cell in cells if not left_out.items() <= cell.items()]
        wanted |= {repr(cell): cell for cell in cells}
        for size in expand(block["n"]):
            n = None if size == "limit" else size
            placed = slices.setdefault((n, block["paths"]), {})
            placed |= {repr(cell): cell for cell in (family.place(n, cell) for cell in cells)}
    parts = [Slice(n=n, paths=paths, cells=list(cells.values())) for (n, paths), cells in slices.items()]
    named = {} if generator == "scalar" else {"generator": generator}  # as the released plans have it
    text = json.dumps({"seed": seed, **named, "grid": blocks})
    return TablePlan(text, seed, parts, list(wanted.values()), generator)


def _with_regions(family: AnyFamily, plan: TablePlan, block: dict[str, Any]) -> TablePlan:
    """Give the region that a `[region]` block describes to each set of exactly matched parameters."""
    regions = {}
    for cell in map(family.complete, plan.wanted):
        exact = {name: value for name, value in cell.items() if name not in block["ranges"]}
        ranges = {name: ends for name, ends in block["ranges"].items() if name in cell}
        regions[repr(exact)] = Region(**block | {"cell": exact, "ranges": ranges})
    return replace(plan, regions=list(regions.values()))


def parse_plan(family: AnyFamily, toml: str, section: str = "grid", paths: int | None = None) -> TablePlan:
    """The `grid` or the `check` section of a plan. `paths` overrides every block's own number."""
    document = tomllib.loads(toml)
    blocks = [
        {**document.get("common", {}), **block, **({"paths": paths} if paths else {})}
        for block in document[section]
    ]
    own = "" if section == "grid" else "check_"
    plan = plan_of(family, document[f"{own}seed"], blocks, document.get(f"{own}generator", "scalar"))
    return _with_regions(family, plan, document["region"]) if "region" in document else plan


def plan_names(family: AnyFamily) -> list[str]:
    """The family's own name, and `FAMILY.PART` for each further table that is shipped for it."""
    stems = (
        file.name.removesuffix(".toml")
        for file in resources.files("app.tables").iterdir()
        if file.name.endswith(".toml")
    )
    return sorted(stem for stem in stems if stem.partition(".")[0] == family.name)


def plan_text(name: str) -> str:
    return resources.files("app.tables").joinpath(f"{name}.toml").read_text("utf-8")


def shipped_plan(
    family: AnyFamily, section: str = "grid", paths: int | None = None, name: str = ""
) -> TablePlan:
    return parse_plan(family, plan_text(name or family.name), section, paths)
