import io
import zipfile

import numpy as np
import pytest

from app.runtime.errors import DamagedPack
from app.store import packs
from tests.helpers.tables import small_table


@pytest.fixture(scope="module")
def table():
    return small_table()


def test_a_pack_keeps_every_number(table):
    (back,) = packs.read_pack(packs.write_pack([table]))
    assert np.array_equal(back.units, table.units)
    assert back.provenance == table.provenance
    assert packs.write_pack([back]) == packs.write_pack([table])


def test_no_damage_goes_unnoticed(table):
    pack = packs.write_pack([table])
    for position in range(0, len(pack), 7):
        flipped = pack[:position] + bytes([pack[position] ^ 0x55]) + pack[position + 1 :]
        for damaged in (flipped, pack[:position]):
            try:
                (back,) = packs.read_pack(damaged)
            except DamagedPack:
                continue
            assert back.version == table.version  # the byte was one of the zip's own, such as a date


def rewritten(pack, suffix, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(pack)) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name.endswith(suffix) else source.read(name))
    return out.getvalue()


def pickled(_):
    out = io.BytesIO()
    np.save(out, np.array([{}], dtype=object))
    return out.getvalue()


@pytest.mark.parametrize(
    ("suffix", "change", "message"),
    [
        (".npy", lambda content: content[:-1] + b"\x01", "hash"),
        (".npy", pickled, "damaged"),
        (".json", lambda content: content.replace(b'"seed":1', b'"seed":2'), "hash"),
        ("manifest.json", lambda content: content.replace(b'"format": 1', b'"format": 3'), "newer release"),
    ],
)
def test_an_edited_or_newer_pack_is_refused(table, suffix, change, message):
    with pytest.raises(DamagedPack, match=message):
        packs.read_pack(rewritten(packs.write_pack([table]), suffix, change))
