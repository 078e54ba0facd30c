"""A random walk over links, settings, Back and reload.

After every step the link is read, and each visible control and the picture are held to it. What
the picture should show is worked out from the link by the library alone.
$WALKS asks for more walks than one.
"""

import os
import random
import re
import time
from functools import cache
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from learnmedian import make_workload, run
from learnmedian.dashboard.page import PAGES
from learnmedian.display.figures.style import look_of
from learnmedian.evaluation.round_detail import telling_round
from learnmedian.learners.catalog import LEARNERS, label_of
from learnmedian.lessons.catalog import LESSONS
from learnmedian.workloads.catalog import WORKLOADS
from learnmedian.workloads.scenarios.presets import PRESETS
from tests.browser.driving import PATIENCE

K = "k, the number of centers"
# By label: the link's name, the default, and the values that the walk tries.
CONTROLS = {
    "Workload": ("workload", "uniform-square", ["oscillating", "scale-changes", "seasons"]),
    "Scenario": ("workload", None, ["orbit", "seasons"]),
    K: ("k", None, ["1", "2", "4"]),
    "Seed": ("seed", "0", ["0", "3"]),
    "Learner": ("learner", "paper", ["paper", "adaptive"]),
    "Rounding": ("rounding", "deterministic", ["fractional", "deterministic", "randomized"]),
    "Chart": ("chart", "ratio", ["regret", "loss"]),
    "Draw mass as": ("mass", "heat", ["heat", "discs"]),
    "Step size": ("step_size", "1", ["0.5", "5.5"]),
    "Cap": ("cap", "off", ["off", "on"]),
    "Thresholds": ("thresholds", "search", ["search", "proved"]),
    "Fill": ("fill", "greedy", ["greedy", "oldest", "none"]),
    "Max candidates": ("max_candidates", "1000", []),
    "Round": ("round", "1", ["7", "30"]),
    "Stage": ("stage", "commit", ["commit", "pay"]),
    "Learners": ("learners", None, []),
    "Maps": ("maps", "apart", ["apart", "overlaid"]),
    "Seeds to average": ("seeds", "1", []),
    "Sweep": ("sweep", "none", []),
    "The course": ("lesson", "median", ["ratio", "game"]),
    "Experiment": ("experiment", "Uniform square", ["Oscillating", "Hypersphere"]),
}
RUN_SETTINGS = "workload", "k", "seed", "step_size", "cap", "thresholds", "fill"
WORDS = {
    "ratio": "Cumulative ratio",
    "regret": "Regret",
    "loss": "Loss in each round",
    "commit": "1 Commit",
    "pay": "2 Pay",
    **{name: scenario["name"] for name, (_, scenario) in PRESETS.items()},
}
READ_CONTROLS = """() => Object.fromEntries([...document.querySelectorAll(
    'input[type=number], [role=combobox], [role=radiogroup]')]
  .filter(each => each.checkVisibility() && !each.closest('details:not([open])'))
  .map(each => {
    const tags = [...each.parentElement.querySelectorAll('[data-tag]')].map(t => t.textContent);
    const picked = each.querySelector('[aria-checked=true], label:has(:checked)');
    const value = tags.length ? tags.join() : picked ? picked.textContent : each.value;
    return [each.ariaLabel.replace(/, of [\\d,]+$/, ''), [each.type ?? 'radio', value]];
  }))"""
# Centers are solid discs in their learner's colour, or outlines in it if all share one map.
READ_MARKS = """() => [...document.querySelectorAll('.lm-plot')].flatMap(p => p._fullData)
  .filter(trace => trace.uid.startsWith('centers'))
  .map(({ uid, marker, x, y }) =>
    [(uid === 'centers' ? marker : marker.line).color, [...x], [...y]])"""
OWNERS = {look_of(name).colour: name for name in LEARNERS}


def spelled(label, value):
    if label == "Workload":
        return f"{value} · {WORKLOADS[value].group}"
    if label == "The course":
        return f"{list(LESSONS).index(value) + 1} · {LESSONS[value].question}"
    if label == "Learners":
        return ",".join(map(label_of, value.split(",")))
    return WORDS.get(value, value)


def read_link(visitor):
    """The page, and every setting with its default filled in."""
    url = urlsplit(visitor.page.url)
    page = url.path.strip("/").replace("_", " ") or "Explore"
    link = {name: default for name, default, _ in CONTROLS.values() if default}
    link |= dict(parse_qsl(url.query))
    if not url.query and page in ("Explore", "Inside a round"):
        link["workload"] = "crowds" if page == "Explore" else "vans"
    if page == "Drift lab" and link["workload"] not in PRESETS:
        link["workload"] = "sudden-jump"
    link.setdefault("k", "3" if page == "Your data" else str(WORKLOADS[link["workload"]].default_k))
    if page == "Inside a round" and "round=" not in url.query:
        link["round"] = str(opening_round(*(link[each] for each in RUN_SETTINGS)))
    link.setdefault(
        "learners",
        "deterministic,adaptive,leader,previous"
        if page == "Compare"
        else "deterministic,forgetful,leader",
    )
    return page, link


@cache
def result_of(learner, workload, k, seed, step_size, cap, thresholds, fill):
    options = {"step_size": float(step_size), "cap": cap == "on", "thresholds": thresholds}
    played = make_workload(workload, int(k), int(seed))
    return run(played, int(k), [learner], int(seed), fill=fill, **options)


@cache
def opening_round(*settings):
    result = result_of("randomized", *settings)
    return telling_round(result.workload, result.problem)


def check(visitor, wanted):
    page, link = read_link(visitor)
    assert (link | {"page": page}).items() >= wanted.items()
    assert visitor.page.title().startswith(page)
    assert not visitor.page.get_by_test_id("stAlert").count()
    controls = visitor.page.evaluate(READ_CONTROLS)
    shown = {label: value for label, (_, value) in controls.items() if label in CONTROLS}
    assert shown and shown == {name: spelled(name, link[CONTROLS[name][0]]) for name in shown}
    if page in ("Explore", "Inside a round"):
        is_ours = page == "Explore" and link["learner"] == "adaptive"
        learners = {"adaptive" if is_ours else link["rounding"]} - {"fractional"}
    elif page in ("Compare", "Drift lab"):
        learners = set(link["learners"].split(","))
    else:
        return controls
    marks = {OWNERS[c]: np.column_stack(xy) for c, *xy in visitor.page.evaluate(READ_MARKS)}
    assert set(marks) == learners
    for name, places in marks.items():
        expected = result_of(name, *(link[each] for each in RUN_SETTINGS)).centers[name][
            int(link["round"]) - 1
        ]
        assert len(places) >= len(np.unique(expected, axis=0))
        np.testing.assert_allclose(places, expected[: len(places)], atol=1e-4)
    return controls


def eventually(visitor, wanted, trail):
    """The page has a few moments to come right, and must then still be right."""
    deadline, passes = time.monotonic() + PATIENCE / 1000, 0
    while passes < 2:
        try:
            controls, passes = check(visitor.settle(), wanted), passes + 1
        except AssertionError as error:
            assert time.monotonic() < deadline, f"{error}\nafter {trail}, at {visitor.page.url}"
            passes = 0
        visitor.page.wait_for_timeout(100)
    return controls


def take_step(visitor, dice, controls, trail):
    """Do one thing, and return what the link must then say."""
    page, link = read_link(visitor)
    move = dice.choices(["page", "setting", "round", "back", "reload"], [7, 8, 1, 3, 1])[0]
    if move == "back" and visitor.page.evaluate("navigation.canGoBack"):
        trail.append("Back")
        visitor.page.go_back()
        return {}
    if move == "reload":
        trail.append("reload")
        visitor.page.reload()
        return link
    if move == "round" and page in ("Explore", "Compare", "Drift lab"):
        trail.append("Forward")
        visitor.press("Forward")
        return {"round": str(int(link["round"]) + 1)}
    if move == "setting":
        folded = visitor.page.locator("details:not([open])", has_text="The paper's learner")
        for panel in folded.locator("summary", has_text=re.compile("The paper's learner$")).all():
            panel.click()
            controls = eventually(visitor, {}, trail)
        label, value = dice.choice(
            [
                (label, value)
                for label in sorted(controls.keys() & CONTROLS.keys())
                for value in CONTROLS[label][2]
                if value != link[CONTROLS[label][0]]
            ]
        )
        trail.append(f"{label} = {value}")
        if controls[label][0] == "number":
            visitor.type(re.compile(f"^{label}(, of .*)?$"), value)
        elif controls[label][0] == "text":
            visitor.choose(label, spelled(label, value))
        else:
            group = visitor.page.get_by_role("radiogroup", name=label, exact=True)
            group.get_by_text(spelled(label, value), exact=True).click()
        return {CONTROLS[label][0]: value}
    carried = dict(parse_qsl(urlsplit(visitor.page.url).query))
    favoured = list(PAGES)[:4]  # they share most controls
    # Study has no run of its own to compare with the link, and test_study.py walks through it.
    trail.append(dice.choice([name for name in [*PAGES, *favoured] if name not in (page, "Study")]))
    visitor.page.locator(".st-key-pages").get_by_role("link", name=trail[-1]).click()
    if trail[-1] == "Drift lab" and carried.pop("workload", None) not in PRESETS:
        carried.pop("round", None)  # it shows a preset instead
    return carried | {"page": trail[-1]}


@pytest.mark.long
@pytest.mark.parametrize("seed", range(int(os.environ.get("WALKS", 1))))
def test_controls_link_and_picture_agree_after_every_step(visit, seed):
    visitor, dice, trail = visit("?workload=oscillating&k=3"), random.Random(seed), []
    wanted = {}
    for _ in range(36):
        wanted = take_step(visitor, dice, eventually(visitor, wanted, trail), trail)
    assert eventually(visitor, wanted, trail)


@pytest.mark.long
def test_from_the_front_page_to_inside_a_round(visit):
    visitor = visit()
    with visitor.redrawing():
        visitor.press("Inside a round")
    controls = eventually(visitor, {"page": "Inside a round"}, [])
    k = int(controls[K][1])
    visitor.page.get_by_role("button", name="Increment").first.click()
    assert eventually(visitor, {"k": str(k + 1)}, [])
