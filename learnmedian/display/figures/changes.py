"""The distance between each pair of rounds, and the demand before and after a change."""

import numpy as np
import scipy

from learnmedian.change_points.detection import Change, Timeline
from learnmedian.core.base import Floats, sum_by
from learnmedian.core.rounds import Round
from learnmedian.core.text import number
from learnmedian.display.figures import landmarks, style
from learnmedian.display.figures.plane import Plane
from learnmedian.display.player.reel import INK, Panel, pack
from learnmedian.planning.words import unit_of
from learnmedian.solver.medians import systematic_sample
from learnmedian.solver.site_solver import QUICK, SiteSolver
from learnmedian.workloads import calendar
from learnmedian.workloads.workload import Workload

_CELLS, _TICKS, _POINTS = 150, 5, 700
_SIDES = {"before": ("#1a7fd4", "circle"), "after": ("#dc6a10", "diamond")}


def changes_reel(
    workload: Workload, timeline: Timeline, change: Change | None, k: int, height: str
) -> bytes:
    """A packed reel of `likeness_map`, and if there is a `change`, of `before_and_after`."""
    panels = [likeness_map(workload, timeline, change)]
    if change:
        panels.append(before_and_after(workload, change, k))
    return pack(panels, height=height)


def likeness_map(workload: Workload, timeline: Timeline, chosen: Change | None) -> Panel:
    """The energy distance between every two rounds, with a line at each change.

    In a long stream a cell holds several rounds: a whole number of cycles, if there is a cycle.
    """
    histograms = timeline.histograms
    assert histograms is not None
    times = histograms.times - histograms.times[0]
    width = int(times[-1]) // _CELLS + 1
    if width > 1 and 0 < 12 * timeline.period <= times[-1]:
        width = -(-width // timeline.period) * timeline.period
    firsts, cell = np.unique(times // width, return_index=True, return_inverse=True)[1:]
    weights = histograms.precision
    sums = np.column_stack([sum_by(cell, weights * each) for each in histograms.features.T])
    unlike = scipy.spatial.distance.squareform(
        scipy.spatial.distance.pdist(sums / sum_by(cell, weights)[:, None])
    )
    apart = unlike[~np.eye(len(unlike), dtype=bool)] if len(unlike) > 1 else unlike
    # The scale starts at the noise and covers at least as much again, so that noise stays pale.
    low = float(np.quantile(apart, 0.05))
    high = max(float(np.quantile(apart, 0.98)), 4 * low, 1e-9)
    rounds = histograms.rounds[firsts]
    names = [style.plain(calendar.short_name(workload, t)) for t in rounds]
    if len(set(names)) < len(names):  # as in rounds of so many rows; Plotly would merge their cells
        names = [f"{name} (round {t:,})" for name, t in zip(names, rounds, strict=True)]
    figure = style.new_figure()
    figure.add_heatmap(
        z=((unlike - low) / (high - low)).clip(0, 1).astype(np.float32),
        x=names,
        y=names,
        zmin=0,
        zmax=1,
        colorscale=[(0, style.faded(style.GROUPS[5], 0.05)), (1, style.GROUPS[5])],
        colorbar={"tickvals": [0, 1], "ticktext": ["alike", "unlike"], "thickness": 10, "len": 0.6},
        hovertemplate="%{y}<br>and %{x}<extra></extra>",
    )
    ticks = np.unique(np.linspace(0, len(names) - 1, _TICKS).astype(int)).tolist()
    axis = {"type": "category", "tickvals": ticks, "showgrid": False, "constrain": "domain"}
    axis["ticktext"] = [names[i].removeprefix("the week of ") for i in ticks]
    figure.update_layout(xaxis=axis, yaxis=axis | {"autorange": "reversed", "scaleanchor": "x"})
    for change in timeline.changes:
        line = {"color": INK, "width": 2 if change is chosen else 1, "dash": "dot"}
        ends = [change.round] if change.round == change.until else [change.round, change.until + 1]
        for place in np.interp(ends, [*rounds, len(workload.rounds)], range(len(rounds) + 1)) - 0.5:
            figure.add_shape(
                type="line", x0=place, x1=place, y0=-0.5, y1=len(rounds) - 0.5, line=line
            )
            figure.add_shape(
                type="line", y0=place, y1=place, x0=-0.5, x1=len(rounds) - 0.5, line=line
            )
    title = f"Distance between each pair of {calendar.round_noun(workload)}s"
    if width > 1:
        title += f", {width:,} to a cell"
    reading = "Blocks mean a sudden change, a pale diagonal means drift, and stripes mean a cycle"
    return Panel("likeness", f"{title}. {reading}", figure)


def before_and_after(workload: Workload, change: Change, k: int) -> Panel:
    """A map of the demand on each side of a change, with the best k centers for each."""
    plane, metric = Plane(workload), workload.metric
    figure, centers, spans = landmarks.bare_map(plane), dict[str, Floats](), dict[str, str]()
    demands = {"before": workload.demand(change.before), "after": workload.demand(change.after)}
    for (side, demand), rounds in zip(demands.items(), (change.before, change.after), strict=True):
        colour, symbol = _SIDES[side]
        spans[side] = " to ".join(calendar.short_name(workload, t) for t in (rounds[0], rounds[-1]))
        rows, counts = systematic_sample(demand.weights, _POINTS)
        sizes = np.maximum(4, 18 * np.sqrt(counts / max(counts.max(), 20)))
        marker = {"color": colour, "symbol": symbol, "size": sizes, "opacity": 0.4, "line_width": 0}
        name = style.plain(f"{side}: {spans[side]}", 80)
        figure.add_trace(
            style.dots(name, marker, plane.project(demand.points[rows]), hoverinfo="skip")
        )
        solver = SiteSolver(metric, demand.points)
        centers[side] = solver.centers(
            solver.solve(demand, min(k, len(demand.points)), QUICK).centers
        )
    places = {side: plane.project(each) for side, each in centers.items()}
    if metric.on_earth:
        landmarks.add_towns(figure, plane, np.vstack(list(places.values())))
    for (side, (colour, symbol)), size in zip(_SIDES.items(), (19, 15), strict=True):
        marker = {
            "color": colour,
            "symbol": symbol,
            "size": size,
            "line": {"color": INK, "width": 2},
        }
        figure.add_trace(style.dots(f"best centers {side}", marker, places[side]))

    def mean(demand: Round, side: str) -> str:
        return number(demand.mean_distance(centers[side], metric))

    old, new = (mean(demands["after"], side) for side in _SIDES)
    title = (
        f"From {spans['after']} the mean distance is {old} {unit_of(workload)} from the old "
        f"centers, and {new} from the new ones{plane.remark}"
    )
    return Panel("change", title, figure)
