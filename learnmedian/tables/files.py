"""Opening a table by what it is, whatever its name. Nothing is written to disk."""

import gzip
import io
import os
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any, TypeAlias

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from python_calamine import CalamineError, CalamineWorkbook

from learnmedian._base import MAX_BYTES, as_text
from learnmedian.tables.sheet import Sheet, check_shape, from_frame, from_grid, tidy
from learnmedian.tables.text import NOT_A_TABLE, read_text

TableSource: TypeAlias = str | os.PathLike[str] | bytes | IO[Any] | pd.DataFrame

_PICTURE = re.compile(rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\0|MM\0\*|%PDF", re.S)
_MOST_CELLS = 50_000_000


def open_sheet(
    source: TableSource, sheet: str | int | None = None, encoding: str | None = None
) -> Sheet:
    """Find the cells in a path, bytes, an open file, text of several lines or a DataFrame."""
    if isinstance(source, pd.DataFrame):
        return _from_dataframe(source)
    data = _contents(source)
    try:
        if data.startswith(b"\x1f\x8b"):
            data = _contents(gzip.open(io.BytesIO(data)))  # noqa: SIM115 (it is in memory)
        if data.startswith(b"PK\x03\x04"):
            data = _unzip(data)
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            return _workbook(data, sheet)
        if data.startswith(b"PAR1") and b"\0" in data:
            return _parquet(data)
    except (
        CalamineError,
        pa.ArrowException,
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        EOFError,
        RuntimeError,
    ) as error:
        raise ValueError(
            f"The file is damaged, locked or not a table ({error}). Save it again, as CSV if you "
            "can."
        ) from None
    if _PICTURE.match(data):
        raise ValueError(f"The file is a picture or a PDF, not a table. {NOT_A_TABLE}")
    return read_text(data, encoding)


def source_path(source: TableSource) -> Path | None:
    """The file that the table is in, if it is in one."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    is_path = isinstance(name, str | Path) and "\n" not in str(name)
    return Path(str(name)).expanduser().absolute() if is_path else None


def source_name(source: TableSource) -> str:
    """What to call the table."""
    path = source_path(source)
    return as_text(path.name) if path else "table"


def _contents(source: TableSource) -> bytes:
    data: str | bytes
    if isinstance(source, bytes) or (isinstance(source, str) and "\n" in source):
        data = source
    elif isinstance(source, str | os.PathLike):
        try:
            with Path(source).expanduser().open("rb") as file:
                _check_bytes(os.fstat(file.fileno()).st_size)
                data = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise ValueError(f"Cannot open {source}: {error.strerror}. Check the path.") from None
    elif hasattr(source, "read"):
        data = source.read(MAX_BYTES + 1)
    else:
        raise ValueError(f"Cannot read a {type(source).__name__}. Give a path or a DataFrame.")
    _check_bytes(len(data))
    return data.encode() if isinstance(data, str) else data


def _check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise ValueError(
            f"The file is past the limit of {MAX_BYTES // 2**20} MB, packed or unpacked. "
            "Keep fewer rows or columns."
        )


def _unzip(data: bytes) -> bytes:
    """A workbook, once its size is checked, or else the one file in the archive."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename]
        _check_bytes(sum(member.file_size for member in members))
        if len(members) == 1:
            inner = archive.read(members[0])
            if inner.startswith(b"PK\x03\x04"):
                raise ValueError("The file is an archive inside an archive. Unpack it first.")
            return inner
        for member in members:
            if member.filename.startswith("xl/worksheets/"):
                with archive.open(member) as file:
                    _check_area(file.read(4096))
    return data


def _check_area(head: bytes) -> None:
    """One stray cell far from the table would make the reader fill everything in between."""
    if corner := re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', head):
        columns = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(corner[1])))
        if columns * int(corner[2]) > _MOST_CELLS:
            raise ValueError(
                f"A sheet reaches to cell {(corner[1] + corner[2]).decode()}, past the limit of "
                f"{_MOST_CELLS:,} cells. Copy the table alone to a new workbook."
            )


def _workbook(data: bytes, wanted: str | int | None) -> Sheet:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    names = tuple(book.sheet_names)
    notes: tuple[str, ...] = ()
    if wanted is None:
        heights = [book.get_sheet_by_name(name).height for name in names]
        # The first, unless it is only a cover or a few notes.
        name = next(n for n, h in zip(names, heights, strict=True) if h >= min(20, max(heights)))
        if len(names) > 1:
            notes = (f"Read only the sheet {name!r}, of {len(names)} in the workbook.",)
    else:
        found = [
            n for i, n in enumerate(names) if wanted == i or tidy(wanted).lower() == tidy(n).lower()
        ]
        if not found:
            raise ValueError(f"There is no sheet {wanted!r}. Choose from {', '.join(names)}.")
        name = found[0]
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    return from_grid(pd.DataFrame(rows, dtype=object), notes, sheet_names=names, sheet_name=name)


def list_sheets(data: bytes) -> list[str]:
    """The sheets of a workbook, even if the first holds no table. Other files have none."""
    try:
        if data.startswith(b"PK\x03\x04"):
            data = _unzip(data)
        return CalamineWorkbook.from_filelike(io.BytesIO(data)).sheet_names
    except (CalamineError, zipfile.BadZipFile, zlib.error, ValueError, RuntimeError):
        return []


def _parquet(data: bytes) -> Sheet:
    meta = pq.read_metadata(io.BytesIO(data))
    check_shape(meta.num_rows, meta.num_columns)
    _check_bytes(sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups)))
    # Repeats take almost no room in the file, so the size is also counted as it is unpacked.
    file, batches, size = pq.ParquetFile(io.BytesIO(data)), [], 0
    for batch in file.iter_batches(batch_size=4096):
        _check_bytes(size := size + batch.nbytes)
        batches.append(batch)
    return _from_dataframe(pa.Table.from_batches(batches, file.schema_arrow).to_pandas())


def _from_dataframe(frame: pd.DataFrame) -> Sheet:
    if isinstance(frame.index, pd.DatetimeIndex) and frame.index.name is None:
        frame = frame.rename_axis("time")
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    return from_frame(frame.set_axis(range(1, len(frame) + 1)))
