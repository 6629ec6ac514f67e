"""`critval families`."""

from typing import Annotated

import typer

from app.cli import output
from app.cli.layout import print_prose, print_table
from app.families.registry import family_named
from app.lookup.custom import custom_family, custom_tables
from app.lookup.library import open_library
from app.schemas.catalogue import catalogue
from app.settings import load_settings
from app.store.table import CUSTOM


def _custom(name: str, as_json: bool) -> None:
    library = open_library(load_settings(), only=CUSTOM)[1]
    answer = custom_tables(library)
    if name.rstrip("/") != "custom":
        wanted = custom_family(library, name).statistic.name
        answer.tables = [table for table in answer.tables if table.name == wanted]
    if as_json:
        return output.print_json(answer)
    rows = (
        [
            CUSTOM + own.name,
            f"{own.function} ({own.source_hash[:12]})",
            own.null,
            own.tail,
            f"{own.least_n} to {'limit' if own.has_limit else own.greatest_n}",
            " ".join(own.parameters),
        ]
        for own in answer.tables
    )
    print_table(["family", "function", "null", "tail", "n", "parameters"], rows)


def families(
    family: Annotated[
        str | None, typer.Argument(help="Describe this one in full. `custom` lists your own statistics.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the answer as the route's JSON.")] = False,
) -> None:
    if family and family.startswith("custom"):
        return _custom(family, as_json)
    answer = catalogue()
    if family:
        answer.families = [entry for entry in answer.families if entry.name == family_named(family).name]
    if as_json:
        return output.print_json(answer)
    if not family:
        return print_table(["family", "test"], ([entry.name, entry.title] for entry in answer.families))
    (entry,) = answer.families
    ranges = "; ".join(
        f"{name} {words}" for name, words in {"n": f"from {entry.least_n}", **entry.ranges}.items()
    )
    for line in (
        f"{entry.name}: {entry.title}.",
        f"Source: {entry.citation}.",
        f"Null hypothesis: {entry.null_hypothesis}",
        f"Alternative: {entry.alternative_hypothesis}",
        *([f"It tests 2 to {entry.most_series} series together."] if entry.most_series > 1 else []),
        f"It rejects in the {entry.tail} tail. Its table has {ranges}.",
        f"For its options, run `critval {'test' if entry.options else 'table'} {entry.name} --help`.",
    ):
        print_prose(line)
