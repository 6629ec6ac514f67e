"""Saved counts, from which a run resumes or is extended."""

import hashlib
import zlib
from dataclasses import dataclass

import numpy as np
from sqlalchemy import delete, select

from app.store.database import Database
from app.store.models import Checkpoint
from simulate import ENGINE_VERSION
from simulate.engine import Run
from simulate.summary import BINS, Counts, empty_counts


def _key(run: Run) -> str:
    """Everything that decides a run's numbers. Counts from any other run are never picked up."""
    return hashlib.sha256(repr((ENGINE_VERSION, BINS, run.sampler.batch, run)).encode()).hexdigest()


@dataclass(frozen=True)
class Checkpoints:
    database: Database
    owner: str
    """A family's name for its plan, or a job's id."""

    def load(self, run: Run, most: int) -> tuple[int, Counts]:
        """The saved counts with the most paths, up to `most`; or no paths at all."""
        with self.database.reading() as session:
            saved = session.scalars(
                select(Checkpoint)
                .where(Checkpoint.owner == self.owner, Checkpoint.run == _key(run), Checkpoint.paths <= most)
                .order_by(Checkpoint.paths.desc())
                .limit(1)
            ).first()
        if saved is None:
            return 0, empty_counts(run.sampler.cells)
        return saved.paths, np.frombuffer(zlib.decompress(saved.counts), "<u4").reshape(-1, BINS).copy()

    def save(self, run: Run, paths: int, counts: Counts) -> None:
        key, packed = _key(run), zlib.compress(counts.astype("<u4").tobytes(), 1)
        with self.database.writing() as session:
            same_run = (Checkpoint.owner == self.owner, Checkpoint.run == key)
            session.execute(delete(Checkpoint).where(*same_run, Checkpoint.paths <= paths))
            session.add(Checkpoint(owner=self.owner, run=key, paths=paths, counts=packed))
