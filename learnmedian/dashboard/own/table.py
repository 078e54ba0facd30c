"""A visitor's files, what they have said about them, and that as a word for the link."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from learnmedian._base import from_word, to_word
from learnmedian.tables.files import Opening, open_sheet
from learnmedian.tables.reader import Choices
from learnmedian.tables.sheet import Sheet
from learnmedian.tables.sources import Given, joint_name
from learnmedian.tables.table import Table
from learnmedian.workloads.workload import Workload

_USUAL = Choices(strays="drop")
_MOST_BYTES = 64 * 1024


@dataclass
class Upload:
    """It lives in the visitor's session.

    Attributes:
        word: the choices as the link last had them. If `is_changed`, the link is behind.
        long_lists: lists of sites that are too long for the link, by the word that it has for them.
    """

    sources: list[Given]
    pasted: str = ""
    is_sample: bool = False
    opening: Opening = field(default_factory=Opening)
    choices: Choices = _USUAL
    sheet: Sheet | None = None
    reading: tuple[Workload, Table] | None = None
    word: str = ""
    is_changed: bool = False
    long_lists: dict[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """What to call it."""
        return joint_name(self.sources)

    def choose(self, option: str, value: Any) -> None:
        """Replace a guess. A change in how the file is opened starts the others afresh."""
        changes = {option: value}
        if option in Opening._fields:
            self.opening, self.sheet, self.choices = self.opening._replace(**changes), None, _USUAL
        else:
            if option in ("time", "coordinates"):  # what was chosen for the old columns may not fit
                changes["every" if option == "time" else "metric"] = None
            self.choices = self.choices._replace(**changes)
        self.reading, self.is_changed = None, True

    def extend(self, files: list[Given]) -> None:
        """Add files, or refuse them and stay as it is. One that has only grown replaces itself."""

        def has_grown(old: Given) -> bool:
            contents = (bytes(each.contents) for each in files)
            return any(each.startswith(bytes(old.contents)) for each in contents)

        self.use([*(each for each in self.sources if not has_grown(each)), *files])

    def use(self, sources: list[Given]) -> None:
        """Read these files with the same choices."""
        self.sheet = open_sheet(sources, self.opening)
        self.sources, self.reading, self.pasted = sources, None, ""

    def spell(self) -> str:
        """The choices, and a fingerprint of the columns that they are about."""
        assert self.sheet is not None
        made, usual = self.opening._asdict() | self.choices._asdict(), _USUAL._asdict()
        changed = {name: value for name, value in made.items() if value != usual.get(name)}
        return to_word(changed | {"columns": _fingerprint(self.sheet)})

    def restore(self, word: str) -> bool:
        """Take up the choices that `spell` gave, if they are about these columns."""
        try:
            saved = json.loads(from_word(word, _MOST_BYTES))
            if not isinstance(saved, dict) or not all(map(_is_choice, saved.items())):
                return False
            opening = Opening(*map(saved.get, Opening._fields))
            sheet = self.sheet if opening == self.opening else None
            sheet = sheet or open_sheet(self.sources, opening)
        except (ValueError, RecursionError):
            return False
        if saved.get("columns") != _fingerprint(sheet):
            return False
        choices = _USUAL._replace(**{name: saved[name] for name in saved.keys() & Choices._fields})
        self.opening, self.sheet, self.choices = opening, sheet, choices
        self.reading, self.word = None, word
        return True


def _fingerprint(sheet: Sheet) -> str:
    names = sorted(name.casefold() for name in sheet.cells.columns if name != sheet.part_column)
    return hashlib.sha256(json.dumps(names).encode()).hexdigest()[:8]


def _is_choice(item: tuple[str, object]) -> bool:
    name, value = item
    if isinstance(value, list):
        return name in ("coordinates", "sheet") and all(isinstance(each, str) for each in value)
    if isinstance(value, bool):
        return name == "standardise" or (name in ("time", "weight", "label") and not value)
    return isinstance(value, str)
