"""A seeded walk over every page, of the things that people do second.

It empties, deletes, undoes, reloads and goes back. After each action the page must have no fault,
and must show the numbers that a fresh load of its address shows. $WALKS asks for more walks.
"""

import os
import random
import re
import time
from functools import partial

import pytest

from learnmedian.workloads.scenarios.editing import set_rounds
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.schema import to_link
from tests.browser.driving import IS_DRAWN, PATIENCE
from tests.browser.uploading import upload
from tests.planning.orders import orders

OWN = f"workload=scenario&scenario={to_link(set_rounds(PRESETS['orbit'][1], 24))}"
TABLE = orders()[:400].to_csv(index=False)
# What is drawn or written, but for times taken, and for remarks on the visitor's last action.
READ_NUMBERS = """() => {
  const main = document.querySelector('[data-testid=stMain]');
  const parts = '.lm-player, .st-key-answer, .st-key-verdict, [data-testid=stProgress]';
  const texts = [...main.querySelectorAll(parts)].filter(each => !each.closest('.st-key-preview'))
    .map(each => each.classList.contains('lm-player') ?
      [...each.querySelectorAll('.lm-scores, .lm-title, .lm-caption')]
        .filter(part => part.checkVisibility()).map(part => part.textContent) + each.dataset.value
    : each.textContent);
  const cards = [...main.querySelectorAll('*')].filter(each => each.shadowRoot)
    .flatMap(each => [...each.shadowRoot.querySelectorAll('td')].map(cell => cell.textContent));
  const centers = [...main.querySelectorAll('.lm-plot')].flatMap(plot => plot._fullData ?? [])
    .filter(trace => trace.uid.startsWith('centers')).map(({ x, y }) => `${[...x]} ${[...y]}`);
  const errors = [...main.querySelectorAll('[data-testid=stAlertContentError]')];
  return [...texts, ...cards, ...centers, ...errors.map(each => each.textContent)];
}"""


def typing(label, value):
    def act(visitor):
        name = re.compile(f"^{label}(, of .*)?$")
        if visitor.page.get_by_role("spinbutton", name=name).count():  # not while a list is empty
            visitor.type(name, value)

    return act


def pressing(*names):
    """Press each of these in turn that is on the page and enabled."""

    def act(visitor):
        page = visitor.page
        for name in names:
            found = page.get_by_role("button", name=name, exact=True, disabled=False)
            found = found.or_(page.get_by_role("radio", name=name, exact=True))
            if found.locator("visible=true").count():
                found.locator("visible=true").first.click()
                rest(visitor)

    return act


def emptying(label):
    def act(visitor):
        box = visitor.page.get_by_test_id("stMultiSelect").filter(has_text=label)
        for clear in box.get_by_role("button", name="Clear all").locator("visible=true").all():
            clear.click()

    return act


def slide(visitor):
    for slider in visitor.page.locator(".lm-player input[type=range]:visible").all()[:1]:
        slider.fill(str(int(slider.get_attribute("max")) // 3))


def delete_a_cluster(visitor):
    for cluster in visitor.page.get_by_role("button", name=re.compile("^Cluster")).all()[:1]:
        cluster.press("Delete")


def change_reading(action, visitor):
    if not visitor.page.get_by_role("combobox", name=re.compile("Weight$")).count():
        visitor.page.get_by_text("Change, or add a file", exact=True).click()
        rest(visitor)
    action(visitor)


def load_table(visitor):
    if "upload=" not in visitor.page.url or visitor.page.get_by_text("no longer here").count():
        upload(visitor, "orders.csv", TABLE, "Your table")


def stop_a_larger_study(visitor):
    visitor.type("Seeds", 20)
    visitor.press("Stop")


K = "k, the number of centers"
# For each page, the link at which its walk starts, and its actions.
WALKS = {
    "Explore": (
        "?workload=vans",
        {"k": typing(K, 2), "empty seed": typing("Seed", ""), "slide": slide},
    ),
    "Inside a round": (
        "Inside_a_round?workload=vans&rounding=randomized&stage=round&round=18",
        {"round": typing("Round", 16), "k": typing(K, 2), "slide": slide},
    ),
    "Compare": (
        f"Compare?{OWN}&learners=deterministic,leader",
        {"empty": emptying("Learners"), "seeds": typing("Seeds to average", 2), "slide": slide},
    ),
    "Drift lab": (
        f"Drift_lab?{OWN}&learners=deterministic",
        {"delete": delete_a_cluster, "undo": pressing("Undo"), "slide": slide},
    ),
    "Study": (
        f"Study?{OWN}&workloads=scenario,orbit&learners=adaptive,leader&seeds=1",
        {"stop": stop_a_larger_study, "moved": pressing("on")},
    ),
    "Your data": (
        "Your_data",
        {
            "load": load_table,
            "weight": partial(change_reading, lambda each: each.choose("Weight", "none")),
            "empty": partial(change_reading, emptying("Coordinates")),
            "remove": pressing("Remove it"),
        },
    ),
    "Paper": (
        "Paper",
        {"experiment": lambda each: each.page.get_by_text("Oscillating", exact=True).first.click()},
    ),
    "Lessons": ("Lessons?lesson=phases", {"slide": slide, "next": pressing("Next")}),
}


def rest(visitor):
    """Wait until the address and the numbers have stopped changing, and return the numbers."""
    page, deadline, seen = visitor.page, time.monotonic() + PATIENCE / 1000, []
    while len(seen) < 4 or seen[-4:] != [seen[-1]] * 4:
        assert time.monotonic() < deadline
        page.wait_for_timeout(150)
        page.wait_for_function(
            f"""{IS_DRAWN}
            && document.querySelector('.lm-player, [data-testid=stAlert], .st-key-verdict')"""
        )
        seen.append((page.url, page.evaluate(READ_NUMBERS)))
    return seen[-1][1]


def numbers_of(visitor):
    """The numbers on the page. A table of one's own is never in a link, so it is loaded again."""
    rest(visitor)
    if visitor.page.get_by_text("no longer here").count():
        load_table(visitor)
        visitor.page.get_by_text("no longer here").wait_for(state="detached")
    return rest(visitor)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(int(os.environ.get("WALKS", 1))))
@pytest.mark.parametrize("name", WALKS)
def test_the_screen_equals_a_fresh_load_of_its_address(visit, name, seed):
    (start, actions), dice = WALKS[name], random.Random(f"{name} {seed}")
    visitor, fresh, trail = visit(start), visit(None), []
    checked = {}  # by address, what a fresh load has shown
    steps = dice.sample(list(actions), len(actions))
    for each in ("back", "reload"):
        steps.insert(dice.randint(1, len(steps)), each)
    for step in steps:
        trail.append(step)
        visitor.page.bring_to_front()
        if step == "reload":
            visitor.page.reload()
        elif step != "back":
            actions[step](visitor)
        elif visitor.page.evaluate("navigation.canGoBack"):
            visitor.page.go_back()
        shown = numbers_of(visitor)
        assert shown and not visitor.faults, trail
        assert "internal error" not in visitor.page.inner_text("body"), trail
        if checked.get(visitor.page.url) == shown:
            continue
        fresh.page.bring_to_front()
        fresh.page.goto(visitor.page.url)
        deadline = time.monotonic() + PATIENCE / 1000  # the lab's scores come after its centers
        while shown != (loaded := numbers_of(fresh)) and time.monotonic() < deadline:
            shown = rest(visitor)
        assert shown == loaded, f"after {trail}, at {visitor.page.url}"
        checked[visitor.page.url] = loaded
