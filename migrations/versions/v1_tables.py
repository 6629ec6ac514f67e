"""Tables, each with its provenance."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def upgrade() -> None:
    state = op.create_table(
        "store_state",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("revision", sa.Integer, nullable=False),
    )
    op.bulk_insert(state, [{"id": 1, "revision": 0}])
    op.create_table(
        "null_tables",
        sa.Column("version", sa.String(64), primary_key=True),
        sa.Column("shipped", sa.Boolean, primary_key=True),
        sa.Column("family", sa.String(64), nullable=False),
        sa.Column("plan", sa.Text, nullable=False),
        sa.Column("seed", sa.BigInteger, nullable=False),
        sa.Column("paths", sa.BigInteger, nullable=False),
        sa.Column("engine_version", sa.Integer, nullable=False),
        sa.Column("created", sa.Double, nullable=False),
        sa.Column("pack", sa.LargeBinary, nullable=False),
    )
