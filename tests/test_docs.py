"""The examples in the manual and the docstrings run, and what the manual points to exists."""

import doctest
import importlib
import re
import shlex
from pathlib import Path

import pytest

import learnmedian
from learnmedian.cli import main
from learnmedian.core.options import OPTIONS
from learnmedian.learners.catalog import LEARNERS
from learnmedian.lessons.catalog import LESSONS
from learnmedian.site.pages import all_pages
from learnmedian.tables.sample import sample_orders
from learnmedian.workloads.catalog import WORKLOADS
from learnmedian.workloads.scenarios.effects import KINDS

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
MANUAL = "".join(PAGES.values())


def blocks(language):
    return [
        block
        for text in PAGES.values()
        for block in re.findall(f"```{language}\n(.*?)```", text, re.S)
    ]


ASSIGNMENT = next(code for code in blocks("python") if "class Mine" in code)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, short_search):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_bytes(sample_orders())
    (tmp_path / "scenario.json").write_text(blocks("json")[0])
    (tmp_path / "mine.py").write_text(ASSIGNMENT)


@pytest.mark.parametrize(
    "code",
    [
        pytest.param(
            code, marks=[pytest.mark.long] if "study(" in code or "stress(" in code else []
        )
        for code in blocks("python")
        if code != ASSIGNMENT
    ],
    ids=lambda code: code.split("\n\n")[1][:30],
)
def test_python_examples(code, capsys):
    exec(code, {})
    assert "assert" in code or capsys.readouterr().out


@pytest.mark.parametrize(
    "line",
    [
        pytest.param(line, marks=[pytest.mark.long] if re.search("study|stress", line) else [])
        for line in dict.fromkeys(re.findall(r"^learnmedian .*", "".join(blocks("bash")), re.M))
    ],
)
def test_commands(line, monkeypatch, capsys):
    # A site gets only its last page, since tests/browser/test_site.py builds a whole one.
    monkeypatch.setattr("learnmedian.site.build.all_pages", lambda added: all_pages(added)[-1:])
    command, *words = shlex.split(line)[1:]
    shorter = {"study": ["--seeds=1", "--jobs=1"], "stress": ["--jobs=1"]}.get(command, [])
    if command == "study" and "rounds=" not in line:
        shorter.append("--set=rounds=8")
    assert main([command, *words, *shorter]) == 0
    shown = re.search(f"{re.escape(line)}\n```\n\n```output\n(.*?)```", MANUAL, re.S)
    assert not shown or shown[1] in capsys.readouterr().out


@pytest.mark.parametrize("name", [name for name in learnmedian.__all__ if name != "Workload"])
def test_docstrings(name):
    scope = {each: getattr(learnmedian, each) for each in learnmedian.__all__}
    example = doctest.DocTestParser().get_doctest(scope[name].__doc__, scope, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_functions_exist(page):
    for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = (page.parent / target).resolve() if target else page
        titles = re.findall("^#+ (.*)", PAGES.get(path, ""), re.M)
        assert path.exists()
        assert not heading or heading in [
            re.sub("[',]", "", title.lower()).replace(" ", "-") for title in titles
        ]
    if page.name in ("algorithm.md", "architecture.md"):
        for path in re.findall(r"`((?:\w+/)+[\w-]+\.(?:py|js))\b", PAGES[page]):
            assert (ROOT / "learnmedian" / path).exists() or (ROOT / path).exists(), path
    for module, name in re.findall(r"`([\w/]+)\.py: (\w+)`", PAGES[page]):
        assert hasattr(importlib.import_module("learnmedian." + module.replace("/", ".")), name)


def test_everything_in_a_table_is_documented():
    assert not [
        name for name in (*WORKLOADS, *LEARNERS, *KINDS, *OPTIONS) if f"`{name}`" not in MANUAL
    ]
    assert not [name for name in LESSONS if f"?lesson={name})" not in MANUAL]


def test_what_the_assignment_says_of_its_learner():
    exec(ASSIGNMENT, scope := {})
    learners = [("mine", scope["Mine"]), "deterministic", "previous"]
    orbit, seasons = (
        {name: ratio[-1] for name, ratio in learnmedian.run(workload, 3, learners).ratio.items()}
        for workload in map(learnmedian.make_workload, ("orbit", "seasons"))
    )
    assert orbit["mine"] < orbit["deterministic"] / 2 and seasons["mine"] > seasons["previous"]


def test_a_hosted_copy_installs_what_every_listed_format_needs():
    assert (ROOT / "requirements.txt").read_text().split() == [".[geo]"]
