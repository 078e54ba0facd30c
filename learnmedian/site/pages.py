"""The site's pages: the address of each, its choices, and which view goes with which choices."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import distribution
from itertools import product
from typing import NamedTuple
from urllib.parse import urlencode

from learnmedian._version import __version__
from learnmedian.display.figures.inside import ROUNDED_STAGES, STAGE, STAGE_LABELS
from learnmedian.display.front_page import LEARNER, ROUNDING, learner_named
from learnmedian.evaluation.batch import Task
from learnmedian.evaluation.reproduction.experiments import ABOUT, EXPERIMENTS, FAMILIES
from learnmedian.evaluation.round_detail import telling_round
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import label_of
from learnmedian.lessons import CHOICES, POSITION, catalog, glossary
from learnmedian.site import views
from learnmedian.site.templating import macros
from learnmedian.workloads.scenarios.presets import PRESETS

MOST_K = 6
"""The front page offers each k up to this."""

_html = macros("pages")
_THEOREMS = _html.folded(glossary.THEOREMS_TITLE, glossary.THEOREMS)


class Choice(NamedTuple):
    """A control, whose `name` is its query parameter. `options` has a label for each value."""

    name: str
    label: str
    options: Mapping[str, str]
    default: str

    @classmethod
    def of(cls, name: str, label: str, values: Sequence[object], default: object = "") -> "Choice":
        """A choice among values that are their own labels. The first is the usual `default`."""
        return cls(name, label, {str(v): str(v) for v in values}, str(default or values[0]))


_SHOWN = {views.SIDE_BY_SIDE: "side by side"}
_SHOWN |= {name: label_of(name) for name in ("deterministic", "adaptive")}
_REPLAYED = [Choice("learner", "Learner", _SHOWN, views.SIDE_BY_SIDE)]


@dataclass(frozen=True)
class Page:
    """A page of the site.

    Attributes:
        address: the query parameters that name it.
        section: the link in the site's header that leads to it and to its like.
        group: the heading under which the section's contents list it, or "" for no contents.
        body: its HTML, with empty slots for the view to fill.
        task: takes a value of each choice, and returns a function of `views` and its arguments.
            It is `None` if the page has no figure.
        position: the query parameter for its slider, unless the reel keeps that in `round`.
    """

    address: dict[str, str]
    title: str
    section: str
    body: str
    choices: Sequence[Choice] = ()
    task: Callable[..., Task] | None = None
    group: str = ""
    position: str = ""

    @property
    def href(self) -> str:
        """A relative link to it."""
        return f"?{urlencode(self.address)}"

    def tasks(self) -> list[Task]:
        """The task for each combination of the choices, with the last choice changing fastest."""
        if self.task is None:
            return []
        return [self.task(*values) for values in product(*(c.options for c in self.choices))]


def all_pages(added: Mapping[str, Run]) -> list[Page]:
    """Every page, with the front page first. `added` has the lecturer's own runs, by name."""
    about = Page(
        {"page": "about"},
        "The full dashboard, and credits",
        "About",
        _html.about(_licences(), __version__),
    )
    return [
        _front(),
        *(_lesson(name, part) for part, lessons in catalog.PARTS.items() for name in lessons),
        _inside(),
        *(_added(name, run) for name, run in added.items()),
        *map(_preset, PRESETS),
        *map(_experiments, FAMILIES),
        about,
    ]


def _front() -> Page:
    def task(k: str, learner: str, rounding: str) -> Task:
        return views.front, int(k), learner_named(learner, rounding)

    choices = [
        Choice.of("k", "k", range(1, MOST_K + 1), views.OPENING.k),
        Choice.of(LEARNER.name, "Learner", LEARNER.choices, LEARNER.default),
        Choice.of(ROUNDING.name, "Rounding", ROUNDING.choices, ROUNDING.default),
    ]
    return Page({}, "Online k-median", "Start", _html.front(choices, _THEOREMS), choices, task)


def _lesson(name: str, part: str) -> Page:
    lesson = catalog.LESSONS[name]
    controls = zip(CHOICES, lesson.controls.items(), strict=False)
    choices = [
        Choice.of(setting, label, values, lesson.opening(label))
        for setting, (label, values) in controls
    ]
    body = _html.lesson(name, lesson, catalog, choices, _THEOREMS)

    def task(*chosen: str) -> Task:
        return views.lesson, name, *chosen

    title = catalog.title_of(name)
    return Page({"lesson": name}, title, "Lessons", body, choices, task, part, POSITION)


def _inside() -> Page:
    def task(rounding: str, t: str, stage: str) -> Task:
        return (
            views.inside,
            int(t),
            stage,
            rounding if stage in ROUNDED_STAGES else ROUNDING.default,
        )

    workload, k = views.INSIDE_RUN.make_workload(), views.INSIDE_RUN.k
    usual = telling_round(workload, workload.problem(k))
    choices = [
        Choice.of(ROUNDING.name, "Rounding", ROUNDING.choices, ROUNDING.default),
        Choice.of("round", "Round", range(1, len(workload.rounds)), usual),
        Choice(STAGE.name, "Stage", STAGE_LABELS, STAGE.default),
    ]
    body, title = _html.inside(choices, k, _THEOREMS), "Inside a round"
    return Page(views.INSIDE, title, title, body, choices, task, position=POSITION)


def _preset(name: str) -> Page:
    summary, scenario = PRESETS[name]
    return _replay(
        {"replay": name}, scenario["name"], summary, (views.preset, name), "Kinds of drift"
    )


def _added(name: str, run: Run) -> Page:
    summary = f"Added to this site, with k = {run.k}."
    return _replay({"added": name}, name, summary, (views.replay, run), "This class")


def _replay(query: dict[str, str], title: str, summary: str, view: Task, group: str) -> Page:
    """A page under Drift. `view` is its task, but for the last argument, which is the learner."""
    body = _html.replay(title, summary, _REPLAYED)
    return Page(query, title, "Drift", body, _REPLAYED, lambda learner: (*view, learner), group)


def _experiments(family: str) -> Page:
    names = {each.label: each.name for each in EXPERIMENTS if each.family == family}
    choices = [Choice.of("case", "Case", list(names))]
    body = _html.experiments(family, FAMILIES[family], choices, ABOUT, _THEOREMS)

    def task(case: str) -> Task:
        return views.experiment, names[case]

    return Page({"experiment": family}, family, "Paper", body, choices, task, "Experiments")


def _licences() -> dict[str, str]:
    """The licence of each package whose code is in the site, as that package was installed with."""
    texts = {}
    for name in ("learnmedian", "plotly"):
        package = distribution(name)
        paths = package.metadata.get_all("License-File") or ()
        texts[name] = "\n".join(package.read_text(f"licenses/{path}") or "" for path in paths)
    return texts
