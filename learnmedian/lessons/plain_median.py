"""The first lesson: k-median on points that are all in view."""

import numpy as np
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from learnmedian.core.base import Floats
from learnmedian.display.figures import style
from learnmedian.display.player.reel import Panel, pack
from learnmedian.lessons.lesson import START, Context, Shown, board_figure
from learnmedian.solver.solve import solve_kmedian

_MIDDLES = ((22, 28), (45, 74), (76, 30))
STRAGGLERS = np.array([(128.0, 14.0), (132.0, 44.0)])


def lesson_points() -> Floats:
    """The first lesson's (n, 2) points: three groups, of which the last has two outliers.

    Optima stand on points, while the student's centers may stand anywhere. So each group gets a
    point on its own geometric median, and then no free placing beats the optimum.
    """
    random = np.random.default_rng(111)  # no two of its points overlap
    groups = [middle + random.normal(0, 8, (9, 2)) for middle in _MIDDLES]
    groups[-1] = np.vstack([groups[-1], STRAGGLERS])
    return np.vstack([part for group in groups for part in (group, _geometric_median(group))])


def place_centers(context: Context) -> Shown:
    """The first lesson's figure: the student drags centers, and the browser shows their cost."""
    points = lesson_points()
    best = solve_kmedian(cdist(points, points), len(START))
    figure = board_figure(right=140)
    figure.add_trace(style.dots("point", style.point_marker(8), points, hoverinfo="skip"))
    figure.update_layout(showlegend=False)
    tool = {
        "name": "centers",
        "key": "median",
        "centers": START,
        "points": points.tolist(),
        "best": {"centers": points[best.centers].tolist(), "cost": best.cost},
        "words": "",
        "buttons": [{"action": "reveal", "words": "Show the best centers", "enabled": True}],
    }
    return Shown(pack([Panel("map", "", figure)], height="max(20rem, 100vh - 21rem)"), tool=tool)


def _geometric_median(points: Floats) -> Floats:
    found = minimize(
        lambda at: cdist(points, at[None]).sum(),
        points.mean(axis=0),
        method="Nelder-Mead",
        tol=1e-9,
    )
    place: Floats = found.x
    return place
