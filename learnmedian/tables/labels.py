"""Finding and reading the label column, which holds the name of each row's place."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from learnmedian.core.column_names import words_in
from learnmedian.tables.numerals import rough_numbers
from learnmedian.tables.places.order import sample_of
from learnmedian.tables.sheet import Sheet, cell_text, is_blank
from learnmedian.tables.time.date_strings import looks_like_dates

# Headings of label columns, the most specific first. A bare `name` is left out, since it is more
# often a customer's or a storm's than a place's.
_KINDS = (
    "station|stop|airport|depot|warehouse|store|shop|branch|site|venue|facility|haltestelle|filiale",
    "address|addr|adresse|adres|anschrift|dirección|direccion|indirizzo|street|straße|strasse",
    "place|location|locality|ort|lieu|lugar|neighbou?rhood|district|town|city|stadt|ville|ciudad",
)
_NOT_NAMES = {"id", "no", "nr", "number", "type", "status", "email", "mail", "ip", "mac", "url"}


def guess_label(sheet: Sheet, axes: Sequence[str], of_sites: bool = False) -> str | None:
    """Guess the column of place names: text, under a heading such as station or address.

    Returns the column's name, or `None`. `axes` names the coordinate columns. `of_sites` says that
    the table is a list of sites, in which any column of text or of identifiers will do.
    """
    kinds = ("name|label|title", *_KINDS, "plot|id|code|number", ".*") if of_sites else _KINDS
    beside = words_in(" ".join(axes))  # as `start_station` goes with `start_lat`
    ranked = []
    for position, name in enumerate(sheet.cells.columns[:200]):
        words, cells = words_in(name), sheet.sample[name]
        if name in (*axes, *sheet.unpacked, sheet.part_column):
            continue
        pattern = (re.compile(f"(?:{kind})(?:s|name)?") for kind in kinds)
        rank = next((i for i, each in enumerate(pattern) if any(map(each.fullmatch, words))), None)
        is_aside = bool(words & _NOT_NAMES)
        if rank is None or (is_aside and not of_sites):
            continue
        if not of_sites and _is_category(sheet, name, axes):
            continue
        # A site's name may be a number, if the heading is a known one such as `id` or `store`.
        if (is_text := _is_text(cells)) or (of_sites and kinds[rank] != ".*"):
            flaws = is_aside or not is_text, rank, not words & beside, "name" not in words
            ranked.append((*flaws, position, name))
    return str(min(ranked)[-1]) if ranked else None


def names_in(cells: pd.Series) -> np.ndarray:
    """An array of a column's cells, each as one line of text, with "" for a blank cell."""
    codes, values = pd.factorize(cells.mask(is_blank(cells)))
    return np.array([*(" ".join(cell_text(each).split()) for each in values), ""], object)[codes]


def _is_category(sheet: Sheet, name: str, axes: Sequence[str]) -> bool:
    """Whether the rows that share a value lie about as far apart as any, so it names no place."""
    places = pd.DataFrame(sample_of(sheet, axes[:3]))
    if len(places.drop_duplicates()) < 30:
        return False
    middles = places.groupby(pd.factorize(sheet.sample[name])[0]).transform("median")
    within, overall = ((places - each).abs().sum().sum() for each in (middles, places.median()))
    return bool(within > 0.7 * overall)


def _is_text(cells: pd.Series) -> bool:
    if not isinstance(cells.dtype, pd.StringDtype) or looks_like_dates(cells):
        return False
    return bool((~is_blank(cells) & np.isnan(rough_numbers(cells))).mean() > 0.3)
