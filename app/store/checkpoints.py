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
    """A hash of everything that decides a run's numbers, so that it never resumes from another's counts."""
    return hashlib.sha256(repr((ENGINE_VERSION, BINS, run.sampler.batch, run)).encode()).hexdigest()


@dataclass(frozen=True)
class Checkpoints:
    database: Database
    owner: str
    """The family's name if `generate` is running its plan, or else a name with the job's id."""

    def read(self, key: str, most: int) -> tuple[int, bytes] | None:
        """The number of paths and the content of the key's furthest checkpoint, up to `most` paths."""
        with self.database.reading() as session:
            saved = session.scalars(
                select(Checkpoint)
                .where(Checkpoint.owner == self.owner, Checkpoint.run == key, Checkpoint.paths <= most)
                .order_by(Checkpoint.paths.desc())
                .limit(1)
            ).first()
        return None if saved is None else (saved.paths, zlib.decompress(saved.counts))

    def write(self, key: str, paths: int, content: bytes) -> None:
        packed = zlib.compress(content, 1)
        with self.database.writing() as session:
            same_run = (Checkpoint.owner == self.owner, Checkpoint.run == key)
            session.execute(delete(Checkpoint).where(*same_run, Checkpoint.paths <= paths))
            session.add(Checkpoint(owner=self.owner, run=key, paths=paths, counts=packed))

    def load(self, run: Run, most: int) -> tuple[int, Counts]:
        """The saved counts with the most paths, up to `most`; or no paths at all."""
        if (saved := self.read(_key(run), most)) is None:
            return 0, empty_counts(run.sampler.cells)
        return saved[0], np.frombuffer(saved[1], "<u4").reshape(-1, BINS).copy()

    def save(self, run: Run, paths: int, counts: Counts) -> None:
        self.write(_key(run), paths, counts.astype("<u4").tobytes())

    def clear(self) -> None:
        with self.database.writing() as session:
            session.execute(delete(Checkpoint).where(Checkpoint.owner == self.owner))
