"""Guessing which columns hold the time, the coordinates and the weight."""

import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from learnmedian.places import geographic, longitude_first, words_in
from learnmedian.tables.numerals import rough_numbers
from learnmedian.tables.sheet import Sheet, is_blank
from learnmedian.tables.times import looks_like_dates

Column = str | Literal[False] | None
"""A column's name, `False` for none, or `None` to guess."""

_ROUND = {"round", "rounds", "batch"}
_TIME = {"time", "date", "timestamp", "datetime", "datum", "ts"}
_VAGUE_TIME = {"t", "day", "week", "month", "year", "period", "step", "epoch", "when"}
_WEIGHT = {"weight", "weights", "multiplicity"}
_NOT_A_PLACE = {"id", "index", "unnamed", "no", "nr", "zip", "postcode", "code", "label", "cluster"}


def choose_columns(
    sheet: Sheet, time: Column, coordinates: Sequence[str] | str | None, weight: Column
) -> tuple[str | None, list[str], str | None]:
    """The time, coordinate and weight columns: those named, and guesses for the rest."""
    if isinstance(coordinates, str):
        coordinates = [coordinates] if coordinates in sheet.cells else coordinates.split(",")
    axes = [sheet.column(name) for name in ([] if coordinates is None else coordinates)]
    weights = (
        sheet.column(weight) if isinstance(weight, str | int) and weight is not False else None
    )
    times = sheet.column(time) if isinstance(time, str | int) and time is not False else None
    if time is None:
        times = guess_time(sheet, [*axes, weights or ""])
    if weight is None:
        weights = guess_weight(sheet, [*axes, times])
    if coordinates is None:
        axes = guess_coordinates(sheet, [times, weights])
    return times, axes, weights


def doubts(sheet: Sheet, time: str | None, axes: list[str] | None) -> list[str]:
    """Sentences on guesses that could well have gone otherwise. Pass `None` for what was given."""
    others, notes = [name for name in sheet.cells.columns if name not in (time, *(axes or ()))], []
    if time and (dated := date_columns(sheet, others)):
        notes.append(f"Took the time from {time!r}, but {dated[0]!r} holds dates or times too.")
    if axes and geographic(axes) and (pair := geographic(others)):
        notes.append(
            f"Took the places from {' and '.join(axes)}, but there are also {' and '.join(pair)}."
        )
    if axes and not geographic(axes) and not re.match("x|easting", axes[0], re.I):
        notes.append(
            "No columns are named latitude and longitude, or x and y, so every column of numbers "
            "was taken as a coordinate. Check that they are what you want to cluster."
        )
    return notes


def guess_time(sheet: Sheet, taken: Sequence[str] = ()) -> str | None:
    """A column named as a round, else one of dates, else one named as a time."""
    names = [name for name in sheet.cells.columns if name not in taken]
    # Only a column with few blanks is worth the rows that its blanks would cost.
    names.sort(key=lambda name: is_blank(sheet.sample[name]).mean() > 0.2)
    for name in names:
        if words_in(name) & _ROUND and words_in(name) <= _ROUND | _NOT_A_PLACE | {"number"}:
            return name
    if dated := date_columns(sheet, names):
        # A date says more than a time of day, and "order date" more than "signup".
        clocks = [name for name in dated if re.match(r"\d\d?:", str(sheet.sample[name].iloc[0]))]
        return min(dated, key=lambda name: (name in clocks, not words_in(name) & _TIME))
    for name in names:
        if words_in(name) & _TIME or (len(words_in(name)) == 1 and words_in(name) <= _VAGUE_TIME):
            return name
    if not sheet.has_header and len(names) > 1:
        # A first column of whole numbers that repeat: in order, or beside fractions.
        first, second = (rough_numbers(sheet.cells[name].iloc[:100_000]) for name in names[:2])
        repeats = (first % 1 == 0).all() and 2 * len(np.unique(first)) <= len(first)
        if repeats and ((np.diff(first) >= 0).all() or (second % 1 > 0).any()):
            return names[0]
    return None


def date_columns(sheet: Sheet, names: Sequence[str]) -> list[str]:
    """Those of the first 50 of these columns that hold dates."""
    return [name for name in names[:50] if looks_like_dates(sheet.sample[name])]


def guess_weight(sheet: Sheet, taken: Sequence[str | None] = ()) -> str | None:
    """A column whose name says that it is one. Values never tell."""
    for name in sheet.cells.columns:
        if name not in taken and (words_in(name) & _WEIGHT or words_in(name) == {"count"}):
            return str(name)
    return None


def guess_coordinates(sheet: Sheet, taken: Sequence[str | None]) -> list[str]:
    """Latitude and longitude, else x, y and z, else every column of numbers that is no label."""
    names = [name for name in sheet.cells.columns if name not in taken]
    if places := geographic(names):
        return places
    lowered = {name.lower(): name for name in names}
    for axes in (("x", "y", "z"), ("easting", "northing")):
        if all(axis in lowered for axis in axes[:2]):
            third = [
                axis for axis in axes[2:] if axis in lowered and _share(sheet, lowered[axis]) > 0.8
            ]
            return [lowered[axis] for axis in (*axes[:2], *third)]
    shares = {name: _share(sheet, name) for name in names}
    plausible = [name for name in names if not _is_label(sheet, name)]
    return (
        [name for name in plausible if shares[name] > 0.8]
        or [name for name in plausible if shares[name] > 0]
        or [name for name in names if shares[name] > 0.5]
    )


def latitude_first(axes: list[str]) -> list[str]:
    """Two coordinates in the order of the haversine metric, as far as their names tell."""
    return axes[::-1] if longitude_first(axes) or [a.lower() for a in axes] == ["x", "y"] else axes


def _share(sheet: Sheet, name: str) -> float:
    return float(np.isfinite(rough_numbers(sheet.sample[name])).mean())


def _is_label(sheet: Sheet, name: str) -> bool:
    counts_rows = (
        len(sheet.cells) > 3 and (np.diff(rough_numbers(sheet.cells[name].iloc[:100])) == 1).all()
    )
    is_date_part = name.lower() in ("year", "month", "day", "hour")
    return bool(
        words_in(name) & _NOT_A_PLACE or is_date_part or (counts_rows and name == "column 1")
    )
