"""Tables in the store: the shipped ones, and the user's own."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import resources

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.runtime.errors import ReadOnlyStore
from app.store.database import Database, now
from app.store.models import StoredTable, StoreState
from app.store.packs import pack_versions, read_pack, write_pack
from app.store.table import Table


def _mark_changed(session: Session) -> None:
    session.execute(update(StoreState).values(revision=StoreState.revision + 1))


def add_table(session: Session, table: Table, *, shipped_as: bytes | None = None) -> bool:
    """Add a table inside a write transaction. False if the store already has it."""
    shipped, provenance = shipped_as is not None, table.provenance
    if session.get(StoredTable, (table.version, shipped)) is not None:
        return False
    session.add(
        StoredTable(
            version=table.version,
            shipped=shipped,
            family=provenance.family,
            plan=provenance.plan,
            seed=provenance.seed,
            paths=provenance.paths,
            engine_version=provenance.engine_version,
            created=now(session),
            pack=shipped_as or write_pack([table]),
        )
    )
    _mark_changed(session)
    return True


def add_as_newest(session: Session, table: Table) -> None:
    """Add a table, or date it anew if the store has it, since a user's newest table answers."""
    if not add_table(session, table):
        session.get_one(StoredTable, (table.version, False)).created = now(session)
        _mark_changed(session)


def shipped_packs(family: str | None = None) -> list[bytes]:
    files = sorted(resources.files("app.tables").iterdir(), key=lambda file: file.name)
    return [
        file.read_bytes()
        for file in files
        if file.name.endswith(".pack") and family in (None, file.name.partition(".")[0])
    ]


def shipped_tables(family: str | None = None) -> Iterator[Table]:
    """The tables that this release ships. It answers from these, whatever other releases have stored."""
    return (table for pack in shipped_packs(family) for table in read_pack(pack))


def install_shipped(database: Database, packs: Iterable[bytes]) -> None:
    """Add the packs that the store lacks. Other releases' tables stay, as a paper may cite them."""
    present = {row.version for row in list_tables(database) if row.shipped}
    for pack in packs:
        if pack_versions(pack)[0] not in present:
            (table,) = read_pack(pack)
            with database.writing() as session:
                add_table(session, table, shipped_as=pack)


def revision(database: Database) -> int:
    with database.reading() as session:
        return session.scalars(select(StoreState.revision)).one()


def list_tables(database: Database) -> list[StoredTable]:
    """The stored tables, oldest first, without their quantiles."""
    with database.reading() as session:
        return list(session.scalars(select(StoredTable).order_by(StoredTable.created, StoredTable.version)))


def load_table(database: Database, version: str) -> Table | None:
    """The table with this version, or None if the store does not have it."""
    with database.reading() as session:
        pack = session.scalars(select(StoredTable.pack).where(StoredTable.version == version)).first()
    return None if pack is None else read_pack(pack)[0]


def open_store(url: str, timeout: float = 10) -> Database:
    """Open the store. Unless it is read-only, migrate it and add this release's tables."""
    database = Database(url, timeout)
    database.migrate()
    with suppress(ReadOnlyStore):
        install_shipped(database, shipped_packs())
    return database
