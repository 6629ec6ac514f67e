"""Packs: tables as a zip of JSON and plain arrays. docs/tables.md describes the format."""

import io
import json
import lzma
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.runtime.errors import DamagedPack
from app.store.table import Provenance, Table

FORMAT = 2
_SINCE_FORMAT_2 = {"regions", "statistic"}
_LARGEST_MEMBER = 2**30


def _array(table: Table) -> NDArray[Any]:
    if table.provenance.statistic:
        return table.units.astype("<f8")
    # Steps between quantiles are small, so their high bytes, kept together, compress to nothing.
    steps = np.diff(table.units, axis=1, prepend=0).astype("<i4")
    return np.ascontiguousarray(steps[..., None].view(np.uint8).transpose(2, 0, 1))


def write_pack(tables: Sequence[Table]) -> bytes:
    """Write tables as a pack, in the oldest format that holds them. The same tables give the same bytes."""
    needed = FORMAT if any(table.provenance.regions for table in tables) else 1
    members = {
        "manifest.json": json.dumps({"format": needed, "tables": [t.version for t in tables]}).encode()
    }
    for table in tables:
        array, left_out = io.BytesIO(), None if table.provenance.regions else _SINCE_FORMAT_2
        np.save(array, _array(table))
        members[f"{table.version}.json"] = table.provenance.model_dump_json(exclude=left_out).encode()
        members[f"{table.version}.npy"] = array.getvalue()
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return out.getvalue()


@contextmanager
def _opened(pack: bytes) -> Iterator[tuple[zipfile.ZipFile, list[str]]]:
    try:
        with zipfile.ZipFile(io.BytesIO(pack)) as archive:
            if any(member.file_size > _LARGEST_MEMBER for member in archive.infolist()):
                raise ValueError("a member is over 1 GB")
            manifest = json.loads(archive.read("manifest.json"))
            if manifest["format"] > FORMAT:
                raise DamagedPack(
                    f"The pack has format {manifest['format']}, from a newer release; this one reads "
                    f"format {FORMAT}. Upgrade critval."
                )
            yield archive, list(manifest["tables"])
    except (
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
        EOFError,
        KeyError,
        OSError,
        RuntimeError,
        TypeError,
        ValueError,
    ) as error:
        cause = str(error).partition("\n")[0]
        raise DamagedPack(f"The pack is damaged, or is not a pack ({cause}). Export it again.") from None


def pack_versions(pack: bytes) -> list[str]:
    with _opened(pack) as (_, versions):
        return versions


def read_pack(pack: bytes) -> list[Table]:
    """Every table in a pack, each checked against its hash."""
    with _opened(pack) as (archive, versions):
        return [_read_table(archive, version) for version in versions]


def _read_table(archive: zipfile.ZipFile, version: str) -> Table:
    provenance = Provenance.model_validate_json(archive.read(f"{version}.json"))
    array = np.load(io.BytesIO(archive.read(f"{version}.npy")), allow_pickle=False)
    shape = sum(len(part.cells) for part in provenance.slices), len(provenance.normal_scores)
    if provenance.statistic and (array.dtype, array.shape) == ("<f8", shape) and np.isfinite(array).all():
        table = Table(provenance, array)
    elif not provenance.statistic and (array.dtype, array.shape) == (np.uint8, (4, *shape)):
        steps = np.ascontiguousarray(array.transpose(1, 2, 0)).view("<i4")[..., 0]
        table = Table(provenance, np.cumsum(steps, axis=1, dtype=np.int32))
    else:
        raise ValueError("its array does not fit its cells")
    if table.version != version:
        raise ValueError("a table does not match its hash")
    return table
