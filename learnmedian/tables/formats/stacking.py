"""Several files, sheets or layers: choosing among them, and stacking those that are alike."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnmedian.core.notes import how_to_set, note_of
from learnmedian.core.text import and_more, counted
from learnmedian.tables.options import SheetChoice
from learnmedian.tables.places.crs import is_degrees
from learnmedian.tables.sheet import EmptyError, Sheet, check_shape, tidy, typed

_COVER = 20  # a sheet with fewer rows than this, beside a longer one, is a cover page or notes


class Part(NamedTuple):
    """One table of a file that holds several: a worksheet, a GIS layer, or a file in a zip.

    `read` parses the table when called. `hidden` marks a worksheet that its workbook hides.
    """

    name: str
    read: Callable[[], Sheet]
    hidden: bool = False


def read_parts(parts: Sequence[Part], wanted: SheetChoice, noun: str) -> Sheet:
    """Read the `wanted` sheets, layers or zipped files, and stack them into one sheet.

    If `wanted` is `None`, it takes the main table and all others with the same columns. The main
    table is a workbook's first visible sheet that is not a cover page, or the longest layer or
    file. `noun` is what messages call a part: "sheet", "layer" or "zipped file".
    """
    names = tuple(part.name for part in parts)
    if wanted is not None:
        choices = [wanted] if isinstance(wanted, str | int | np.integer) else wanted
        sheets = {part.name: part.read() for part in (_find(parts, each) for each in choices)}
        return replace(stack(sheets, noun), sheet_names=names, chosen=tuple(sheets))
    sheets, failures = {}, {}
    for part in [part for part in parts if not part.hidden] or parts:
        try:
            sheets[part.name] = part.read()
        except ValueError as error:
            failures[part.name] = error
    if not sheets:
        if failures:
            raise next(iter(failures.values()))
        raise ValueError(
            f"There is no {noun} with a table in it. Add one, with a row for each point."
        )
    rows = {name: len(sheet.cells) for name, sheet in sheets.items()}
    # People put a workbook's main sheet first. Nobody chooses the order of layers or zipped files.
    enough = min(_COVER, max(rows.values())) if noun == "sheet" else max(rows.values())
    main = _columns(sheets[next(name for name in rows if rows[name] >= enough)])
    alike = {name: sheet for name, sheet in sheets.items() if _columns(sheet) == main}
    notes = [
        f"Ignored the hidden {noun} {p.name!r}." for p in parts if p.hidden and p.name not in alike
    ]
    warnings = [
        f"Could not read the {noun} {name!r}: " + note_of(error)
        for name, error in failures.items()
        if not isinstance(error, EmptyError)
    ]
    if others := [name for name in sheets if name not in alike]:
        (warnings if max(rows[name] for name in others) >= _COVER else notes).append(
            f"Read only {_listed(list(alike))}, as {_listed(others)} "
            f"{'has' if len(others) == 1 else 'have'} other columns. To choose, "
            + how_to_set("sheet")
            + "."
        )
    whole = stack(alike, noun).noting(*notes, warnings=warnings)
    return replace(whole, sheet_names=names, chosen=tuple(alike))


def stack(sheets: dict[str, Sheet], noun: str) -> Sheet:
    """Concatenate named sheets that have the same columns, in any order, into one sheet.

    An added column, named after `noun` (such as "file"), says which sheet each row came from. A
    single sheet is returned unchanged. Sheets whose columns differ raise a `ValueError`.
    """
    if not sheets:
        raise ValueError(f"No {noun} was given. Name at least one.")
    (first_name, first), *rest = sheets.items()
    if not rest:
        return first
    check_shape(sum(len(sheet.cells) for sheet in sheets.values()), 1)
    order = {name.casefold(): name for name in first.cells.columns if name != first.part_column}
    frames, parts, labels, gained = [], list[tuple[str, int]](), [], 0
    for name, sheet in sheets.items():
        _check_alike(first_name, first, name, sheet)
        own = sheet.cells.drop(columns=sheet.part_column) if sheet.parts else sheet.cells
        own = own.rename(columns=lambda column: order[column.casefold()])
        frames.append(own.set_axis(own.index + gained))
        within = sheet.parts or (("", 0),)
        parts += [(f"{part} in {name}" if part else name, gained + by) for part, by in within]
        labels.append(
            name + ": " + sheet.cells[sheet.part_column]
            if sheet.parts
            else pd.Series(name, own.index)
        )
        gained = int(frames[-1].index[-1])
    cells = pd.concat(frames).apply(typed)
    label, column = pd.concat(labels).astype("str"), first.free_name(noun)
    notes, warnings = (
        [f"In {name}: " + each for name, sheet in sheets.items() for each in getattr(sheet, kind)]
        for kind in ("notes", "warnings")
    )
    choose = " To read only some, " + how_to_set("sheet") + "." if noun != "file" else ""
    notes = [
        f"Read {counted(len(sheets), noun)} as one table: {_listed(list(sheets))}." + choose,
        *notes[:6],
    ]
    return replace(
        first,
        cells=cells.assign(**{column: label.set_axis(cells.index)}),
        notes=tuple(notes),
        warnings=(*warnings, *_repeats(cells, list(sheets), [len(frame) for frame in frames])),
        orders=first.orders | {column: label.unique().tolist()},
        parts=tuple(parts),
        part_column=column,
    )


def _find(parts: Sequence[Part], wanted: str | int) -> Part:
    if not isinstance(wanted, str) and wanted in range(len(parts)):
        return parts[int(wanted)]
    for part in parts:
        if tidy(wanted).casefold() == tidy(part.name).casefold():
            return part
    names = ", ".join(part.name for part in parts)
    raise ValueError(f"There is no sheet {wanted!r}. Choose from {names}.")


def _columns(sheet: Sheet) -> list[str]:
    return sorted(name.casefold() for name in sheet.cells.columns if name != sheet.part_column)


def _systems(sheet: Sheet) -> dict[str, str]:
    return {name: "EPSG:4326" if is_degrees(each) else each for name, each in sheet.systems.items()}


def _check_alike(first_name: str, first: Sheet, name: str, sheet: Sheet) -> None:
    if _columns(first) != _columns(sheet):
        own, other = set(_columns(first)), set(_columns(sheet))
        extras = ((first_name, own - other), (name, other - own))
        odd = ", and ".join(
            f"only {which} has {_listed(sorted(more))}" for which, more in extras if more
        )
        raise ValueError(
            f"{first_name} and {name} do not have the same columns: {odd}. "
            "Give them the same header, or read them one at a time."
        )
    if _systems(first) != _systems(sheet):
        raise ValueError(
            f"{first_name} and {name} are in different coordinate systems. Save them in the same "
            "one."
        )


def _repeats(cells: pd.DataFrame, names: list[str], sizes: list[int]) -> list[str]:
    """A warning about stacked tables that largely repeat earlier ones, or [] if none does.

    `cells` holds the stacked rows, and `names` and `sizes` give each table's name and number of
    rows, in order. A table is named if over a fifth of its rows are also in earlier tables, as
    happens with overlapping exports.
    """
    keys = pd.util.hash_pandas_object(cells, index=False).to_numpy()
    owners = pd.Series(np.repeat(np.arange(len(sizes)), sizes))
    is_repeat = owners.groupby(keys).transform("min") < owners
    copies = [
        names[part] for part, share in is_repeat.groupby(owners).mean().items() if share > 0.2
    ]
    if not copies:
        return []
    return [
        f"Many rows of {_listed(copies)} are in an earlier part too, and so count twice. "
        "Leave out the older part, or the rows that overlap."
    ]


def _listed(names: list[str]) -> str:
    return and_more([repr(name) for name in names], 6)
