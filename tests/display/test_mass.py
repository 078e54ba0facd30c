"""Mass in space and over time: what the figures are given, against the library's own record."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from learnmedian import OnlineKMedian, Workload, make_workload, run
from learnmedian.display.figures import layers
from learnmedian.display.figures.areas import areas_of, mass_by_area
from learnmedian.display.figures.layers import MapFrame
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.reels import explore_panels
from learnmedian.display.front_page import EXAMPLE
from learnmedian.evaluation.summary import small_print
from tests.dashboard.visiting import reel_of, shows_picture, traces_of, visit, words_of


def chart_of(workload, k=3, learner="deterministic"):
    """A run, its areas, its heatmap's values, and the rounds in which each row has its line."""
    result = run(workload, k, [learner])
    plane = Plane(result.workload)
    areas = areas_of(result, plane, learner)
    heatmap, *_, line = mass_by_area(result, plane, learner, areas).figure.data
    is_open = np.zeros(np.shape(heatmap.z), dtype=bool)
    for start, end, row in zip(line.x[::3], line.x[1::3], line.y[::3], strict=True):
        is_open[int(row), int(start) : int(end)] = True
    return result, areas, np.array(heatmap.z), is_open


@pytest.mark.parametrize("name", ["vans", "sudden-jump", "earthquakes", "leader-trap", "line"])
def test_each_row_has_its_areas_mass_and_a_line_while_it_has_a_center(name):
    if name == "line":
        drifting = np.random.default_rng(0).normal(np.arange(40)[:, None, None], 2, (40, 6, 1))
        workload = Workload.from_rounds(drifting)
    else:
        workload = make_workload(name)
    k, learner = (1, "deterministic") if name == "leader-trap" else (3, "randomized")
    result, areas, mass, is_open = chart_of(workload, k, learner)
    assert len(set(areas.names)) == len(areas.names) == len(mass) > k
    if result.length > mass.shape[1]:  # its columns are a sample of the rounds
        np.testing.assert_allclose(mass.sum(axis=0), k, atol=1e-5)
        return
    membership = areas.of_site == np.arange(len(mass))[:, None]
    np.testing.assert_allclose(
        mass, membership @ result.tracks[learner].mass.toarray()[:-1].T, atol=1e-6
    )
    for t, centers in enumerate(result.centers[learner]):
        held = areas.of_site[cdist(centers, result.workload.sites).argmin(axis=1)]
        assert set(np.flatnonzero(is_open[:, t])) == set(held)


def test_a_cluster_that_jumps_has_a_row_for_each_of_its_places_and_mass_arrives_first():
    result, areas, mass, is_open = chart_of(make_workload("sudden-jump"))
    landing = areas.of_site[cdist([(10, 80)], result.workload.sites).argmin()]
    jump, arrival = result.events[0].round, is_open[landing].argmax()
    assert len(areas.names) == 4 and not mass[landing, :jump].any()
    assert arrival > jump + 5 and 0.2 < mass[landing, arrival - 1] < 0.7


def test_the_opening_example_shows_learning_before_anything_drifts():
    result, _, mass, is_open = chart_of(make_workload(EXAMPLE))
    ratio, (drift,) = result.ratio["deterministic"], result.events
    assert ratio[0] > 3 and ratio[drift.round - 2] < 1.7 and (np.diff(ratio[4::5]) < 0.01).all()
    assert mass[:, 0].round(6).tolist() == [3, 0, 0, 0]
    np.testing.assert_allclose(mass[:, drift.round - 1], [1, 1, 0, 1], atol=0.1)
    assert is_open[:, drift.round - 1].tolist() == [True, True, False, True]


def test_heat_of_more_masses_than_can_be_sent_keeps_them_all_and_says_so():
    random = np.random.default_rng(0)
    frame = MapFrame(candidates=random.random((900, 2)), mass=random.dirichlet([0.3] * 900) * 3)
    frames = [frame] * 2000
    data = layers.heat(frames, 3).data
    rows, mass = data["meta.rows"][-1], data["meta.mass"][-1]
    assert len(mass) < 900 and f"{len(mass)} heaviest" in layers.mass_remark(frames, False)
    assert mass.sum() == pytest.approx(3) and not layers.mass_remark(frames[:9], False)
    assert data["meta.x"][0][rows] @ mass == pytest.approx(
        frame.mass @ frame.candidates[:, 0], 1e-3
    )


@pytest.mark.parametrize("page", ["Explore", "Inside a round", "Compare", "Drift lab"])
@pytest.mark.parametrize(
    ("link", "uid"),
    [({}, "mass"), ({"mass": "density", "mass_of": "none"}, "mass"), ({"mass": "discs"}, "discs")],
)
def test_mass_is_heat_unless_the_link_asks_for_discs(page, link, uid):
    app = visit(page, workload="sudden-jump", rounds=20, **link)
    drawn = {trace.get("uid") for trace in traces_of(app, "map")}
    assert shows_picture(app) and drawn & {"mass", "discs"} == {uid}


def test_each_learner_has_a_map_of_its_own_with_heat_if_it_has_mass():
    app = visit("Drift lab", workload="sudden-jump", rounds=20, learners="leader,fractional")
    maps = reel_of(app)["columns"][0]["panels"]
    assert [each["title"] for each in maps] == ["leader", "paper/fractional"]
    assert [set(each["swaps"]) & {"mass", "centers"} for each in maps] == [{"centers"}, {"mass"}]


def test_optima_are_spoken_of_on_the_page_only_if_they_are_not_proved():
    app = visit(workload="vans")
    assert "proved optimal" not in words_of(app)
    assert "proved optimal" in reel_of(app)["frames"]["scores"][-1]["tip"]
    large = Workload.from_rounds(np.random.default_rng(0).random((3, 9000, 2)))
    assert "best found" in small_print(run(large, 3, ["previous"]))


class OnAGrid:
    """Its candidates are no sites. It has no mass until round 2, and nonsense in round 5."""

    rounds = 0

    def partial_fit(self, X):
        self.cluster_centers_, self.rounds = X[:3], self.rounds + 1
        if self.rounds > 2:
            self.candidates_ = np.array([[1.5, 1.5], [8, 1.5], [8.5, 6], [0, self.rounds]])
            self.mass_ = np.array([1.5, 1, 0.25, -1 if self.rounds == 6 else 0.25])


def test_a_users_learner_that_has_mass_gets_both_heatmaps():
    theirs = OnlineKMedian(3, algorithm="paper")
    result = run(make_workload("vans"), 3, ["deterministic", ("mine", theirs), ("grid", OnAGrid)])
    ours, mine, grid = (explore_panels(result, name, "ratio", "heat") for name in result.learners)
    np.testing.assert_allclose(mine[1].figure.data[0].z, ours[1].figure.data[0].z, atol=1e-6)

    def heat(panels, t):
        data = panels[0].swaps["mass"]
        x, y = (data[name][0][data["meta.rows"][t - 1]] for name in ("meta.x", "meta.y"))
        return sorted(zip(x, y, data["meta.mass"][t - 1], strict=True))

    assert heat(mine, 30) == heat(ours, 30)
    assert heat(grid, 9) == [(0, 9, 0.25), (1.5, 1.5, 1.5), (8, 1.5, 1), (8.5, 6, 0.25)]
    assert (
        not heat(grid, 2)
        and not heat(grid, 6)
        and "'grid' has rounds whose mass" in result.notes[0]
    )
    np.testing.assert_allclose(np.array(grid[1].figure.data[0].z)[:, 8], [1.5, 0.25, 0.25, 1])
    np.testing.assert_allclose(result.cluster_mass("grid")[8], [1.5, 0.25, 0.25, 1])
