"""The files inside a .gz or .zip download. Nothing is unpacked beyond the limit on size."""

import gzip
import io
import zipfile
from pathlib import PurePosixPath

from sortcycle.data.reading.opening.sheets import MAX_MEGABYTES
from sortcycle.errors import DataError

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
TABLES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".dta", ".parquet")
MOST_BYTES = MAX_MEGABYTES * 1_000_000
MOST_FILES = 100


def is_archive(raw: bytes) -> bool:
    """A workbook is a zip file too, and is known by its list of parts."""
    if raw.startswith(ZIP):
        return "[Content_Types].xml" not in zipfile.ZipFile(io.BytesIO(raw)).namelist()
    return raw.startswith(GZIP)


def _read(packed: io.BufferedIOBase | zipfile.ZipExtFile, room: int) -> bytes:
    """The size that an archive declares may be wrong, so the bytes are counted as they come."""
    with packed:
        if len(raw := packed.read(room + 1)) > room:
            raise DataError(f"unpacked, it is over the limit of {MAX_MEGABYTES} MB. Download only what you need.")
    return raw


def unpack(raw: bytes, name: str) -> dict[str, bytes]:
    """The tables in an archive, by their names."""
    if raw.startswith(GZIP):
        return {name.removesuffix(".gz"): _read(gzip.GzipFile(fileobj=io.BytesIO(raw)), MOST_BYTES)}
    archive, files = zipfile.ZipFile(io.BytesIO(raw)), dict[str, bytes]()
    paths = {member: PurePosixPath(member) for member in archive.namelist()}
    members = [m for m, path in paths.items() if path.suffix.lower() in TABLES and not path.name.startswith(".")]
    if not 0 < len(members) <= MOST_FILES:
        cause = f"it is a zip file with {len(members):,} tables ({', '.join(TABLES)}), and may have 1 to {MOST_FILES}."
        raise DataError(f"{cause} Unpack it, and give the table itself.")
    for member in members:
        files[member] = _read(archive.open(member), MOST_BYTES - sum(map(len, files.values())))  # type: ignore[arg-type]
    return files
