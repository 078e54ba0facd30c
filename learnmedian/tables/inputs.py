"""Loading what the user passed as `source`: paths, open files, text, DataFrames, or a list."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeAlias

import pandas as pd

from learnmedian.core.parameters import MAX_BYTES
from learnmedian.core.text import and_more, as_text
from learnmedian.tables.sheet import check_bytes

OneSource: TypeAlias = str | os.PathLike[str] | bytes | IO[Any] | pd.DataFrame
TableSource: TypeAlias = OneSource | Sequence[OneSource]


class TableInput(NamedTuple):
    """One loaded input: its name for messages, its contents, and its path if it is a file.

    `notes` holds sentences for the user on how the input was loaded.
    """

    name: str
    contents: bytes | pd.DataFrame
    path: Path | None = None
    notes: tuple[str, ...] = ()


def load_inputs(source: TableSource) -> list[TableInput]:
    """Load each input. The size limit applies to all of them together."""
    sources = source if isinstance(source, list | tuple) else [source]
    if not sources:
        raise ValueError("The list of tables is empty. Give at least one.")
    gathered, size = [], 0
    for each in sources:
        name = each if isinstance(each, str | os.PathLike) else getattr(each, "name", None)
        is_path = isinstance(name, str | os.PathLike) and "\n" not in str(name)
        path = Path(os.fspath(name)).expanduser().absolute() if is_path and name else None
        contents, notes = (each, ()) if isinstance(each, pd.DataFrame) else _contents(each)
        if isinstance(contents, bytes):
            check_bytes(size := size + len(contents))
        gathered.append(TableInput(as_text(path.name) if path else "table", contents, path, notes))
    return gathered


def joint_name(sources: Sequence[TableInput]) -> str:
    """A name for the table that these inputs make together: the first's, and how many follow."""
    return and_more([each.name for each in sources], 1)


def _contents(source: object) -> tuple[bytes, tuple[str, ...]]:
    data: str | bytes
    notes: tuple[str, ...] = ()
    if isinstance(source, bytes) or (isinstance(source, str) and "\n" in source):
        data = source
    elif isinstance(source, str | os.PathLike):
        try:
            with Path(source).expanduser().open("rb") as file:
                check_bytes(os.fstat(file.fileno()).st_size)
                data = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise ValueError(f"Cannot open {source}: {error.strerror}. Check the path.") from None
    elif hasattr(source, "read"):
        data, notes = _from_buffer(source)
    else:
        raise ValueError(f"Cannot read a {type(source).__name__}. Give a path or a DataFrame.")
    return data.encode(errors="replace") if isinstance(data, str) else data, notes


def _from_buffer(file: Any) -> tuple[str | bytes, tuple[str, ...]]:
    """Read an open file, and return its contents and any note for the user.

    The file is read from its start, unless it cannot be rewound, or the caller has read some whole
    lines and left the rest. It is then read from its current position.
    """
    rest = file.read(MAX_BYTES + 1)
    if not (hasattr(file, "seekable") and file.seekable()):
        if not rest:
            raise ValueError("The stream is empty, or was read already. Open it again.")
        return rest, ()
    file.seek(0)
    whole = file.read(MAX_BYTES + 1)
    taken = whole[: len(whole) - len(rest)]
    if rest.strip() and taken[-1:] in ("\n", b"\n"):
        return rest, ("Read the open file from its current position, and not from its first line.",)
    return whole, ()
