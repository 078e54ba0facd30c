"""The record of how a table was read: in words, and as arguments that would read it again."""

import pandas as pd

from learnmedian.core.metrics import Metric
from learnmedian.tables.options import Column, FileOptions, ReadOptions
from learnmedian.tables.roles import Roles
from learnmedian.tables.sheet import Sheet
from learnmedian.tables.time.parse import Times


def describe(
    choices: ReadOptions,
    columns: Roles,
    metric: Metric,
    times: Times | None,
    rounds: str,
    label: Column,
) -> list[str]:
    """A note for each role: the column that plays it, and whether that was a guess."""
    axes, none = columns.places.axes, "none that could be read" if columns.time.unread else "none"
    listed = ", ".join(axes) if len(axes) <= 8 else f"{len(axes)} columns, {axes[0]} to {axes[-1]}"
    if choices.standardise:
        listed += ", standardised"
    on_earth = f"great-circle in km, with {axes[0]} as the latitude"
    return [
        _said("Time", choices.time, columns.time.name or f"{none}, so rows keep their order"),
        *(times.notes if times else ()),
        _said("Coordinates", choices.coordinates or choices.latitude or choices.longitude, listed),
        _said(
            "Distance",
            choices.metric or choices.latitude or choices.longitude or choices.crs,
            on_earth if metric.on_earth else metric.name,
        ),
        _said("Weight", choices.weight, columns.weight or "none"),
        _said("Rounds", choices.every, rounds),
        *([_said("Names of places", choices.label, str(label))] if label else []),
    ]


def _said(role: str, choice: object, words: str) -> str:
    return f"{role}: {words}{' (guessed)' if choice is None else ''}."


def own_cells(sheet: Sheet, axes: list[str]) -> pd.DataFrame:
    """The user's columns, plus any of `axes` that were extracted from a geometry column."""
    return sheet.cells.drop(columns=[name for name in sheet.made_axes if name not in axes])


def arguments(
    settled: ReadOptions, file_options: FileOptions, sheet: Sheet | None
) -> dict[str, object]:
    """The arguments of `read_table` that would read this table again with no guessing.

    `settled` has the guesses filled in. `sheet` is `None` if there were several inputs. Arguments
    that equal their default are left out.
    """
    if sheet and len(sheet.sheet_names) > 1:
        file_options = file_options._replace(
            sheet=list(sheet.chosen) if sheet.chosen[1:] else sheet.chosen[0]
        )
    usual = ReadOptions()._asdict() | FileOptions()._asdict()
    given = settled._asdict() | file_options._asdict()
    return {
        name: value for name, value in given.items() if value is not None and value != usual[name]
    }
