import io
import zipfile
from pathlib import Path

import numpy as np
import pytest

from app.lookup.library import LoadedTable
from app.runtime.errors import DamagedPack
from app.store import packs
from app.surfaces.point import Point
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


RELEASED = Path(__file__).with_name("released")


def test_a_pack_with_no_region_is_still_written_as_format_1():
    """So earlier releases can read it."""
    pack = (RELEASED / "pack-format-1.pack").read_bytes()
    written = packs.write_pack(packs.read_pack(pack))
    with zipfile.ZipFile(io.BytesIO(pack)) as old, zipfile.ZipFile(io.BytesIO(written)) as new:
        assert {name: old.read(name) for name in old.namelist()} == {
            name: new.read(name) for name in new.namelist()
        }


def test_a_pack_of_format_2_gives_the_numbers_that_it_gave_when_it_was_made():
    region, own = map(LoadedTable, packs.read_pack((RELEASED / "pack-format-2.pack").read_bytes()))
    cell = region.family.complete({"delta": 1.7, "b": 0.11, "trim": 0.1})
    for table, point, value in [(region, Point(47, cell), 4.12935638), (own, Point(15, {}), -1.7168504)]:
        assert table.read(point).distribution.critical_values([0.05])[0].value == pytest.approx(value)
