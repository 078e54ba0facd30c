"""A visitor's uploaded files, and their choices on how to read them, which the URL also keeps."""

import hashlib
import json
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import pandas as pd

from learnmedian.core.base import Progress
from learnmedian.core.text import pack_for_url, unpack_from_url
from learnmedian.tables.formats.catalog import open_sheet
from learnmedian.tables.inputs import TableInput, joint_name
from learnmedian.tables.options import ARGUMENTS, FileOptions, ReadOptions
from learnmedian.tables.reader import interpret
from learnmedian.tables.sheet import Sheet
from learnmedian.tables.table import Table
from learnmedian.tables.time.split_columns import JOIN
from learnmedian.workloads.workload import Workload

_USUAL = ReadOptions(strays="drop")
_MOST_BYTES = 64 * 1024
_OF_COLUMNS = ("time", "coordinates", "weight", "label", "latitude", "longitude")


@dataclass
class Upload:
    """A visitor's files and how to read them. It is kept in their session.

    Attributes:
        pasted: the table's text, if it was pasted and not uploaded.
        sheet, reading: the opened cells, and the workload read from them, once they are known.
        encoded: the choices as the URL last had them. If `is_changed`, the URL is out of date.
        long_lists: lists of sites that are too long for the URL, by the hash that the URL holds.
        old_columns: the columns before a `FileOptions` changed, and whether only the encoding did.
        set_aside: by argument, the chosen columns that went missing when a `FileOptions` changed.
            They are chosen again if they return.
        has_new_time: whether the time column is the last thing that was chosen.
    """

    sources: list[TableInput]
    pasted: str = ""
    is_sample: bool = False
    file_options: FileOptions = field(default_factory=FileOptions)
    choices: ReadOptions = _USUAL
    sheet: Sheet | None = None
    reading: tuple[Workload, Table] | None = None
    encoded: str = ""
    is_changed: bool = False
    long_lists: dict[str, str] = field(default_factory=dict)
    old_columns: tuple[list[str], bool] | None = None
    set_aside: dict[str, Any] = field(default_factory=dict)
    has_new_time: bool = False

    @property
    def name(self) -> str:
        """The table's name, for the page."""
        return joint_name(self.sources)

    def choose(self, option: str, value: Any) -> None:
        """Set the `read_table` argument named `option`, so that the table is read again."""
        changes = {option: value}
        if option in FileOptions._fields:
            if self.sheet:
                self.old_columns = list(self.sheet.cells.columns), option == "encoding"
            self.file_options, self.sheet = self.file_options._replace(**changes), None
        else:
            if option in ("coordinates", "latitude", "longitude"):  # these replace each other
                rivals = ("latitude", "longitude") if option == "coordinates" else ("coordinates",)
                changes |= dict.fromkeys([*rivals, "metric"])
            self.has_new_time = option == "time"
            self.choices = self.choices._replace(**changes)
            self.set_aside = {n: each for n, each in self.set_aside.items() if n not in changes}
        self.reading, self.is_changed = None, True

    def open(self, progress: Progress) -> None:
        """Fill in `sheet`. Choices of columns that it no longer has are set aside until it does."""
        self.sheet = open_sheet(self.sources, self.file_options, progress)
        if self.old_columns is None:
            return
        (old, is_respelled), new = self.old_columns, list(self.sheet.cells.columns)
        spelling = dict(zip(old, new, strict=True)) if is_respelled and len(old) == len(new) else {}
        chosen = {name: getattr(self.choices, name) for name in _OF_COLUMNS} | self.set_aside
        waiting, self.set_aside, self.old_columns = self.set_aside, {}, None
        for option, value in chosen.items():
            if not value:
                continue
            given: list[str] = value if isinstance(value, list) else value.split(JOIN)
            names = [spelling.get(name, name) for name in given]
            value = names if isinstance(value, list) else JOIN.join(names)
            if any(name not in new and (name in old or option in waiting) for name in names):
                self.set_aside[option], value = value, None
            self.choices = self.choices._replace(**{option: value})

    def interpret(self) -> None:
        """Fill in `reading`. If that fails with a new time column, try again without `every`."""
        assert self.sheet is not None
        read = partial(interpret, self.sheet, self.sources, self.file_options)
        try:
            self.reading = read(self.choices)
        except ValueError:
            if not (self.has_new_time and self.choices.every):
                raise
            self.reading = read(self.choices._replace(every=None))
            self.choices, self.is_changed = self.choices._replace(every=None), True

    def forget_choices(self) -> None:
        """Go back to guessing how to read the table."""
        self.file_options, self.choices, self.encoded = FileOptions(), _USUAL, ""
        self.sheet, self.reading, self.old_columns, self.set_aside = None, None, None, {}

    def settle(self, choices: dict[str, Any]) -> None:
        """Set the `read_table` arguments of the answer that the visitor chose for a `Doubt`."""
        for option, value in choices.items():
            self.choose(option, value)

    def extend(self, files: list[TableInput]) -> None:
        """Add files to the table. If they cannot be opened with it, raise and change nothing.

        A new file that has all the rows of an old one, in any order, replaces the old one.
        """

        @cache
        def rows_of(place: int) -> pd.Series:
            return _row_counts(open_sheet([[*self.sources, *files][place]], self.file_options))

        def has_grown(old: int, new: int) -> bool:
            if bytes(files[new].contents).startswith(bytes(self.sources[old].contents)):
                return True
            counts = rows_of(len(self.sources) + new).reindex(rows_of(old).index, fill_value=0)
            return bool((counts >= rows_of(old)).all())

        kept = [
            each
            for old, each in enumerate(self.sources)
            if not any(has_grown(old, new) for new in range(len(files)))
        ]
        self.use([*kept, *files])

    def use(self, sources: list[TableInput]) -> None:
        """Replace the table's files by `sources`, and keep the choices on how to read them."""
        self.sheet = open_sheet(sources, self.file_options)
        self.sources, self.reading, self.pasted = sources, None, ""

    def encode(self) -> str:
        """How the user chose to read the table, as text for the URL. `restore` reads it back.

        It holds no data. A hash of the column names keeps it from being applied to another table.
        """
        assert self.sheet is not None
        made, usual = self.file_options._asdict() | self.choices._asdict(), _USUAL._asdict()
        changed = {name: value for name, value in made.items() if value != usual.get(name)}
        return pack_for_url(changed | {"columns": _fingerprint(self.sheet)})

    def restore(self, encoded: str) -> bool:
        """Apply the choices that `encode` packed, and return whether they were applied.

        Nothing changes if they are damaged, or were made for a table with other columns.
        """
        try:
            saved = json.loads(unpack_from_url(encoded, _MOST_BYTES))
            if not isinstance(saved, dict) or not all(map(_is_valid, saved.items())):
                return False
            file_options = FileOptions(*map(saved.get, FileOptions._fields))
            sheet = self.sheet if file_options == self.file_options else None
            sheet = sheet or open_sheet(self.sources, file_options)
        except (ValueError, RecursionError):
            return False
        if saved.get("columns") != _fingerprint(sheet):
            return False
        choices = _USUAL._replace(
            **{name: saved[name] for name in saved.keys() & ReadOptions._fields}
        )
        self.file_options, self.sheet, self.choices = file_options, sheet, choices
        self.reading, self.encoded, self.old_columns, self.set_aside = None, encoded, None, {}
        return True


def _row_counts(sheet: Sheet) -> pd.Series:
    """How often each row occurs, by a hash that ignores the order and the case of the columns."""
    names = sorted(sheet.own_columns, key=str.casefold)
    cells = sheet.cells[names]
    cells = cells.astype(dict.fromkeys(cells.select_dtypes("number").columns, float)).astype("str")
    return pd.util.hash_pandas_object(cells, index=False).value_counts()


def _fingerprint(sheet: Sheet) -> str:
    names = sorted(name.casefold() for name in sheet.cells.columns if name != sheet.part_column)
    return hashlib.sha256(json.dumps(names).encode()).hexdigest()[:8]


def _is_valid(item: tuple[str, object]) -> bool:
    """Whether a value from a URL has a type that its argument of `read_table` can take."""
    name, value = item
    kind = ARGUMENTS[name].kind if name in ARGUMENTS else "text"
    if isinstance(value, list):
        return kind in ("columns", "repeated") and all(isinstance(each, str) for each in value)
    if isinstance(value, bool):
        return kind == "switch" or (kind == "column" and not value)
    return isinstance(value, str)
