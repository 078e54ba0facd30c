"""Reading and validating a plan's lists of sites: today's, and the allowed ones."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.notes import how_to_set, note_of
from learnmedian.core.rounds import distinct
from learnmedian.core.text import counted, first_few, number
from learnmedian.evaluation.exports.files import coordinate_names
from learnmedian.tables.inputs import TableInput, load_inputs
from learnmedian.tables.options import ReadOptions
from learnmedian.tables.site_tables import read_site_table
from learnmedian.workloads.workload import Workload

CURRENT, ALLOWED = "Today's sites", "The allowed sites"
# Distances from the demand, in multiples of the radius that holds 95% of its sites. A site beyond
# _FAR gets a warning, and a list with every site beyond _ELSEWHERE is refused.
_FAR, _ELSEWHERE = 3, 30


class Sites(NamedTuple):
    """A list of distinct sites in a workload's coordinates, each with a name or "".

    `notes` holds warnings about the list, and `files` the paths that it was read from.
    """

    points: Floats
    names: tuple[str, ...]
    notes: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    remarks: tuple[str, ...] = ()
    """The `notes` on duplicate sites and ignored marks, which `points` no longer shows."""
    on_grid: Floats | None = None
    """The original coordinates, if the demand table's `crs` converted them, or else `None`."""


def read_sites(
    given: Any, workload: Workload, title: str, reading: ReadOptions | None = None
) -> Sites:
    """Read and check a list of sites, and convert it to the workload's units.

    `given` is any source that `read_table` takes, or an array with a row for each site and the
    workload's coordinate columns. A `Sites` is returned as it is. `title` names the list in errors
    and notes, such as "Today's sites". `reading` may have its latitude, longitude and crs.
    """
    if isinstance(given, Sites):
        return given
    axes, sources = coordinate_names(workload), []
    mark_notes: list[str] = []
    on_grid = None
    try:
        if _is_array(given):
            places = np.array(given, ndmin=2)
            places = places.reshape(-1, 1) if len(axes) == 1 == np.ndim(given) else places
            names = [""] * len(places)
        else:
            sources = [given] if isinstance(given, TableInput) else load_inputs(given)
            on_earth, choices = workload.metric.on_earth, workload.about.source.choices
            places, names, marked, on_grid = read_site_table(
                sources, axes, on_earth, choices, reading
            )
            if marked and title == ALLOWED:
                mark_notes.append(
                    f"{title}: {marked}, but such marks are ignored. To keep a site, give it "
                    "among today's sites, and " + how_to_set("keep_current") + "."
                )
    except ValueError as error:
        raise ValueError(f"{title}: " + note_of(error)) from None
    files = tuple(each.path for each in sources if each.path)
    sites = check_sites(places, names, workload, title)
    notes, remarks = (*sites.notes, *mark_notes), (*sites.remarks, *mark_notes)
    if on_grid is not None:  # less any that were listed twice
        on_grid = on_grid[np.sort(np.unique(on_grid, axis=0, return_index=True)[1])]
    return sites._replace(notes=notes, files=files, remarks=remarks, on_grid=on_grid)


def check_sites(places: Any, names: list[str], workload: Workload, title: str) -> Sites:
    """Validate sites in the user's units, convert them to the workload's, and drop duplicates.

    `places` holds (sites, dims) coordinates, and `names` a name or "" for each site. `title` names
    the list in errors and notes.
    """
    axes, metric = coordinate_names(workload), workload.metric
    try:
        if np.size(places) == 0:
            raise ValueError("There are none. Give at least one, or leave them out.")
        if np.ndim(places) != 2 or np.shape(places)[1] != len(axes):
            raise ValueError(
                f"They have the shape {np.shape(places)}. Give a row for each site, with the "
                f"points' own columns: {', '.join(axes)}."
            )
        points = workload.about.source.adopt(metric.check(places))
        notes = _check_plausible(points, workload) if metric.matrix is None else []
    except ValueError as error:
        raise ValueError(f"{title}: " + note_of(error)) from None
    first = np.sort(np.unique(distinct(points)[1], return_index=True)[1])
    notes, remarks = [f"{title}: {note}" for note in notes], []
    if twice := len(points) - len(first):
        remarks = [
            f"{title}: Left out {counted(twice, 'site')} in the same place as an earlier one."
        ]
    return Sites(
        points[first], tuple(names[i] for i in first), (*notes, *remarks), (), tuple(remarks)
    )


def _is_array(given: Any) -> bool:
    if isinstance(given, TableInput):
        return False
    if isinstance(given, list | tuple):
        return all(isinstance(each, list | tuple | np.ndarray | int | float) for each in given)
    return isinstance(given, np.ndarray)


def _check_plausible(points: Floats, workload: Workload) -> list[str]:
    """Return warnings about sites far from the demand. If the whole list is implausible, raise."""
    metric, sample = workload.metric, workload.sites[:: max(1, len(workload.sites) // 2000)]
    middle = np.quantile(sample, 0.5, axis=0, method="lower", keepdims=True)
    reach = float(np.quantile(metric.nearest(sample, middle)[0], 0.95, method="higher"))
    if not reach:
        return []

    def away(places: Floats) -> Floats:
        return metric.nearest(places, sample)[0] / reach

    gaps = away(points)
    typical, unit = float(np.median(gaps)), " km" if metric.on_earth else ""
    for cause, mended in _slips(points, metric.on_earth).items():
        if np.median(away(mended)) < min(0.25, typical / 20) and typical > (2 if unit else 5):
            raise ValueError(
                f"They lie far from all the points, and seem to {cause}. Correct the sites."
            )
    if gaps.min() > _ELSEWHERE:
        raise ValueError(
            f"The nearest is {number(gaps.min() * reach)}{unit} from any point, and the "
            f"points reach only {number(reach)}{unit} from their middle. Are the sites in other "
            "units, or in another coordinate system? Give them in the points' own."
        )
    spread = metric.nearest(points, points[:1])[0].max() / reach
    if not unit and 0 < spread < 0.01 and away(1000 * points).max() < 1:
        raise ValueError(
            "They lie a thousand times closer together than the points, as kilometres would among "
            "metres. Give them in the points' own units."
        )
    far = np.flatnonzero(gaps > _FAR) + 1
    if not len(far):
        return []
    return [f"Check site {first_few(far.tolist())} of the list, far from all the points."]


def _slips(points: Floats, on_earth: bool) -> dict[str, Floats]:
    """The sites with each common mistake undone, keyed by a description of the mistake."""
    slips = {"have their two coordinates swapped": points[:, ::-1]} if points.shape[1] == 2 else {}
    if on_earth:
        slips["have the wrong sign on the longitude"] = points * (1, -1)
        slips["have the wrong sign on the latitude"] = points * (-1, 1)
    else:
        for factor in (1000, 0.001, 3.28084, 0.3048):
            slips[f"be in other units, since times {factor:g} they would fit"] = points * factor
    return slips
