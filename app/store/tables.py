"""Tables in the store: the shipped ones, and the user's own."""

import time
from collections.abc import Iterable
from importlib import resources

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from app.store.database import Database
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
            created=time.time(),
            pack=shipped_as or write_pack([table]),
        )
    )
    _mark_changed(session)
    return True


def shipped_packs() -> list[bytes]:
    return [
        file.read_bytes() for file in resources.files("app.tables").iterdir() if file.name.endswith(".pack")
    ]


def install_shipped(database: Database, packs: Iterable[bytes]) -> None:
    """Make the shipped tables those of this release. The user's own are never touched."""
    wanted = {pack_versions(pack)[0]: pack for pack in packs}
    with database.writing() as session:
        present = set(session.scalars(select(StoredTable.version).where(StoredTable.shipped)))
        if outdated := present - wanted.keys():
            session.execute(delete(StoredTable).where(StoredTable.shipped, StoredTable.version.in_(outdated)))
            _mark_changed(session)
        for version in wanted.keys() - present:
            add_table(session, read_pack(wanted[version])[0], shipped_as=wanted[version])


def revision(database: Database) -> int:
    with database.reading() as session:
        return session.scalars(select(StoreState.revision)).one()


def list_tables(database: Database) -> list[StoredTable]:
    """Oldest first, without their numbers."""
    with database.reading() as session:
        return list(session.scalars(select(StoredTable).order_by(StoredTable.created)))


def load_table(database: Database, version: str) -> Table | None:
    """None if an upgrade has removed it since it was listed."""
    with database.reading() as session:
        pack = session.scalars(select(StoredTable.pack).where(StoredTable.version == version)).first()
    return None if pack is None else read_pack(pack)[0]


def open_store(url: str) -> Database:
    """The store, migrated and holding this release's tables."""
    database = Database(url)
    database.migrate()
    install_shipped(database, shipped_packs())
    return database
