"""Finding the tables of users' own statistics."""

from app.families.custom import CustomFamily
from app.lookup.library import Library
from app.runtime.errors import NotFound
from app.schemas.custom import CustomTable, CustomTables
from app.store.table import CUSTOM


def custom_family(library: Library, name: str) -> CustomFamily:
    """The family of a name such as `custom/variance-ratio`."""
    if (table := library.custom.get(name)) and isinstance(table.family, CustomFamily):
        return table.family
    raise NotFound(
        f"The store has no table of the statistic {name.removeprefix(CUSTOM)[:60]!r}. Make one with "
        "`critval generate PLAN.toml`, or add its pack with `critval import`."
    )


def custom_tables(library: Library) -> CustomTables:
    return CustomTables(
        tables=[
            CustomTable(**dict(own.family.statistic), replications=own.paths, table_version=own.version)
            for own in library.custom.values()
            if isinstance(own.family, CustomFamily)
        ]
    )
