"""Draws every view of the site, and puts the index together."""

import json
from collections.abc import Callable, Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

from joblib import cpu_count

from learnmedian.core.base import Progress, quiet
from learnmedian.core.options import OPTIONS
from learnmedian.display.player.embedding import bundle, compressed, stylesheet
from learnmedian.display.player.reel import with_extras
from learnmedian.evaluation.batch import Task, run_many
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.warmup import warm_up
from learnmedian.lessons import STYLES
from learnmedian.lessons.catalog import MOVED
from learnmedian.lessons.glossary import GLOSSARY_TEXT
from learnmedian.site import views
from learnmedian.site.folder import FILES, Script, Site
from learnmedian.site.pages import Page, all_pages
from learnmedian.site.templating import macros

ASSETS = Path(__file__).resolve().parent / "assets"
_MOST_JOBS = 4  # more would take longer to start than they save
_DASHBOARD_ONLY = ("workload", "scenario", "k", "seed", "chart", "mass", *OPTIONS)


def build_site(added: Mapping[str, Run], progress: Progress = quiet) -> Site:
    """The whole site. `added` has runs to show as further replays, by their names."""
    warm_up()  # once here, and not once in each process
    pages = all_pages(added)
    tasks = list(dict.fromkeys(task for page in pages for task in page.tasks()))
    # A lecturer's own run stays in this process, since it may hold a large table.
    scripts = {task: _view_script(*task) for task in tasks if task[0] is views.replay}
    drawn = run_many(
        _view_script,
        {task: [task] for task in tasks if task not in scripts},
        jobs=min(cpu_count(), _MOST_JOBS),
        progress=lambda _, share: progress("Drawing the figures", share),
    )
    scripts |= {task: script for task, (script,) in drawn.items()}
    plotly = Script("plotly", (files("plotly") / "package_data" / "plotly.min.js").read_bytes())
    contents = {
        "folder": FILES,
        "plotly": plotly.name,
        "dashboardOnly": _DASHBOARD_ONLY,
        "moved": {" ".join(old): new for old, new in MOVED.items()},
        "pages": [_describe(page, scripts) for page in pages],
    }
    styles = [stylesheet("standalone.css", "player.css", "tools.css")]
    styles += [path.read_text(encoding="utf-8") for path in (STYLES, ASSETS / "site.css")]
    index = macros("index").index(
        pages=pages,
        glossary=GLOSSARY_TEXT,
        styles="".join(styles),
        presenting=stylesheet("presenting.css"),
        plotly=f"{FILES}/{plotly.name}",
        # With no "<" in it, no name can end the element that holds it.
        contents=json.dumps(contents, separators=(",", ":")).replace("<", r"\u003c"),
        script=bundle(ASSETS / "site.js"),
    )
    return Site(str(index), [plotly, *scripts.values()])


def _view_script(draw: Callable[..., views.View], *arguments: Any) -> Script:
    """A view as a script, since a page that is opened from disk may fetch nothing else."""
    view = draw(*arguments)
    data = with_extras(view.reel, subject=view.subject, slots=view.slots, tool=view.tool)
    code = f'document.currentScript.dataset.bytes = "{compressed(data)}";\n'
    return Script(draw.__name__, code.encode())


def _describe(page: Page, scripts: Mapping[Task, Script]) -> dict[str, object]:
    """What site.js is told of a page. `PageData` in types.d.ts has the fields' meanings."""
    return {
        "address": page.address,
        "title": page.title,
        "section": page.section,
        "body": page.body,
        "position": page.position,
        "choices": [
            {"name": each.name, "values": list(each.options), "default": each.default}
            for each in page.choices
        ],
        "views": [scripts[task].name for task in page.tasks()],
    }
