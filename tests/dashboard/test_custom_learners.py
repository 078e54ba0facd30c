"""Users' own learners in the pages."""

import json
import shlex
import sys

import pytest

from learnmedian import make_workload, run
from learnmedian.cli import main
from learnmedian.dashboard.state.settings import custom_learners
from learnmedian.display.figures.style import look_of
from learnmedian.learners.catalog import LEARNERS
from tests import custom_learner
from tests.dashboard.visiting import reel_of, shows_picture, visit

SHORT = {"workload": "oscillating", "rounds": 12}


@pytest.fixture
def plugged(monkeypatch):
    addresses = (
        f"{custom_learner.__file__}:Mine",
        "tests.custom_learner:Last",
        "tests.custom_learner:Fussy",
    )
    monkeypatch.setattr(sys, "argv", ["app.py", *(f"--learner={each}" for each in addresses)])
    custom_learners.clear()
    yield
    custom_learners.clear()


def colours(app):
    chart = json.loads(reel_of(app)["columns"][1]["panels"][0]["figure"])
    curves = [each for each in chart["data"] if each.get("uid", "").startswith("learner")]
    return {each["name"]: each["line"]["color"] for each in curves}


@pytest.mark.long
@pytest.mark.parametrize("page", ["Compare", "Drift lab"])
def test_each_is_there_from_the_start_and_keeps_a_colour_of_its_own(page, plugged):
    everyone = colours(visit(page, **SHORT))
    own = {everyone[name] for name in ("Mine", "Last", "Fussy")}
    assert len(own - {look_of(name).colour for name in LEARNERS}) == 3
    assert colours(visit(page, **SHORT, learners="Last")) == {"Last": everyone["Last"]}


def test_the_code_on_the_page_repeats_the_run(plugged, capsys):
    app = visit("Compare", **SHORT, learners="Mine,leader,Last", seeds=2, sweep="step-size")
    assert not app.code  # until its panel is opened
    app.session_state["downloads"] = True
    app.run()
    learners = [("Mine", custom_learner.Mine), "leader", ("Last", custom_learner.Last)]
    final = run(make_workload("oscillating", rounds=12), 2, learners).to_frame()
    scope = {}
    exec(app.code[-4].value, scope)
    assert shows_picture(app) and scope["result"].to_frame().equals(final)
    capsys.readouterr()
    assert main([*shlex.split(app.code[-3].value)[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["ratio"]["Last"] == final.ratio.iloc[-1]


def test_a_failure_is_shown_as_the_learners_even_in_a_sweep(plugged):
    app = visit("Compare", **SHORT, learners="Fussy", sweep="k")
    assert "'Fussy' failed in round 0" in app.error[0].value.replace("\\", "")


def test_a_link_cannot_name_code(tmp_path):
    (code := tmp_path / "mine.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    app = visit("Compare", **SHORT, learners=f"{code}:Mine", learner=f"{code}:Mine")
    assert "start the dashboard with" in app.warning[0].value and not (tmp_path / "ran").exists()


def test_a_study_on_the_page_loses_only_the_cells_of_a_learner_that_dies(tmp_path, monkeypatch):
    (file := tmp_path / "mine.py").write_text(
        "import os\nclass Dies:\n    def partial_fit(self, X):\n        os._exit(1)"
    )
    monkeypatch.setattr(sys, "argv", ["app.py", f"--learner={file}:Dies"])
    custom_learners.clear()
    app = visit("Study", workloads="oscillating", learners="Dies,frozen", seeds=1)
    custom_learners.clear()
    assert "ended its process" in app.warning[0].value
    assert any("frozen is best" in each.value for each in app.markdown)
