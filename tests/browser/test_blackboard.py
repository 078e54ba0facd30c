"""The blackboard shows Python's numbers for a lecturer's own example, and keeps it in the link."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from learnmedian import OnlineKMedian
from learnmedian.core.metrics import Metric
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import make_round
from learnmedian.learners.paper.descent import MirrorDescent
from learnmedian.learners.paper.reduction import reduce_round
from learnmedian.learners.paper.regularizers import hyperbolic_mass
from learnmedian.lessons.blackboard import EXAMPLE
from tests.browser.reading import trace
from tests.browser.scripts import call


def in_python(rounds, k):
    """For each round from 1: a table of site, y, ∇, step and projection, and the centers."""
    problem, model = Problem(k, Metric("euclidean")), OnlineKMedian(k, algorithm="paper")
    descent = MirrorDescent(problem)
    for points in rounds:
        X = np.array(points, dtype=float)[:, None]
        descent.learn(reduce_round(make_round(X, np.ones(len(X))), problem).medians)
        centers = model.partial_fit(X).cluster_centers_[:, 0]
        if step := descent.last_step:
            columns = step.points[:, 0], step.before, step.gradient, hyperbolic_mass(step.mirror)
            table = np.column_stack([*columns, step.after])
            yield table[table[:, 0].argsort()], sorted(centers)


def on_screen(visitor):
    rows = [
        each.split("\t")
        for each in visitor.page.locator(".lm-blackboard tbody tr").all_inner_texts()
    ]
    table = np.array([[float(cell.replace("−", "-")) for cell in row[:5]] for row in rows])
    return table, [float(row[0]) for row in rows if "yes" in row[-1]]


def expect_round(visitor, expected):
    table, centers = on_screen(visitor)
    np.testing.assert_allclose(table, expected[0], rtol=6e-4, atol=6e-5)
    assert centers == expected[1]
    np.testing.assert_allclose(sorted(trace(visitor, "centers", "tents")[:, 0]), centers)
    pulls = trace(visitor, "pulls", "tents")
    np.testing.assert_allclose(-pulls[pulls[:, 0].argsort(), 1], expected[0][:, 2], atol=1e-9)


def test_random_examples_full_of_ties_agree_with_python(browser):
    dice, page = np.random.default_rng(0), browser.new_page()
    for _ in range(60):
        k = int(dice.integers(1, 5))
        rounds = [
            [
                *dice.choice(14, k + 1, replace=False).tolist(),
                *dice.integers(14, size=dice.integers(7)).tolist(),
            ]
            for _ in range(8)
        ]
        text = "\n".join(" ".join(map(str, each)) for each in rounds)
        work = "([text, k]) => workThrough(readRounds(text, k), k).slice(1)"
        found = call(page, "blackboard-rounds.js", work, [text, k])
        for own, (table, centers) in zip(found, in_python(rounds, k), strict=True):
            step, sites = own["step"], np.array(own["sites"])
            columns = sites, step["before"], -np.array(step["pulls"]), step["stepped"], own["mass"]
            np.testing.assert_allclose(np.column_stack(columns)[sites.argsort()], table, atol=1e-9)
            assert sorted(sites[own["rounding"]["centers"]]) == centers, text
    page.close()


def test_the_example_that_it_opens_on_does_what_the_lesson_says():
    rounds = [list(map(int, line.split())) for line in EXAMPLE["text"].splitlines()]
    worked = list(in_python(rounds, EXAMPLE["k"]))
    site, before, _, _, after = worked[0][0][-1]
    assert (site, before) == (9, 0) and 0 < after < 0.5
    assert [9 in centers for _, centers in worked] == [False, False, True]


@pytest.mark.long
def test_a_lecturer_types_an_example_steps_through_it_and_keeps_it(visit):
    visitor = visit("Lessons?lesson=steps")
    page, box = visitor.page, visitor.page.get_by_label("One round on each line")
    rounds = [[0, 2.5, 3, 10], [0, 7, 7, 8, 20], [-4, 8, 19, 20]]
    box.fill("0 2.5 3 10\n\n0, 7, 7, 8, 20\n−4 8 19 20")
    page.get_by_label("k", exact=True).select_option("3")
    first, second = in_python(rounds, 3)
    expect_round(visitor, second)
    visitor.press("Previous round")
    expect_round(visitor, first)
    page.reload()
    expect_round(visitor.settle(), first)
    assert box.input_value().endswith("\n\n0, 7, 7, 8, 20\n−4 8 19 20")

    for text, words in {
        "0 1 4 5\n\n0 <b>x</b> 9": "Line 3: “<b>x</b>” is not a number",
        "0 1 4 5\n1 1 2 3": "Line 2: a round needs more than k = 3 different points",
        "1,5 2,5 7 9": "Line 1: a comma between two digits",
        "": "Type one round on each line",
    }.items():
        box.fill(text)
        expect(page.locator(".lm-score")).to_contain_text(words)
        assert not page.locator(".lm-blackboard table").count()
        assert not len(trace(visitor, "after", "tents"))
    expect(page).to_have_url(re.compile(r"board=\+(&|$)"))
    page.reload()
    visitor.settle().expect_text("Type one round on each line")
    box.fill("\n".join(" ".join(map(str, each)) for each in rounds))
    expect_round(visitor, first)
