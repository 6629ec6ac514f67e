"""The commands that make, check and move tables."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.own import generate_own
from app.cli.progress import progress_bar
from app.cli.streams import say
from app.families.base.family import AnyFamily
from app.families.registry import FAMILIES, family_named
from app.lookup.library import Library, check_readable
from app.runtime.errors import DamagedPack, InvalidRequest
from app.settings import Settings, load_settings
from app.store.checkpoints import Checkpoints
from app.store.database import Database
from app.store.packs import pack_versions, read_pack, write_pack
from app.store.table import CUSTOM, Table
from app.store.tables import add_table, list_tables, load_table, open_store, shipped_packs, shipped_tables
from app.tabulate.generate import Tabulator
from app.tabulate.plans import plan_names, shipped_plan
from app.verify.checks import Check, as_markdown
from app.verify.contract import check_contract
from app.verify.papers import check_papers
from simulate.executors import executor_for

Families = Annotated[list[str] | None, typer.Argument(metavar="[FAMILY]...", help="Default: every family.")]
Plans = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[FAMILY|PLAN.toml]...",
        help="A shipped plan's name, or the plan for a statistic of your own. Default: every shipped plan.",
    ),
]
Workers = Annotated[int | None, typer.Option(min=1, help="The cores to use. Default: all.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Replications = Annotated[
    int | None, typer.Option(min=1000, max=2 * 10**9, help="Paths a cell. Default: as the plan says.")
]


def _plans(names: list[str] | None) -> list[tuple[AnyFamily, str]]:
    """A family's name stands for its main plan, and `FAMILY.PART` for a further one."""
    if any(name.startswith(CUSTOM) or name.endswith(".toml") for name in names or ()):
        raise InvalidRequest("Your own statistic is simulated and checked by `critval generate PLAN.toml`.")
    every = {name: family for family in FAMILIES.values() for name in plan_names(family)}
    return [(every.get(name) or family_named(name), name) for name in names or every]


def store_of(settings: Settings) -> Database:
    return open_store(settings.database_url, settings.store_timeout_seconds)


def _describe(table: Table) -> str:
    provenance = table.provenance
    return f"{provenance.family} table {table.version}, with at least {provenance.paths:,} paths a cell."


def generate(
    families: Plans = None,
    replications: Replications = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    files, names = (
        [name for name in families or () if name.endswith(".toml") is own] for own in (True, False)
    )
    chosen, settings = _plans(names) if names or not files else [], load_settings()
    settings = settings.model_copy(update={"scheduler": scheduler or settings.scheduler})
    database = store_of(settings)
    database.check_writable()
    for file in files:
        generate_own(Path(file), replications, workers, settings, database)
    if not chosen:
        return
    with executor_for(workers, settings.scheduler) as executor:
        for family, name in chosen:
            with progress_bar(name) as report:
                checkpoints = Checkpoints(database, family.name)
                simulation = Tabulator(executor, checkpoints, settings.checkpoint_seconds, report)
                table = simulation.table(family, shipped_plan(family, paths=replications, name=name))
            with database.writing() as session:
                add_table(session, table)
            say(f"Stored {_describe(table)}")


def verify(
    families: Families = None,
    replications: Replications = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    report: Annotated[
        Path | None, typer.Option(help="Also write the findings to this Markdown file.")
    ] = None,
) -> None:
    chosen, settings = _plans(families or list(FAMILIES)), load_settings()
    library = Library(shipped_tables())
    library.refresh(store_of(settings))
    findings: list[Check] = []
    with executor_for(workers, scheduler or settings.scheduler) as executor:
        for family, name in chosen:
            whole = name == family.name
            with progress_bar(name) as advance:
                # No checkpoints: counts from an earlier run would hide what has changed since.
                simulation = Tabulator(executor, report=advance)
                found = [
                    check_contract(family, library, simulation, replications, own)
                    for own in (plan_names(family) if whole else [name])
                ]
            found += check_papers(family, library) if whole else []
            for finding in found:
                verdict = "ok  " if finding.passed else "MISS"
                say(f"{verdict} {finding.family}: {finding.title}: {finding.summary}")
            findings += found
    if report:
        _write(report, as_markdown(findings).encode())
    if not all(finding.passed for finding in findings):
        raise typer.Exit(1)


def _write(path: Path, content: bytes) -> None:
    """Write through a second file, so that a failure leaves what was there."""
    partial = path.with_name(path.name + ".partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        raise InvalidRequest(f"{path} cannot be written: {error.strerror}.") from None


def export(
    pack: Annotated[Path, typer.Argument(help="The file to write.")],
    family: Annotated[list[str] | None, typer.Option(help="Only this family's tables. May repeat.")] = None,
    version: Annotated[
        list[str] | None, typer.Option(help="Only the table of this version. May repeat.")
    ] = None,
    shipped: Annotated[bool, typer.Option(help="Include the tables that came with the release.")] = True,
) -> None:
    names = {name if name.startswith(CUSTOM) else family_named(name).name for name in family or FAMILIES}
    database = store_of(load_settings())
    if not family:
        names |= {row.family for row in list_tables(database) if row.family.startswith(CUSTOM)}
    found = {t.version: t for name in sorted(names) if shipped for t in shipped_tables(name)}
    for row in list_tables(database):
        # Another release's shipped table is exported only by its version.
        wanted = (not row.shipped or (shipped and version)) and (not version or row.version in version)
        if wanted and row.family in names and row.version not in found:
            found |= {row.version: table} if (table := load_table(database, row.version)) else {}
    tables = [table for table in found.values() if not version or table.version in version]
    if not tables:
        raise InvalidRequest("The store has no such tables, so nothing was written.")
    _write(pack, write_pack(tables))
    for table in tables:
        say(f"Exported {_describe(table)}")


def import_packs(packs: Annotated[list[Path], typer.Argument(help="Packs that `export` wrote.")]) -> None:
    tables = []
    for pack in packs:
        try:
            tables += read_pack(pack.read_bytes())
        except OSError as error:
            raise DamagedPack(f"{pack} cannot be opened: {error.strerror}.") from None
    for table in tables:
        check_readable(table)
    database = store_of(load_settings())
    present = {row.version for row in list_tables(database) if not row.shipped}
    present |= {pack_versions(pack)[0] for pack in shipped_packs()}
    with database.writing() as session:
        added = [table.version not in present and add_table(session, table) for table in tables]
    for table, new in zip(tables, added, strict=True):
        say(f"{'Imported' if new else 'Already here:'} {_describe(table)}")
