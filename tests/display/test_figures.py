"""What a newcomer reads off the figures."""

import colorsys
import json
import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.spatial.distance import cdist

from learnmedian import Workload, make_workload, run, study
from learnmedian.core.rounds import Round
from learnmedian.display.figures import maps, planning, timelines
from learnmedian.display.figures.frames import run_frames
from learnmedian.display.figures.inside import STAGES, stages
from learnmedian.display.figures.inside.scene import SYMBOLS
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.studies import Diagram
from learnmedian.display.figures.style import look_of
from learnmedian.evaluation.round_detail import open_round
from learnmedian.learners.catalog import LEARNERS, PAPER_LEARNERS, USUAL_LEARNERS
from learnmedian.lessons.catalog import LESSONS
from learnmedian.planning.plans import Layout
from tests.dashboard.visiting import reel_of, traces_of, visit, words_of


def test_a_bare_link_opens_the_example_and_any_setting_the_square():
    front = visit()
    assert "Park 3 vans before you see the customers" in words_of(front)
    legend = {each["name"] for each in traces_of(front, "map")}
    assert {"vans (centers)", "mass", "customers", "best fixed centers"} <= legend
    assert "paper/deterministic" in {each["name"] for each in traces_of(front, "ratio")}
    ours = visit(workload="vans", learner="adaptive")
    assert "**mass** of one expert, the paper's learner" in words_of(ours)
    assert '"text":"beach"' in reel_of(ours)["columns"][0]["panels"][0]["figure"]
    for page, example in (("Explore", "crowds"), ("Inside a round", "vans")):
        assert visit(page).sidebar.selectbox[0].value == example
        assert visit(page, rounds=5).sidebar.selectbox[0].value == "uniform-square"
    front.sidebar.number_input[0].set_value(4).run()
    assert dict(front.query_params) == {"workload": "crowds", "k": "4"}


def test_in_vans_mass_flows_and_the_centers_follow():
    result = run(make_workload("vans"), 3, ["deterministic"])
    mass, loss = result.cluster_mass("deterministic"), result.loss["deterministic"]
    (first, _), (second, _) = result.workload.events
    assert mass[first - 1, 3] == 0 and mass[second - 1, 3] > 0.7  # the beach
    assert (loss[[first - 1, second - 1]] > 2).all() and (loss[[second - 2, -1]] < 1.5).all()


def test_losses_over_many_rounds_lie_under_their_running_median():
    result = run(make_workload("uniform-square", rounds=250), 2, ["previous"])
    raw, smooth = timelines.score_chart(result, "loss").figure.data
    np.testing.assert_array_equal(raw.y, result.loss["previous"])
    expected = pd.Series(raw.y).rolling(11, center=True).median()
    np.testing.assert_allclose(smooth.y[5:-5], expected[5:-5])


def shades(colour):
    return np.frombuffer(bytes.fromhex(colour[1:]), np.uint8) / 255


def test_learners_colours_differ_and_show_in_light_and_dark():
    def brightness(colour):  # as WCAG defines it
        return ((shades(colour) + 0.055) / 1.055) ** 2.4 @ (0.2126, 0.7152, 0.0722) + 0.05

    for name in LEARNERS:
        own = brightness(look_of(name).colour)
        assert own / brightness("#0e1117") > 4 and brightness("#ffffff") / own > 2.5, name
    hues = [colorsys.rgb_to_hls(*shades(look_of(name).colour))[0] for name in USUAL_LEARNERS]
    assert all(0.1 < abs(one - other) < 0.9 for one, other in combinations(hues, 2))


def test_markers_on_one_site_nest_and_hide_nothing():
    app = visit("Compare", workload="vans", maps="overlaid")
    markers = [t["marker"] for t in traces_of(app, "map") if t.get("uid", "").startswith("centers")]
    assert np.diff([each["size"] for each in markers]).min() >= 4 and len(markers) == 4
    assert all(float(each["color"][:-1].split(",")[3]) <= 0.2 for each in markers)


def test_lessons_leave_no_mathematics_untypeset():
    for lesson in LESSONS.values():
        prose = re.sub(r"\$[^$]+\$", "", lesson.answer + lesson.to_try + lesson.to_notice)
        assert not re.search(r"\bk\b|[=+α-ω]", prose), lesson.question


@pytest.fixture(scope="module")
def opening():
    """Every stage of the round that Inside a round opens on, under each rounding."""
    t = visit("Inside a round").sidebar.number_input("field  round").value
    result = run(make_workload("vans"), 3, PAPER_LEARNERS)
    detail = open_round(result.workload, result.problem, t, 0)
    return detail, {
        (name, learner): build(stages.Scene(result, detail, learner, Plane(result.workload)))
        for name, (_, build) in STAGES.items()
        for learner in PAPER_LEARNERS[1:]
    }


def test_every_stage_of_the_opening_round_shows_something(opening):
    step = opening[0].step
    assert step.radii.min() > 0.5 and step.costs.min() > 0 and len(step.before) < 20
    assert 0 < np.count_nonzero(step.gradient) < len(step.gradient)
    assert (step.before - step.after).max() > 0.02 < (step.after - step.before).clip(0).sum()


@pytest.mark.parametrize(("link", "matters"), [({}, True), ({"round": 8}, False)])
def test_inside_a_round_opens_where_theta_matters_and_says_where_it_does_not(link, matters):
    app = visit("Inside a round", workload="vans", rounding="randomized", stage="round", **link)
    assert ("every θ gives the same centers" in words_of(app)) != matters


def test_every_symbol_is_defined(opening):
    for key, stage in opening[1].items():
        text = re.sub(r"\\(text|operatorname)\{[^}]*\}", " ", " ".join(stage.formulas[0]))
        used = set(re.findall(r"\\(?:eta|lambda|theta|nabla)|(?<![\\a-z])[A-Za-z](?![a-z])", text))
        defined = {symbol.split("_")[0] for symbol in SYMBOLS if f"${symbol}$:" in stage.legend}
        assert used <= defined, key


def last_number(lines):
    return float(re.findall(r"-?[\d.]+", lines)[-1])


def test_each_candidates_formula_holds_its_own_numbers(opening):
    """They are worked out again here, from the mass and the medians alone."""
    detail, shown = opening
    y, medians = detail.step.before, detail.reduction.medians
    distances, d = cdist(medians.points, detail.step.points), len(y)
    radii = np.array([min(r for r in row if y[row <= r].sum() >= 1 - 1e-9) for row in distances])
    pull = medians.weights @ (radii[:, None] - distances).clip(0)
    mirror = np.arcsinh(d * y) + detail.step.rate * pull
    shift = brentq(lambda s: (np.sinh(mirror + s) / d).clip(0).sum() - 3, -9, 9)
    for name, expected, spelled in (
        ("subgradient", -pull, lambda lines: lines[-1]),
        ("mirror", np.sinh(mirror) / d, lambda lines: lines[-1].split(",")[0]),
        ("project", (np.sinh(mirror + shift) / d).clip(0), lambda lines: lines[-1]),
    ):
        found = [last_number(spelled(lines)) for lines in shown[name, "deterministic"].formulas]
        np.testing.assert_allclose(found, expected, rtol=1e-3, atol=1e-9)
    for learner in PAPER_LEARNERS[1:]:
        for lines in shown["round", learner].formulas:
            left, sign, c, cost = re.match(r"& (\S+) (\S+) (\S+) \\cdot (\S+),", lines[1]).groups()
            assert (left == r"\infty" or float(left) > float(c) * float(cost)) == (sign == ">")


def test_axes_are_not_named_like_masses():
    reel = reel_of(visit("Inside a round", workload="oscillating", rounds=5))
    layout = json.loads(reel["columns"][0]["panels"][0]["figure"])["layout"]
    assert not {layout[axis]["title"]["text"] for axis in ("xaxis", "yaxis")} & {"x", "y"}


@pytest.mark.parametrize(("factor", "axis"), [(1, None), (500, "log")])
def test_one_huge_cost_does_not_flatten_the_others(factor, axis):
    rounds = np.random.default_rng(0).random((20, 8, 2))
    rounds[9] *= factor
    result = run(Workload.from_rounds(rounds), 2, ["previous"], objective="total")
    assert timelines.score_chart(result, "loss").figure.layout.yaxis.type == axis


def test_events_that_share_a_frame_are_all_told():
    result = run(make_workload("sudden-jump"), 3, ["previous"])
    (caption,) = run_frames(result, chosen=np.array([result.length])).captions
    assert caption.count("Event:") == len(result.events) == 2


def test_a_plans_map_never_leaves_out_its_heaviest_place():
    places, weights = np.random.default_rng(0).random((9000, 2)), np.ones(9000)
    for row in (4000, 4001):
        demand = Round(places, np.where(np.arange(9000) == row, 9000, weights), np.arange(9000))
        points, sizes = planning._sized(Layout(places[:1], demand, ""), 400)
        assert points[sizes.argmax()].tolist() == places[row].tolist()


@pytest.mark.parametrize(("objective", "lines"), [("ratio", 1), ("total", 0)])
def test_only_a_ratio_has_a_line_at_one(objective, lines):
    vary = {"rounds": [6, 8]}
    results = study("uniform-square", 3, ["previous"], vary, 1, 1, objective=objective)
    panels = Diagram(results, results.design.subjects[0]).panels("previous")
    assert [len(each.figure.layout.shapes) for each in panels if each.name != "ratio"] == [lines]


def test_the_label_of_the_loss_has_the_price_of_moving():
    result = run(make_workload("orbit", rounds=6), 3, "previous", move_cost=10)
    labels = [score.label for score in run_frames(result, "previous").scores]
    assert "loss: (cost + moving) ÷ this round's optimum" in labels


def test_legends_name_the_comparator_and_the_mass_whatever_lies_under_them():
    result = run(make_workload("birds", days=14), 3, "adaptive")
    result = result.against(result.switching(2))
    given = result, Plane(result.workload), np.array([1, 2])
    large, (small,) = maps.learner_map(*given, "adaptive"), maps.side_by_side(*given).panels
    names = [{trace.uid: trace.name for trace in each.figure.data} for each in (large, small)]
    assert names[0]["best"] == names[1]["best"] == "best centers with 2 switches"
    assert names[1]["mass"] == "mass of the paper's learner, one of its experts"
