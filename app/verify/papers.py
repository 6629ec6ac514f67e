"""Our tables against the values that the papers print."""

import csv
import math
from dataclasses import dataclass
from importlib import resources
from typing import NamedTuple

from app.families.base import AnyFamily
from app.inference.library import Library
from app.inference.lookups import require_table, served
from app.inference.requests import validate
from app.lookup.point import Point
from app.verify.findings import Finding, describe, noise_limit


@dataclass(frozen=True)
class Publication:
    family: str
    title: str
    n: int | None
    paths: int
    """As printed or, where the source gives none, as its noise suggests."""
    misprints: tuple[dict[str, float | str], ...] = ()


PUBLICATIONS = (
    Publication("pooled-fixed-b", "Otto (2021), Table I", None, 100_000),
    Publication("mw", "Iacone et al. (2011), Table 2(b)", 2000, 10_000, ({"b": 0.05, "delta": 0.6},)),
    Publication("sv", "Iacone et al. (2011), Table 2(a), which used another c", 2000, 10_000),
    Publication(
        "kss-ff",
        "Omay et al. (2021), Tables 2, 3, A1, A2",
        2000,
        100_000,
        ({"form": "one-step", "trend": "c", "k": 2.1, "level": 0.1},),
    ),
    Publication("mdf", "Harvey et al. (2013), asymptotic 5% values", None, 10_000),
    Publication("kss", "Kapetanios et al. (2003), asymptotic 5% values", 1000, 50_000),
)


class Comparison(NamedTuple):
    point: Point
    level: float
    printed: str
    ours: float
    true_level: float
    score: float
    """Standard errors by which the printed value's level is off its nominal one."""
    misprint: bool


def _compare(family: AnyFamily, library: Library, source: Publication, row: dict[str, str]) -> Comparison:
    level, printed = float(row.pop("level")), row.pop("value")
    own_level = {"c_level": level} if "c_level" in family.lookup_model.model_fields else {}
    point = family.point(validate(family.lookup_model, {**row, **own_level, "n": source.n}))
    distribution = require_table(library, family, point).distribution
    half_digit = 0.5 * 10.0 ** -len(printed.partition(".")[2])
    low, middle, high = (
        distribution.p_value(math.log(value) if family.on_logs else value)
        for value in (float(printed) + step * half_digit for step in (-1, 0, 1))
    )
    variance = (
        level * (1 - level) / source.paths + middle.standard_error**2 + (high.value - low.value) ** 2 / 12
    )
    misprint = any(known.items() <= (point.cell | {"level": level}).items() for known in source.misprints)
    ours = served(family, distribution.critical_values([level])[0].value)
    return Comparison(
        point, level, printed, ours, middle.value, (middle.value - level) / variance**0.5, misprint
    )


def compare(family: AnyFamily, library: Library, source: Publication) -> list[Comparison]:
    text = resources.files("app.verify").joinpath(f"published-{family.name}.csv").read_text("utf-8")
    return [_compare(family, library, source, row) for row in csv.DictReader(text.splitlines())]


def _finding(source: Publication, cells: list[Comparison]) -> Finding:
    sound = sorted((cell for cell in cells if not cell.misprint), key=lambda cell: -abs(cell.score))
    limit, ratios = noise_limit(len(sound)), [cell.true_level / cell.level for cell in sound]
    summary = (
        f"{len(sound)} cells; worst gap {abs(sound[0].score):.1f} s.e., where noise explains {limit:.1f}; "
        f"true levels {min(ratios):.2f} to {max(ratios):.2f} times nominal"
    )
    if len(sound) < len(cells):
        summary += f"; {len(cells) - len(sound)} misprinted left out"
    rows = [
        [
            describe(cell.point) + " (misprint)" * cell.misprint,
            *(
                f"{cell.level:g}",
                cell.printed,
                f"{cell.ours:.3f}",
                f"{cell.true_level:.4f}",
                f"{cell.score:+.1f}",
            ),
        ]
        for cell in sound[:5] + [cell for cell in cells if cell.misprint]
    ]
    heads = ["Point", "Level", "Printed", "Ours", "Our level for the printed value", "Gap in s.e."]
    return Finding(source.family, source.title, abs(sound[0].score) <= limit, summary, heads, rows)


def check_papers(family: AnyFamily, library: Library) -> list[Finding]:
    return [_finding(p, compare(family, library, p)) for p in PUBLICATIONS if p.family == family.name]
