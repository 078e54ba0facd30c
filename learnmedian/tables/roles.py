"""Choosing the columns that hold the time, the coordinates and the weight."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from learnmedian.core.column_names import axis_of, geographic, spaced, words_in
from learnmedian.core.metrics import Metric, as_metric
from learnmedian.core.notes import how_to_set
from learnmedian.core.parameters import MAX_COORDINATES
from learnmedian.core.text import and_more, brief
from learnmedian.tables.doubts import Answer, Doubt
from learnmedian.tables.numerals import rough_numbers
from learnmedian.tables.options import ReadOptions
from learnmedian.tables.places.guess import guess_places, number_share, possible_degrees
from learnmedian.tables.places.order import Places, latitude_first, ordered, planar
from learnmedian.tables.sheet import Sheet, is_blank
from learnmedian.tables.time.guess import TimeGuess, guess_time
from learnmedian.tables.time.split_columns import JOIN, time_columns

_WEIGHT = {"weight", "weights", "multiplicity"}
_LIKE_A_WEIGHT = re.compile(
    r"(?i)pop(ulation)?\d*|(in)?h?abitant[ies]+|residents|households|demand|quantity|qty|volume|count|cases"
    r"|orders|parcels|pallets|trips|visits|passengers|einwohner|anzahl|menge|poblaci[oó]n|人口|数量"
)
_NOT_A_PLACE = {"id", "index", "unnamed", "no", "nr", "zip", "postcode", "code", "label", "cluster"}
_PLACE_WORDS = re.compile(
    r"(?i)geom|wkt|coord|koord|location|position|geohash|addr|adres|post.*code"
    r"|\b(h3|city|town|zip(code)?)\b"
)


class Roles(NamedTuple):
    """The columns of the time, the places and the weight.

    The time may be several names joined by " + ". `unused_weight` names a column that looks like a
    weight where none is used, or is "".
    """

    time: TimeGuess
    places: Places
    weight: str | None
    unused_weight: str


def choose_columns(sheet: Sheet, choices: ReadOptions) -> Roles:
    """Resolve the columns that the user named, and guess those given as `None`.

    `False` for the time or the weight means that there is no such column. The places are settled
    first, since the time and the weight need only be filled in rows that have one.
    """
    weight = sheet.column(choices.weight) if choices.weight not in (None, False) else None
    time = TimeGuess()
    if choices.time not in (None, False):
        named = time_columns(sheet, choices.time)
        time = TimeGuess(JOIN.join(named) if JOIN in str(choices.time) else named[0])
    spent = {*sheet.unpacked, *sheet.made_axes, weight, *time_columns(sheet, time.name)}
    names = [name for name in sheet.cells.columns if name not in spent]
    places = _named_places(sheet, choices, names) or guess_places(sheet, names)
    placed = sheet
    if places:
        names = [name for name in names if name not in places.axes]
        if 0.2 < is_blank(sheet.sample[places.axes[0]]).mean() < 1:
            placed = replace(sheet, cells=sheet.cells[~is_blank(sheet.cells[places.axes[0]])])
    if choices.time is None:
        time = guess_time(placed, names, choices.date_format)
    spent = {sheet.part_column, *time_columns(sheet, time.name)}
    names, unused = [name for name in names if name not in spent], ""
    if choices.weight is None:
        weights = (n for n in names if words_in(n) & _WEIGHT or words_in(n) == {"count"})
        weight = next((name for name in weights if number_share(placed, name) > 0.5), None)
        unused = _likely_weight(placed, names) if places and not weight else ""
    places = places or _leftovers(sheet, [name for name in names if name != weight])
    own = (
        w
        for each in sheet.unpacked.values()
        if set(each.axes) & set(places.axes)
        for w in each.warnings
    )
    return Roles(time, places._replace(warnings=(*places.warnings, *own)), weight, unused)


def _named_places(sheet: Sheet, choices: ReadOptions, names: list[str]) -> Places | None:
    """The places that the user chose, or `None`. A latitude or longitude alone will do."""
    axes = [] if choices.coordinates is None else _named_axes(sheet, choices.coordinates)
    if choices.coordinates is not None and not axes:
        raise ValueError(
            "No coordinates are chosen. To name the coordinate columns, "
            + how_to_set("coordinates")
            + "."
        )
    pair = [
        None if each is None else sheet.column(each)
        for each in (choices.latitude, choices.longitude)
    ]
    if given := [name for name in pair if name]:
        if len(given) == 1 and not axes and (guess := guess_places(sheet, names)):
            axes = guess.axes
            if guess.on_earth and given[0] not in axes:  # it replaces its own half of the guess
                axes = [own or guessed for own, guessed in zip(pair, axes, strict=True)]
        others = [name for name in axes if name not in given]
        if len(given) + len(others) != 2 or (len(given) == 1 and given[0] not in axes):
            raise ValueError(
                "Name one latitude and one longitude column, and no other coordinates."
            )
        return Places([name or others[0] for name in pair], True)
    if choices.coordinates is None:
        return None
    is_degrees = (
        choices.metric == "haversine" if isinstance(choices.metric, str) else geographic(axes)
    )
    if len(axes) != 2 or not is_degrees:
        return Places(axes, False)
    # Of x and y in degrees, y is the latitude. Columns that the user chose get no `Doubt`.
    return Places(latitude_first(axes), True)


def settle_metric(sheet: Sheet, columns: Roles, choices: ReadOptions) -> tuple[Roles, Metric]:
    """Choose the metric, and order the coordinates for it.

    If the user chose a planar metric, guessed x and y columns lose their `Doubt`.
    """
    places = columns.places
    _check_axes(sheet, places.axes)
    usual = "haversine" if places.on_earth and not choices.standardise else "euclidean"
    metric = as_metric(choices.metric or usual)
    if not metric.on_earth:
        flat = planar(places.axes)
        if flat and (choices.metric or choices.standardise) and choices.coordinates is None:
            axes = flat if places.on_earth and not choices.latitude else places.axes
            columns = columns._replace(places=Places(axes, False))
        return columns, metric
    if choices.standardise:
        raise ValueError(
            "Latitude and longitude cannot be standardised. Drop one of the two choices."
        )
    if len(places.axes) != 2:
        raise ValueError(
            "Great-circle distance needs a latitude and a longitude, not "
            f"{brief(', '.join(places.axes))}. To choose two columns, "
            + how_to_set("coordinates")
            + "."
        )
    if not places.on_earth:
        columns = columns._replace(places=ordered(sheet, places.axes))
    return columns, metric


def _check_axes(sheet: Sheet, axes: list[str]) -> None:
    if not axes:
        raise ValueError(
            "No column of numbers is left to be a coordinate, out of "
            f"{brief(', '.join(sheet.cells.columns))}. Choose the coordinates, or check the file."
        )
    if len(axes) > MAX_COORDINATES:
        raise ValueError(
            f"There are {len(axes):,} coordinates, past the limit of {MAX_COORDINATES}. Choose "
            "fewer."
        )
    if len(set(axes)) < len(axes):
        raise ValueError("A coordinate is named twice. Name each once.")


def _named_axes(sheet: Sheet, coordinates: Sequence[str] | str) -> list[str]:
    """Resolve the user's `coordinates` argument to the names of columns in the sheet.

    A string is one column's name, or else a comma-separated list. A geometry column, such as one of
    WKT, is replaced by the two coordinate columns that were extracted from it.
    """
    known = {name.casefold(): each for name, each in sheet.unpacked.items()}
    if isinstance(coordinates, str):
        is_one = coordinates in sheet.cells or coordinates.casefold() in known
        coordinates = [coordinates] if is_one else coordinates.split(",")
    axes: list[str] = []
    for name in coordinates:
        unpacked = known.get(str(name).casefold())
        if unpacked and unpacked.problem:
            raise ValueError(unpacked.problem)
        axes += unpacked.axes if unpacked else [sheet.column(name)]
    return axes


def _likely_weight(sheet: Sheet, names: list[str]) -> str:
    for name in (each for each in names if any(map(_LIKE_A_WEIGHT.fullmatch, words_in(each)))):
        values = rough_numbers(sheet.sample[name])
        if (values >= 0).mean() > 0.8 and len(np.unique(values)) > 1 and not _is_label(sheet, name):
            return name
    return ""


def _leftovers(sheet: Sheet, names: list[str]) -> Places:
    """All the columns of numbers that are no identifiers or times, with a doubt that says so.

    They serve as features to cluster, but nothing says that they are places.
    """
    shares = {name: number_share(sheet, name) for name in names}
    plausible = [name for name in names if not _is_label(sheet, name)]
    axes = (
        [name for name in plausible if shares[name] > 0.8]
        or [name for name in plausible if shares[name] > 0]
        or [name for name in names if shares[name] > 0.5]
    )
    if [name.lower() for name in axes] == ["x"]:  # points on a line
        return Places(axes, False)
    unused = [n for n in names if axis_of(n) or (n not in axes and _PLACE_WORDS.search(spaced(n)))]
    why = (
        "A place needs both a latitude and a longitude: add those columns, since place names are "
        "not geocoded."
    )
    held = f"{unused[0]!r} seems to hold places, in a form that is not read. " if unused else ""
    if len(halves := {axis_of(name) for name in names} - {""}) == 1:
        (missing,) = {"latitude", "longitude"} - halves
        half = next(name for name in names if axis_of(name))
        held = f"{half!r} is a {axis_of(half)}, but no column is a {missing}. "
        why = "A place needs both, so add that column."
    if not axes and unused:
        raise ValueError(f"No column of numbers can be a coordinate. {held}{why}")
    answers = [Answer("those numbers are the coordinates", {"coordinates": axes})]
    if degrees := possible_degrees(sheet, axes):
        held, why = "", f"{' and '.join(degrees[0].choices.values())} may be degrees."
        answers = [*degrees, *answers]
    question = (
        f"The table has no coordinates that can be recognised, only numbers that were left over: "
        f"{and_more(axes, 8)}. {held}{why}"
    )
    return Places(axes, False, Doubt(question, tuple(answers)))


def _is_label(sheet: Sheet, name: str) -> bool:
    counts_rows = (
        len(sheet.cells) > 3 and (np.diff(rough_numbers(sheet.cells[name].iloc[:100])) == 1).all()
    )
    is_time = name.lower() in ("year", "month", "day", "hour", "week", "period")
    return bool(words_in(name) & _NOT_A_PLACE or is_time or (counts_rows and name == "column 1"))
