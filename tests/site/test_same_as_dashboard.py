"""The site and the dashboard show the same figures and the same words."""

import html
import json
import re
from itertools import product

import pytest

from learnmedian.display.markup import equations, to_html
from learnmedian.lessons.catalog import LESSONS
from learnmedian.site.pages import all_pages
from tests.dashboard.visiting import players, shows_picture, tool_of, visit

PAGES = {tuple(page.address.values()): page for page in all_pages({})}
STATES = [
    pytest.param(name, chosen, marks=[pytest.mark.long] if number or place >= 10 else [])
    for place, (name, lesson) in enumerate(LESSONS.items())
    for number, chosen in enumerate(product(*lesson.controls.values()))
]


def view_of(page, chosen):
    draw, *arguments = page.task(*chosen)
    return draw(*arguments)


def words(markup):
    return "".join(html.unescape(re.sub(r"<[^>]+>", "", markup)).replace("\u2060", "").split())


def assert_same(app, page, view, but=()):
    """Every paragraph and caption of the dashboard's page is on the site's, under the same reel."""
    assert shows_picture(app) and players(app)[0].proto.bytes.startswith(view.reel)
    site = words("".join([page.body, *view.slots.values()]))
    texts = [
        each.value for kind in ("subheader", "markdown", "caption") for each in app.main.get(kind)
    ]
    assert len(texts) > 1
    for text in texts:
        if not text.startswith(("Compiling", *but)):
            assert words(to_html(text)).removesuffix(":") in site, text


@pytest.mark.parametrize(("name", "chosen"), STATES)
def test_every_state_of_every_lesson(name, chosen):
    page = PAGES[name,]
    link = {choice.name: value for choice, value in zip(page.choices, chosen, strict=True)}
    app, view = visit("Lessons", lesson=name, **link), view_of(page, chosen)
    assert_same(app, page, view)
    assert tool_of(app) == json.loads(json.dumps(view.tool))
    predictions = [each.proto.body for each in app.main.get("html") if "lm-if" in each.proto.body]
    assert all(each in page.body for each in predictions if each.startswith("<p>"))


@pytest.mark.parametrize("chosen", [("2", "paper", "randomized"), ("4", "adaptive", "fractional")])
def test_the_front_page(chosen):
    link = dict(zip(("k", "learner", "rounding"), chosen, strict=True))
    assert_same(visit(workload="crowds", **link), PAGES[()], view_of(PAGES[()], chosen))


@pytest.mark.parametrize(
    "rounding", ["randomized", pytest.param("fractional", marks=pytest.mark.long)]
)
def test_each_stage_of_a_round(rounding):
    page = PAGES["inside",]
    for stage in page.choices[-1].options:
        app = visit("Inside a round", workload="vans", rounding=rounding, round=27, stage=stage)
        view = view_of(page, (rounding, "27", stage))
        assert_same(app, page, view)
        lines = re.search(r"aligned\}(.*)\\end", app.latex[0].value, re.S)[1].split(r" \\[4pt] ")
        assert f'tabindex="0">{equations(lines)}' in view.slots["beside"]


def test_an_experiment_of_the_paper():
    page, app = PAGES["Oscillating",], visit("Paper", experiment="Oscillating", case="k = 3")
    view = view_of(page, ["k = 3"])
    assert_same(app, page, view, but=["These are stored"])
    assert f"<td>{app.table[0].value['ours'].iloc[0]:.3f}</td>" in view.slots["below"]
