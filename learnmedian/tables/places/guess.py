"""Guessing which columns hold the places, from their names, their values and the world's towns."""

import re
from itertools import combinations, pairwise

import numpy as np

from learnmedian.core.column_names import (
    are_plainly_geographic,
    axis_of,
    geographic,
    hinted_axis,
    twins,
    words_in,
)
from learnmedian.core.notes import how_to_set
from learnmedian.tables.doubts import Answer, Doubt
from learnmedian.tables.numerals import rough_numbers
from learnmedian.tables.places.degrees import read_angles
from learnmedian.tables.places.evidence import best_fit, fit_of, is_fine, is_somewhere, whereabouts
from learnmedian.tables.places.order import (
    Places,
    as_degrees,
    checked_order,
    ordered,
    planar,
    sample_of,
    ways_as_degrees,
)
from learnmedian.tables.sheet import Sheet, is_blank

_SUPPLY = re.compile(r"(?i)store|shop|depot|warehouse|restaurant|merch|branch|hub|vendor")
_MEASURES = re.compile("price|cost|sales|amount|total|count|acc|accel|gyro|velocity")
_FEW_COLUMNS = 4  # among more columns of fine numbers, some two fall on a town by chance


def guess_places(sheet: Sheet, names: list[str]) -> Places | None:
    """The likeliest places among `names` and the sheet's geometry columns, or `None` if none are.

    The file's own geometry is preferred, then columns with the names of coordinates, and last
    columns whose values look like degrees. A candidate is ranked lower if it is mostly empty, or
    has far fewer distinct places than another, as stores have beside their customers.
    """
    whole = [name for name in sheet.unpacked if name in sheet.cells]
    official = [name for name in whole if name in sheet.systems]
    lowered = {name.lower(): name for name in names}
    exact = [lowered[axis] for axis in "xy"] if {"x", "y"} <= set(lowered) else []
    ways = [
        *(_of_geometry(sheet, name) for name in official),
        *(_of_names(sheet, pair) for pair in _named_pairs(sheet, names)),
        _of_plane(sheet, exact, lowered.get("z")),
        *(_of_geometry(sheet, name) for name in whole if name not in official),
        Places(_compass_columns(sheet, names), True),
        _of_plane(sheet, [] if exact else planar(names) or _grid_letters(sheet, names)),
    ]
    ways = [way for way in ways if way.axes]
    if all(_SUPPLY.search(way.axes[0]) for way in ways):
        ways += _unnamed(sheet, [n for n in names if not any(n in way.axes for way in ways)])
    problems = [sheet.unpacked[name].problem for name in whole if sheet.unpacked[name].problem]
    if problems and not ways:
        raise ValueError(problems[0])
    if not ways:
        return None
    counts = [len(sheet.sample[way.axes].drop_duplicates()) for way in ways]

    def rank(index: int) -> tuple[bool, ...]:
        first = ways[index].axes[0]
        is_empty = is_blank(sheet.sample[first]).mean() > 0.7
        is_supply = bool(_SUPPLY.search(first)) and counts[index] < max(counts)
        return is_empty, is_supply or 4 * counts[index] < max(counts)

    best, *others = (ways[index] for index in sorted(range(len(ways)), key=rank))
    rivals = [each for each in others if each.on_earth and not _agree(sheet, best, each)]
    warnings: list[str] = [
        f"Took the places from {' and '.join(best.axes)}, but there are also "
        f"{' and '.join(rival.axes)}. For those, " + how_to_set(coordinates=rival.axes) + "."
        for rival in rivals[:1]
    ]
    if official and not sheet.unpacked[official[0]].axes:  # the file's own geometry is unreadable
        warnings += problems[:1]
    return best._replace(warnings=(*best.warnings, *warnings))


def has_places(sheet: Sheet) -> bool:
    """Whether the table has two columns that are named like coordinates."""
    names = list(sheet.cells.columns)
    return bool(geographic(names) or planar(names))


def possible_degrees(sheet: Sheet, names: list[str]) -> tuple[Answer, ...]:
    """The ways to read two of `names` as degrees, on evidence too weak to guess from.

    Such a pair has few decimals but falls in towns, or has many but lies far from any.
    """
    values = {name: rough_numbers(sheet.sample[name]) for name in names[:20]}
    fractional = [name for name, each in values.items() if (each % 1 > 0).mean() > 0.5]
    fine = tuple(name for name in fractional if is_fine(values[name]))
    for pair in [fine] if len(fine) == 2 else pairwise(fractional):
        places = sample_of(sheet, pair)
        fit = best_fit(places)
        if fit.hugs_towns or (pair == fine and fit.is_possible and is_somewhere(places)):
            return ways_as_degrees(sheet, list(pair))
    return ()


def _grid_letters(sheet: Sheet, names: list[str]) -> list[str]:
    """Columns named E and N, if their numbers are as large as a map's metres."""
    pair = twins(names, r"\be\b", r"\bn\b")
    return pair if pair and (np.abs(sample_of(sheet, pair)) > 10_000).mean() > 0.5 else []


def _named_pairs(sheet: Sheet, names: list[str]) -> list[list[str]]:
    pairs: list[list[str]] = []
    while len(pairs) < 4 and (pair := geographic(names)):
        fine = [n for n in names if axis_of(n) and is_fine(rough_numbers(sheet.sample[n]))]
        if len(set(pair) & set(fine)) == 1 and set(other := geographic(fine)) & set(pair):
            pair = other  # the Spanish `longitud` is also a length
        pairs.append(pair)
        names = [name for name in names if name not in pair]
    return pairs


def _of_names(sheet: Sheet, axes: list[str]) -> Places:
    """Columns named like latitude and longitude, with a doubt if only weak names say so."""
    values = sample_of(sheet, axes)
    fit = fit_of(values)
    if (
        are_plainly_geographic(axes)
        or not fit.is_possible
        or fit.hugs_towns
        or all(map(is_fine, values.T))
    ):
        return checked_order(sheet, axes)
    question = f"{axes[0]} and {axes[1]} may be degrees, or measures of something else. Which?"
    plane = Answer("they are plain numbers", {"coordinates": axes, "metric": "euclidean"})
    return Places(axes, True, Doubt(question, (as_degrees(sheet, axes), plane)))


def _of_geometry(sheet: Sheet, name: str) -> Places:
    own, other = sheet.unpacked[name], sheet.unpacked.get(f"{name} reversed")
    if not (own.axes and other):
        return Places(list(own.axes), own.on_earth)
    usual, turned = (fit_of(sample_of(sheet, each.axes)) for each in (own, other))
    is_odd = turned.is_on_land and (turned.hugs_towns, True) > (usual.hugs_towns, usual.is_on_land)
    if not is_odd:
        return Places(list(own.axes), True)
    answers = (
        Answer(
            f"they lie {whereabouts(sample_of(sheet, sheet.unpacked[each].axes))}",
            {"coordinates": [each]},
        )
        for each in (name, f"{name} reversed")
    )
    question = f"The pairs in {name!r} can be read in either order. Where are the places?"
    return Places(list(own.axes), True, Doubt(question, tuple(answers)))


def _of_plane(sheet: Sheet, axes: list[str], height: str | None = None) -> Places:
    """Columns named like x and y, which are degrees all the same if their values are clearly so."""
    if not axes:
        return Places([], False)
    values = sample_of(sheet, axes)
    flat = Places(axes + ([height] if height and number_share(sheet, height) > 0.8 else []), False)
    plane = Answer("they lie on a plane", {"coordinates": flat.axes})
    words = f"{axes[0]} and {axes[1]} look like degrees"
    is_amount = any(map(_MEASURES.fullmatch, words_in(axes[0])))
    if is_amount or twins(list(sheet.cells.columns), "east", "north", "west", "south")[:2] == axes:
        question = f"{axes[0]} and {axes[1]} may be measures, not places."
        return flat._replace(doubt=Doubt(question, (plane,)))
    answers: tuple[Answer, ...] = ()
    if all(map(is_fine, values.T)):
        fit = best_fit(values)
        is_western = np.nanquantile(values[:, 0], 0.05) < -90 and fit_of(values[:, ::-1]).is_on_land
        if is_western or fit.hugs_towns:
            return ordered(sheet, axes)
        if fit.is_possible and is_somewhere(values):
            answers = ways_as_degrees(sheet, axes)
        if answers and not fit.is_on_land:
            advice = how_to_set(**answers[0].choices)
            warning = f"{words}, but were taken as a plane. If they are, " + advice + "."
            return flat._replace(warnings=(warning,))
    elif len(np.unique(values.round(), axis=0)) >= 3:  # a small patch falls on a town by chance
        answers = possible_degrees(sheet, axes)
    doubt = Doubt(f"{words}. Where are the places?", (*answers, plane))
    return flat._replace(doubt=doubt if answers else None)


def _unnamed(sheet: Sheet, names: list[str]) -> list[Places]:
    """The two columns that are clearly degrees, whatever they are called, if there are such."""
    values = {name: rough_numbers(sheet.sample[name]) for name in names[:200]}
    fine = [name for name, each in values.items() if is_fine(each)]
    hinted = [name for name in fine if hinted_axis(name)]
    is_few = len(fine) <= _FEW_COLUMNS
    best, found = (False, False, 0), []
    for pair in combinations(fine, 2) if is_few else pairwise(fine):
        places = np.column_stack([values[name] for name in pair])
        fit, hints = best_fit(places), set(pair) & set(hinted)
        is_placed = fit.is_possible and is_somewhere(places)
        is_hugging = fit.hugs_towns and bool(is_few or hints or fit.regions >= 3)
        is_named = fit.is_possible and (
            len(hints) == 2 or (len(hints) == 1 and is_placed and is_few)
        )
        is_bare = is_placed and len(fine) == 2 and not sheet.has_header
        if (is_hugging or is_named or is_bare) and (score := (True, is_hugging, len(hints))) > best:
            best, found = score, [ordered(sheet, list(pair))]
    if not found:
        return []
    latitude, longitude = axes = found[0].axes
    warning = (
        f"{latitude} and {longitude} were taken as latitude and longitude, as they look like "
        f"degrees and put the places {whereabouts(sample_of(sheet, axes))}. For other columns, "
        + how_to_set("coordinates")
        + "."
    )
    return [found[0]._replace(warnings=(warning,))]


def _compass_columns(sheet: Sheet, names: list[str]) -> list[str]:
    """The names of the latitude and longitude columns, found by cells like 15.0N and 40.0W.

    The columns' names are not considered. The result is [] unless both are found.
    """
    found: dict[str, str] = {}
    for name in sheet.sample[names[:200]].select_dtypes("str").columns:
        if sheet.sample[name].str.contains(r"\d\W*[NSEW]$|^[NSEW] ?\d").mean() < 0.5:
            continue
        degrees, letters = read_angles(sheet.sample[name])
        for axis in ("NS", "EW"):
            if (letters.isin(list(axis)) & (np.abs(degrees) <= 360)).mean() > 0.5:
                found.setdefault(axis, name)
    return [found["NS"], found["EW"]] if len(found) == 2 else []


def _agree(sheet: Sheet, one: Places, other: Places) -> bool:
    if not one.on_earth:
        return False
    gaps = sample_of(sheet, one.axes) - sample_of(sheet, other.axes)
    return bool((np.abs(gaps) > 1e-3).mean() < 0.05)


def number_share(sheet: Sheet, name: str) -> float:
    """The share of a column's cells that are numbers."""
    return float(np.isfinite(rough_numbers(sheet.sample[name])).mean())
