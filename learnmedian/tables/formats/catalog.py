"""The file formats that can be read, and opening a file by its contents, whatever its name.

An entry in `FORMATS` puts a format in the reader, in its error messages and on the upload page.
Nothing is written to disk.
"""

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

from learnmedian.core.base import Progress, quiet
from learnmedian.core.notes import note_of
from learnmedian.core.parameters import MAX_BYTES
from learnmedian.tables.formats.frames import read_dataframe, read_parquet
from learnmedian.tables.formats.gis import SHAPEFILE, gis_kind, gis_parts, shapefile
from learnmedian.tables.formats.stacking import Part, read_parts, stack
from learnmedian.tables.formats.text import read_text
from learnmedian.tables.formats.workbook import is_workbook, workbook_parts
from learnmedian.tables.inputs import TableInput
from learnmedian.tables.options import FileOptions
from learnmedian.tables.places.geometry import unpack_places
from learnmedian.tables.sheet import NotATableError, Sheet, check_bytes

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_ZIPPED = 2000  # tables, each of which takes some 10 ms however small it is
_DECOMPRESSORS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}
# Files that are recognised only to be refused: by their first bytes, the error and its cause.
_UNREADABLE: dict[bytes, tuple[type[ValueError], str]] = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\0|MM\0\*|%PDF": (
        NotATableError,
        "a picture or a PDF, not a table.",
    ),
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar": (
        ValueError,
        "7z, rar, zstd or tar. Unpack it first.",
    ),
    rb"\0\0\x27\x0a": (ValueError, "one file of a shapefile. Zip it with its .shx, .dbf and .prj."),
    rb"SQLite format 3\0": (
        ValueError,
        "a SQLite database, and not a GeoPackage. Export its table as CSV.",
    ),
    rb"<\?xml.{0,400}urn:schemas-microsoft-com:office:spreadsheet": (
        ValueError,
        "in Excel 2003's XML format, which is not read. Open it in Excel, and save it as xlsx.",
    ),
    rb"ARROW1|fgb\x03|\x89HDF|CDF[\x01\x02]": (NotATableError, "Feather, FlatGeobuf or NetCDF."),
}
# Files in a zip that are not tables.
_SYSTEM_FILES = re.compile(r"(?i)(^|/)(\.|__MACOSX/|thumbs\.db$|desktop\.ini$)")
_DOCUMENTS = re.compile(
    r"(?i)(^|/)(read_?me|copying|lisez|liesmich)[^/]*$"
    # A table's name may begin with one of these words, as citations_2024.csv does.
    r"|(^|/)(licen[cs]e|citation|terms)(?![^/]+\.(csv|tsv|xlsx?|ods|parquet|geojson|gpkg))[^/]*$"
    r"|\.(md|rst|pdf|html?|docx?|rtf|png|jpe?g|gif|svg|xml|ya?ml|qmd|qml)$"
)
_LIBRARY_ERRORS = (
    *(CalamineError, pa.ArrowException, zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(OSError, EOFError, RuntimeError, OverflowError, struct.error, UnicodeError),
)


class Format(NamedTuple):
    """What users call a format, how to recognise its bytes, and how to read them."""

    names: tuple[str, ...]
    matches: Callable[[bytes], bool]
    read: Callable[[bytes, FileOptions], Sheet]


def open_sheet(
    sources: Sequence[TableInput], file_options: FileOptions, progress: Progress = quiet
) -> Sheet:
    """Open the inputs, whatever their formats, and stack their cells into one sheet.

    Several inputs must have the same columns. Each geometry column gains two coordinate columns.
    """
    sheets, names = {}, Counter(each.name for each in sources)
    for position, each in enumerate(sources, 1):
        name = f"{each.name} ({position})" if names[each.name] > 1 else each.name
        try:
            if isinstance(each.contents, pd.DataFrame):
                sheets[name] = read_dataframe(each.contents)
            else:
                sheets[name] = _open(each.contents, file_options, progress).noting(*each.notes)
        except ValueError as error:
            named = ValueError(f"In {name}: " + note_of(error))
            raise named if len(sources) > 1 else error from None
    return unpack_places(stack(sheets, "file"))


def list_sheets(data: bytes) -> list[str]:
    """The names of a workbook's sheets, even if none can be read. For other files, []."""
    try:
        with _reporting_damage():
            if _is_workbook(data):
                return [part.name for part in workbook_parts(data)]
    except ValueError:
        pass
    return []


def _open(data: bytes, file_options: FileOptions, progress: Progress | None) -> Sheet:
    """Read one file, in the format that its contents show, after any gzip, bzip2 or xz is undone.

    `progress` hears of each file of a zip. It is `None` for a file that came out of a zip, in which
    case another zip of tables is refused.
    """
    with _reporting_damage():
        for mark, unpack in _DECOMPRESSORS.items():
            if data.startswith(mark):
                check_bytes(len(data := unpack(io.BytesIO(data)).read(MAX_BYTES + 1)))
        found = next((each for each in FORMATS if each.matches(data)), _TEXT)
        if not progress and found.read is _read_zip:
            raise ValueError("The file is an archive inside an archive. Unpack it first.")
        try:
            if progress and found.read is _read_zip:
                return _read_zip(data, file_options, progress)
            return found.read(data, file_options)
        except NotATableError as error:
            *others, last = FORMAT_NAMES
            raise ValueError(
                f"{error} Give a {', '.join(others)} or {last}, with a row for each point."
            ) from None


def _read_text(data: bytes, file_options: FileOptions) -> Sheet:
    for mark, (error, cause) in _UNREADABLE.items():
        if re.match(mark, data, re.S):
            raise error(f"The file is {cause}")
    return read_text(data, file_options.encoding, file_options.delimiter)


def _is_workbook(data: bytes) -> bool:
    return data.startswith(_OLD_EXCEL) or (data.startswith(_ZIP) and is_workbook(_unzip(data)))


def _gis_format(kind: str) -> Format:
    return Format(
        (kind,),
        lambda data: gis_kind(data) == kind,
        lambda data, options: read_parts(gis_parts(data, kind), options.sheet, "layer"),
    )


def _unzip(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_bytes(sum(member.file_size for member in archive.infolist()))
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise ValueError("The zip has a password. Unpack it first.")
    return archive


def _read_zip(data: bytes, file_options: FileOptions, progress: Progress = quiet) -> Sheet:
    """Read the tables in a zip, choosing among them as among sheets. A KMZ is such a zip."""
    archive = _unzip(data)
    names = sorted(
        n for n in archive.namelist() if not n.endswith("/") and not _SYSTEM_FILES.search(n)
    )
    stems = {name[:-4] for name in names if name.lower().endswith(".shp")}
    tables = [n for n in names if not _DOCUMENTS.search(n) and n.rpartition(".")[0] not in stems]
    if not tables and not stems and len(names) != 1:
        held = ", ".join(names[:5]) or "nothing"
        raise NotATableError(f"The zip holds no table, but {held}.")
    if not stems and len(tables) <= 1:
        name = (tables or names)[0]
        sheet = _open(archive.read(name), file_options, None)
        if len(names) > 1:
            return sheet.noting(f"Read {name!r}, of {len(names)} files in the zip.")
        return sheet

    if len(tables) + len(stems) > _MOST_ZIPPED and file_options.sheet is None:
        raise ValueError(
            f"The zip holds {len(tables) + len(stems):,} tables, past the limit of "
            f"{_MOST_ZIPPED:,}. Join them into fewer files."
        )

    def member(position: int, name: str) -> Sheet:
        progress(f"Reading file {position + 1:,} of {len(tables):,}", position / len(tables))
        return _open(archive.read(name), file_options._replace(sheet=None), None)

    def shapes(stem: str) -> Sheet:
        own = {PurePosixPath(n).suffix.lower(): n for n in names if n.rpartition(".")[0] == stem}
        members = {ending: archive.read(own[ending]) for ending in SHAPEFILE if ending in own}
        data, notes = shapefile(members, file_options.encoding)
        return gis_parts(data, "shapefile")[0].read().noting(*notes)

    parts = [Part(f"{stem}.shp", partial(shapes, stem)) for stem in sorted(stems)]
    parts += [Part(name, partial(member, place, name)) for place, name in enumerate(tables)]
    return read_parts(parts, file_options.sheet, "zipped file")


@contextmanager
def _reporting_damage() -> Iterator[None]:
    """Turn each library's errors for a damaged file into one `ValueError`, Rust panics included."""
    try:
        yield
    except BaseException as error:
        if not isinstance(error, _LIBRARY_ERRORS) and type(error).__name__ != "PanicException":
            raise
        raise ValueError(
            f"The file is damaged, locked or not a table ({error}). Save it again, as CSV if you "
            "can."
        ) from None


# Text has no magic bytes, so it is the fallback when no other format matches.
_TEXT = Format(("CSV", "TSV", "JSON", "GeoJSON"), lambda _: False, _read_text)

FORMATS = (
    _TEXT,
    Format(
        ("Excel",),
        _is_workbook,
        lambda data, options: read_parts(workbook_parts(data), options.sheet, "sheet"),
    ),
    Format(
        ("Parquet",),
        lambda data: data.startswith(b"PAR1") and b"\0" in data,
        lambda data, _: read_parquet(data),
    ),
    *map(_gis_format, ("GPX", "KML", "GeoPackage")),
    Format(("zipped shapefile",), lambda data: data.startswith(_ZIP), _read_zip),
)
FORMAT_NAMES = tuple(name for each in FORMATS for name in each.names)
