import numpy as np
import pytest

from learnmedian import make_workload, run
from learnmedian.core.problem import Problem
from learnmedian.display.figures.inside import STAGES
from learnmedian.evaluation.round_detail import open_round

pytestmark = pytest.mark.long


def test_next_walks_through_the_stages_into_the_next_round(visit):
    visitor = visit("Inside_a_round?workload=oscillating&round=4")
    loss = run(make_workload("oscillating"), 2, ["deterministic"]).loss["deterministic"][3]
    for stage, (title, _) in STAGES.items():
        visitor.expect_text(title)
        visitor.page.wait_for_selector(".katex-display")
        assert not visitor.page.locator(".katex-error").count()
        if stage == "pay":
            visitor.expect_text(f"= {loss:.4g}")
        with visitor.redrawing():
            visitor.press("Next")
    visitor.expect_text("Before round 5")


def test_moving_theta_moves_the_centers(visit):
    visitor = visit("Inside_a_round?rounds=30&round=20&stage=round&rounding=randomized")
    played = run(make_workload("uniform-square", rounds=30), 6, ["randomized"]).centers[
        "randomized"
    ][20]
    np.testing.assert_allclose(visitor.plot("map", "plot.data.at(-1).x"), played[:, 0], atol=1e-6)
    seen = set()
    for frame in range(5, 100, 15):
        visitor.page.get_by_role("slider", name="θ").fill(str(frame))
        visitor.page.wait_for_function(
            f"Math.abs(document.querySelector('.lm-player').dataset.value * 100 - {frame}) < 1.5"
        )
        seen.add(frozenset(visitor.plot("map", "plot.data.at(-1).x")))
    assert len(seen) > 1
    assert visitor.page.locator("[data-name=intervals] .bars .point").count() >= 6


def test_pointing_at_a_candidate_puts_it_in_the_formula(visit):
    visitor = visit("Inside_a_round?workload=vans&round=8&stage=commit")
    workload = make_workload("vans")
    step = open_round(workload, Problem(3, workload.metric), 8, 0).step
    i = step.before.argsort()[-5]
    visitor.page.mouse.move(*visitor.pixel("map", *step.points[i]))
    visitor.expect_text(f"y_i &= {step.before[i]:.4g}")
    with visitor.redrawing():
        visitor.press("5 Subgradient")
    visitor.expect_text(f"&= {step.gradient[i]:.4g}")
    visitor.page.locator(".lm-ring").press("ArrowRight")
    visitor.expect_text(f"&= {step.gradient[i + 1]:.4g}")


def test_recompute_an_experiment_and_open_it(visit):
    visitor = visit("Paper?experiment=Oscillating")
    visitor.press("Recompute")
    visitor.expect_text("Recomputed in this visit")
    visitor.expect_text("0.717")
    visitor.press("Open the first instance in Explore")
    visitor.expect_text("round 1 of 242")
    assert "seed=42" in visitor.page.url
