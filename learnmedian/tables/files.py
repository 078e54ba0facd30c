"""Opening a table by what it is, whatever its name. Nothing is written to disk."""

import bz2
import gzip
import io
import lzma
import re
import struct
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa
from python_calamine import CalamineError

from learnmedian._base import MAX_BYTES
from learnmedian.tables.formats.frames import read_dataframe, read_parquet
from learnmedian.tables.formats.gis import SHAPEFILE, gis_kind, gis_parts, shapefile
from learnmedian.tables.formats.text import read_text
from learnmedian.tables.formats.workbook import is_workbook, workbook_parts
from learnmedian.tables.geometry import unpack_places
from learnmedian.tables.parts import Part, Wanted, read_parts, stack
from learnmedian.tables.sheet import NOT_A_TABLE, Sheet, check_bytes
from learnmedian.tables.sources import Given

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_OTHERS = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\0|MM\0\*|%PDF": (
        f"a picture or a PDF, not a table. {NOT_A_TABLE}"
    ),
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar": "7z, rar, zstd or tar. Unpack it first.",
    rb"\0\0\x27\x0a": "one file of a shapefile. Zip it with its .shx, .dbf and .prj.",
    rb"SQLite format 3\0": "a SQLite database, and no GeoPackage. Export its table as CSV.",
    rb"ARROW1|fgb\x03|\x89HDF|CDF[\x01\x02]": f"Feather, FlatGeobuf or NetCDF. {NOT_A_TABLE}",
}
# In a zip: what a system left there, and what is written for people.
_LITTER = re.compile(r"(?i)(^|/)(\.|__MACOSX/|thumbs\.db$|desktop\.ini$)")
_PROSE = re.compile(
    r"(?i)(^|/)(read_?me|licen[cs]e|copying|lisez|liesmich|citation|terms)[^/]*$"
    r"|\.(md|rst|pdf|html?|docx?|rtf|png|jpe?g|gif|svg|xml|ya?ml|qmd|qml)$"
)
_DAMAGE = (
    *(CalamineError, pa.ArrowException, zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(OSError, EOFError, RuntimeError, OverflowError, struct.error, UnicodeError),
)


class Opening(NamedTuple):
    """The choices that decide which cells a file gives."""

    sheet: Wanted = None
    encoding: str | None = None
    delimiter: str | None = None


def open_sheet(sources: Sequence[Given], opening: Opening) -> Sheet:
    """The cells of one source, or of several with the same columns."""
    sheets, names = {}, Counter(each.name for each in sources)
    for position, each in enumerate(sources, 1):
        name = each.name + f" ({position})" * (names[each.name] > 1)
        try:
            if isinstance(each.contents, pd.DataFrame):
                sheets[name] = read_dataframe(each.contents)
            else:
                sheets[name] = _open(each.contents, opening).noting(*each.notes)
        except ValueError as error:
            raise ValueError(f"In {name}: {error}") if len(sources) > 1 else error from None
    return unpack_places(stack(sheets, "file"))


def list_sheets(data: bytes) -> list[str]:
    """The sheets of a workbook, even if none can be read. Other files have none."""
    try:
        with _undamaged():
            if data.startswith(_OLD_EXCEL) or (data.startswith(_ZIP) and is_workbook(_unzip(data))):
                return [part.name for part in workbook_parts(data)]
    except ValueError:
        pass
    return []


def _open(data: bytes, opening: Opening, is_member: bool = False) -> Sheet:
    with _undamaged():
        for mark, unpack in _PACKERS.items():
            if data.startswith(mark):
                check_bytes(len(data := unpack(io.BytesIO(data)).read(MAX_BYTES + 1)))
        archive = _unzip(data) if data.startswith(_ZIP) else None
        if data.startswith(_OLD_EXCEL) or (archive and is_workbook(archive)):
            return read_parts(workbook_parts(data), opening.sheet, "sheet")
        if archive and is_member:
            raise ValueError("The file is an archive inside an archive. Unpack it first.")
        if archive:
            return _open_zip(archive, opening)
        if kind := gis_kind(data):
            return read_parts(gis_parts(data, kind), opening.sheet, "layer")
        if data.startswith(b"PAR1") and b"\0" in data:
            return read_parquet(data)
    for mark, words in _OTHERS.items():
        if re.match(mark, data, re.S):
            raise ValueError(f"The file is {words}")
    return read_text(data, opening.encoding, opening.delimiter)


def _unzip(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_bytes(sum(member.file_size for member in archive.infolist()))
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise ValueError("The zip has a password. Unpack it first.")
    return archive


def _open_zip(archive: zipfile.ZipFile, opening: Opening) -> Sheet:
    """Its tables are chosen among as sheets are. A KMZ is one of these, with a KML inside."""
    names = sorted(n for n in archive.namelist() if not n.endswith("/") and not _LITTER.search(n))
    stems = {name[:-4] for name in names if name.lower().endswith(".shp")}
    tables = [n for n in names if not _PROSE.search(n) and n.rpartition(".")[0] not in stems]
    if not tables and not stems and len(names) != 1:
        held = ", ".join(names[:5]) or "nothing"
        raise ValueError(f"The zip holds no table, but {held}. {NOT_A_TABLE}")
    if not stems and len(tables) <= 1:
        name = (tables or names)[0]
        sheet = _open(archive.read(name), opening, is_member=True)
        return sheet.noting(
            *[f"Read {name!r}, of {len(names)} files in the zip."] * (len(names) > 1)
        )

    def member(name: str) -> Sheet:
        return _open(archive.read(name), opening._replace(sheet=None), is_member=True)

    def shapes(stem: str) -> Sheet:
        own = {PurePosixPath(n).suffix.lower(): n for n in names if n.rpartition(".")[0] == stem}
        data = shapefile(
            {ending: archive.read(own[ending]) for ending in SHAPEFILE if ending in own}
        )
        return gis_parts(data, "shapefile")[0].read()

    parts = [Part(f"{stem}.shp", partial(shapes, stem)) for stem in sorted(stems)]
    parts += [Part(name, partial(member, name)) for name in tables]
    return read_parts(parts, opening.sheet, "zipped file")


@contextmanager
def _undamaged() -> Iterator[None]:
    """Each library has its own errors for a damaged file. Calamine's Rust may even panic."""
    try:
        yield
    except BaseException as error:
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise ValueError(
            f"The file is damaged, locked or not a table ({error}). Save it again, as CSV if you "
            "can."
        ) from None
