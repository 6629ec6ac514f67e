"""Opening the store, migrating it, and its transactions."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import resources
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Engine, create_engine, make_url, text, update
from sqlalchemy.exc import ArgumentError, DBAPIError, OperationalError
from sqlalchemy.orm import Session

from app.errors import StoreError
from app.store.models import StoreState

_MIGRATION_LOCK = 0x63726974


def _engine(address: str) -> Engine:
    try:
        url = make_url(address)
        if url.drivername in ("postgres", "postgresql"):
            url = url.set(drivername="postgresql+psycopg")
        if url.get_backend_name() == "postgresql":
            return create_engine(url, pool_pre_ping=True, connect_args={"connect_timeout": 10})
        if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
            raise ArgumentError("the store is a SQLite file or a PostgreSQL database")
        Path(str(url.database)).parent.mkdir(parents=True, exist_ok=True)
        return create_engine(url, connect_args={"timeout": 60})
    except ImportError:
        raise StoreError("PostgreSQL needs the `postgres` extra: pip install '.[postgres]'.") from None
    except (ArgumentError, OSError, ValueError) as error:
        raise StoreError(f"CRITVAL_DATABASE_URL cannot be used: {error}.") from None


class Database:
    def __init__(self, url: str) -> None:
        self.engine = _engine(url)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            cause = str(error.orig).partition("\n")[0]
            raise StoreError(f"The store cannot be used: {cause}. Check CRITVAL_DATABASE_URL.") from error

    def migrate(self, target: str = "head") -> None:
        """Bring the schema up to date in one transaction. Of several processes, one does the work."""
        config = Config()
        config.set_main_option("script_location", str(resources.files("app.migrations")).replace("%", "%%"))
        scripts = ScriptDirectory.from_config(config)
        sqlite = self.engine.dialect.name == "sqlite"
        with self._explained(), self.engine.connect() as connection:
            if sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _MIGRATION_LOCK})
            current = MigrationContext.configure(connection).get_current_revision()
            if current is not None and current not in {s.revision for s in scripts.walk_revisions()}:
                raise StoreError(
                    f"The store has schema {current}, from a newer release; this one knows schemas up to "
                    f"{scripts.get_current_head()}. Upgrade critval, or use another CRITVAL_DATABASE_URL."
                )
            if current != scripts.get_current_head():
                config.attributes["connection"] = connection
                command.upgrade(config, target)
            connection.commit()
            if sqlite:
                # Lets readers run beside a writer. It lasts, so losing a race to set it is harmless.
                with suppress(OperationalError):
                    connection.exec_driver_sql("PRAGMA journal_mode=WAL")

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with self._explained(), Session(self.engine, expire_on_commit=False) as session:
            yield session

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """A transaction that holds the store's one write lock, across processes and replicas."""
        with self.reading() as session, session.begin():
            if self.engine.dialect.name == "postgresql":
                # A replica that hangs or loses its network while it holds the lock must not stop the others.
                session.execute(text("SET LOCAL idle_in_transaction_session_timeout = '10s'"))
            session.execute(update(StoreState).values(revision=StoreState.revision))
            yield session

    def close(self) -> None:
        self.engine.dispose()
