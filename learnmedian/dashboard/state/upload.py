"""A visitor's uploaded files, and their choices on how to read them, which the URL also keeps."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from learnmedian.core.text import pack_for_url, unpack_from_url
from learnmedian.tables.formats.catalog import open_sheet
from learnmedian.tables.inputs import TableInput, joint_name
from learnmedian.tables.options import ARGUMENTS, FileOptions, ReadOptions
from learnmedian.tables.sheet import Sheet
from learnmedian.tables.table import Table
from learnmedian.workloads.workload import Workload

_USUAL = ReadOptions(strays="drop")
_MOST_BYTES = 64 * 1024


@dataclass
class Upload:
    """A visitor's files and how to read them. It is kept in their session.

    Attributes:
        pasted: the table's text, if it was pasted and not uploaded.
        sheet, reading: the opened cells, and the workload read from them, once they are known.
        encoded: the choices as the URL last had them. If `is_changed`, the URL is out of date.
        long_lists: lists of sites that are too long for the URL, by the hash that the URL holds.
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

    @property
    def name(self) -> str:
        """The table's name, for the page."""
        return joint_name(self.sources)

    def choose(self, option: str, value: Any) -> None:
        """Set the `read_table` argument named `option`, so that the table is read again.

        Setting one of `FileOptions` also resets all the `ReadOptions`.
        """
        changes = {option: value}
        if option in FileOptions._fields:
            self.file_options, self.sheet, self.choices = (
                self.file_options._replace(**changes),
                None,
                _USUAL,
            )
        else:
            if option in ("time", "coordinates"):  # what was chosen for the old columns may not fit
                changes["every" if option == "time" else "metric"] = None
            if option == "coordinates":
                changes |= dict.fromkeys(("latitude", "longitude"))
            if option in ("latitude", "longitude"):
                changes |= dict.fromkeys(("coordinates", "metric"))
            self.choices = self.choices._replace(**changes)
        self.reading, self.is_changed = None, True

    def settle(self, choices: dict[str, Any]) -> None:
        """Set several arguments, as the answer to a doubt has them."""
        for option, value in choices.items():
            self.choose(option, value)

    def extend(self, files: list[TableInput]) -> None:
        """Add files to the table. If they cannot be opened with it, raise and change nothing.

        A new file that begins with all the bytes of an old one replaces the old one.
        """

        def has_grown(old: TableInput) -> bool:
            contents = (bytes(each.contents) for each in files)
            return any(each.startswith(bytes(old.contents)) for each in contents)

        self.use([*(each for each in self.sources if not has_grown(each)), *files])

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
        self.reading, self.encoded = None, encoded
        return True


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
