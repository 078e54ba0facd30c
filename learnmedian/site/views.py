"""The site's views. Each comes from the same figures and words as the dashboard's page."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import urlencode

from learnmedian.display.figures.experiments import experiment_reel
from learnmedian.display.figures.inside import STAGES, heading
from learnmedian.display.figures.inside.scene import Scene
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.reels import compare_reel, explore_reel
from learnmedian.display.front_page import (
    EXAMPLE,
    INSIDE_EXAMPLE,
    headline,
    one_sentence,
    rivals_of,
)
from learnmedian.evaluation.reproduction.experiments import EXPERIMENTS
from learnmedian.evaluation.reproduction.results import result_notes, result_table, stored_results
from learnmedian.evaluation.round_detail import open_round
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings
from learnmedian.evaluation.summary import small_print, title_of
from learnmedian.learners.catalog import PAPER_LEARNERS, USUAL_LEARNERS
from learnmedian.lessons.catalog import LESSONS
from learnmedian.lessons.lesson import PageLink
from learnmedian.site.templating import macros
from learnmedian.workloads.catalog import WORKLOADS

OPENING = Settings(EXAMPLE, WORKLOADS[EXAMPLE].default_k)
INSIDE_RUN = Settings(INSIDE_EXAMPLE, WORKLOADS[INSIDE_EXAMPLE].default_k)
INSIDE = {"page": "inside"}
"""The address of Inside a round."""
SIDE_BY_SIDE = "all"
"""The choice of learner in a replay that shows all of them."""

_html = macros("views")


class View(NamedTuple):
    """A packed reel, and all else on its page that changes with the choices.

    Attributes:
        subject: what the figures are of, for the titles and names of saved files.
        slots: HTML for the page's elements, by their `data-slot`.
        tool: the data for a lesson's board, or for the ring that picks a formula.
    """

    reel: bytes
    subject: str
    slots: dict[str, str]
    tool: dict[str, Any] | None = None


def get_run(settings: Settings, learners: Sequence[str]) -> Run:
    """`Settings.run`, which each process does only once."""
    return _cached_run(settings, tuple(learners))


_cached_run = cache(Settings.run)


def front(k: int, learner: str) -> View:
    """The opening example, for the built-in learner of this name."""
    run = get_run(Settings(EXAMPLE, k), [*rivals_of(learner), learner])
    slots = {
        "heading": _html.text(headline(EXAMPLE, k)),
        "lead": _html.words(one_sentence(EXAMPLE, k, learner)),
        "below": _html.notes(run, small_print(run)),
    }
    return View(explore_reel(run, learner), title_of(run), slots)


def lesson(name: str, *choices: str) -> View:
    """A lesson's figure, at one choice of each of its controls."""
    shown = LESSONS[name].figure(get_run, *choices)
    href = _href(shown.link) if shown.link else ""
    slots = {
        "columns": _html.columns(shown.columns),
        "lead": _html.explained(shown.lead),
        "below": _html.under_lesson(shown, href),
    }
    return View(shown.reel, LESSONS[name].question, slots, shown.tool)


def inside(t: int, stage: str, learner: str) -> View:
    """One stage of round t of `INSIDE_RUN`, with a formula for each mark in its picture."""
    run = get_run(INSIDE_RUN, PAPER_LEARNERS)
    detail = open_round(run.workload, run.problem, t, run.seed)
    title, draw = STAGES[stage]
    shown = draw(Scene(run, detail, learner, Plane(run.workload)))
    marks = shown.marks
    usual = marks.ids.tolist().index(marks.usual) if marks else 0
    slots = {
        "heading": _html.text(heading(t)),
        "beside": _html.stage(title, shown, usual),
        "below": _html.notes(run, small_print(run)),
    }
    view = View(shown.reel, title_of(run), slots)
    if marks is None:
        return view
    identities = {"ids": marks.ids.tolist(), "among": f"{marks.noun} {t}"}
    return view._replace(tool=marks.tool(f"{t} {stage} {learner}", usual) | identities)


def preset(name: str, learner: str) -> View:
    """`replay` for a drift preset."""
    return replay(get_run(Settings(name, WORKLOADS[name].default_k), USUAL_LEARNERS), learner)


def replay(run: Run, learner: str) -> View:
    """A run with one of its learners close up, or with all of them for `SIDE_BY_SIDE`."""
    if learner == SIDE_BY_SIDE:
        reel = compare_reel(run, overlay=False)
    else:
        reel = explore_reel(run, learner)
    return View(reel, title_of(run), {"below": _html.notes(run, small_print(run))})


def experiment(name: str) -> View:
    """The stored result of the paper's experiment of this name."""
    chosen, results = next(each for each in EXPERIMENTS if each.name == name), stored_results()
    table = result_table(chosen, results).reset_index()
    cells = table.to_html(index=False, border=0, na_rep="", float_format="{:.3f}".format)
    below = _html.results(cells, result_notes(chosen, results[name]))
    return View(experiment_reel(chosen, results[name]), name, {"below": below})


def _href(link: PageLink) -> str:
    """A lesson's link into the dashboard, as a link within the site."""
    settings = dict(link.settings)
    assert (link.page, settings.pop("workload")) == ("Inside a round", INSIDE_EXAMPLE)
    return f"?{urlencode(INSIDE | settings)}"
