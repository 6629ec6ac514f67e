"""Checking an xlsx archive before it is opened as a workbook."""

import copy
import io
import re
import zipfile

from app.errors import CritvalError, InvalidFile, TooLarge
from app.inputs.cells.grid import MAX_CELLS

MAX_UNPACKED_BYTES = 200 * 1024 * 1024

_CHUNK = 1024 * 1024
_FILLED_CELL = re.compile(rb'<(?:\w{1,9}:)?c r="([A-Z]{1,3})(\d{1,10})"[^<>/]{0,80}>')


def check_archive(content: bytes) -> None:
    """Refuse what is not xlsx, unpacks to a huge size, or has cells scattered over a huge range."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_format(archive.namelist())
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise _unpacks_too_large()
            room = MAX_UNPACKED_BYTES
            for member in archive.infolist():
                room -= _check_member(archive, member, room)
    except CritvalError:
        raise
    except Exception as error:  # zipfile and its decompressors share no error type
        raise damaged() from error


def damaged() -> InvalidFile:
    return InvalidFile(
        "The file is not a readable Excel workbook: it may be damaged or cut short. "
        "Open it and save it again as xlsx or CSV."
    )


def spans_too_much() -> TooLarge:
    return TooLarge(
        f"A sheet of the workbook spans over {MAX_CELLS:,} cells, or needs too much memory to read. "
        "Delete stray cells far from the data, or copy the data to a new workbook or a CSV file."
    )


def _unpacks_too_large() -> TooLarge:
    return TooLarge(
        f"The workbook unpacks to over {MAX_UNPACKED_BYTES >> 20} MB. "
        "Copy the series you need to a new workbook or a CSV file."
    )


def _check_format(members: list[str]) -> None:
    found = {member.replace("\\", "/").lower() for member in members}
    if "xl/workbook.xml" not in found:
        raise InvalidFile(
            "The file is a zip archive, or a format such as ods or xlsb, and not an xlsx workbook. "
            "Unpack it, or save the data as xlsx or CSV."
        )


def _check_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, room: int) -> int:
    """The member's real size, which need not be the one that the archive states."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise damaged()
    unbounded = copy.copy(member)
    unbounded.file_size = room + 2 * _CHUNK
    size = 0
    rows: list[int] = []
    letters: set[bytes] = set()
    with archive.open(unbounded) as stream:
        tail = b""
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            if size > room:
                raise _unpacks_too_large()
            if cells := _FILLED_CELL.findall(tail + chunk):
                letters.update(column for column, _ in cells)
                numbers = [int(row) for row in {row for _, row in cells}]
                rows += min(numbers), max(numbers)
            tail = chunk[-128:]
    if rows:
        columns = [sum((byte - 64) * 26**i for i, byte in enumerate(name[::-1])) for name in letters]
        if (max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1) > MAX_CELLS:
            raise spans_too_much()
    return size
