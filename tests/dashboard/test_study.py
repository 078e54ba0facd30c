import json
import re
import shlex
from html import unescape
from urllib.parse import parse_qsl

import pytest

from learnmedian import make_workload, run, study
from learnmedian.cli import main
from learnmedian.dashboard.views.study import running
from learnmedian.workloads.scenarios.editing import set_rounds
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.schema import from_link, to_link, write_scenario
from tests.dashboard.visiting import checked, components, reel_of, traces_of, visit, words_of

SHORT = to_link(set_rounds(PRESETS["sudden-jump"][1], 16))
TWO = ["deterministic", "previous"]
SMALL = {"learners": ",".join(TWO), "seeds": 3, "workload": "scenario", "scenario": SHORT}


def card_of(app):
    return json.loads(components(app, "learnmedian_card")[0].proto.json)


@pytest.mark.parametrize("on", ["scenario", "orbit"])
def test_a_cell_has_the_means_of_the_runs_that_it_opens(on, tmp_path):
    speeds = "1, 2" if on == "scenario" else "10, 20"
    link = {"view": "diagram", "on": on, "across_values": speeds, "down_values": "1, 30"}
    app = visit("Study", **SMALL, **link, k=2, move_cost=0.5, switches=2)  # which Study ignores
    address, ratio = re.findall(r'href="Compare\?(.*?)".*?<b>(.*?)</b>', card_of(app))[-2]
    compare = visit("Compare", **dict(parse_qsl(unescape(address))))
    mean = float(compare.table[0].value["final ratio"].iloc[0].split()[0])
    (file := tmp_path / "short.json").write_text(write_scenario(from_link(SHORT)))
    name = "orbit" if on == "orbit" else file
    settings = {"step_size": 30, "move_cost": 0.5, "rounds": 8}
    expected = study(name, 2, TWO, seeds=3, jobs=1, **settings).summary().ratio[0]
    assert mean == pytest.approx(expected, abs=5e-4) and float(ratio) == round(expected, 2)
    assert "<b>" in traces_of(app, "winners")[0]["text"][1][1]


def test_a_table_that_is_not_read_leads_to_your_data():
    app = visit("Study", workloads="table", learners="previous", seeds=1, k=1)
    assert "No table has been loaded" in app.warning[0].value


def test_it_goes_on_from_slice_to_slice(monkeypatch):
    monkeypatch.setattr(running, "_SLICE", 0)
    app = visit("Study", **SMALL, workloads="scenario")
    assert "of 3" in card_of(app) and "So far" not in words_of(app)


def test_a_large_study_is_refused_with_its_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    app = visit("Study", workloads="uniform-square,hypersphere,small-drifts", seeds=20)
    assert "too large for the page" in app.warning[0].value and not components(
        app, "learnmedian_card"
    )
    words = shlex.split(app.code[0].value)
    assert "--seeds=20" in words
    assert main([*words[1:], "--seeds=1", "--jobs=1", "--set=rounds=101"]) == 0
    assert "small-drifts" in capsys.readouterr().out


@pytest.mark.parametrize("values", ["fast", "0", "1,2,3,4,5,6,7,8,9,10,11,12,13"])
def test_bad_values_name_their_control(values):
    app = visit("Study", view="diagram", across_values=values)
    assert app.error[0].value.startswith("Values across")


@pytest.mark.long
def test_the_search_waits_to_be_asked_and_leads_to_the_lab(short_search):
    app = visit("Study", view="hardest", learners="leader,frozen", follow="frozen")
    assert not components(app, "learnmedian_card")
    checked(app.button[0].click().run())
    assert "frozen loses" in " ".join(each.value for each in app.markdown)
    again = visit("Study", **app.query_params)
    assert [each.value for each in again.markdown] == [each.value for each in app.markdown]
    (link,) = (each.proto for each in app.get("page_link") if "Watch" in each.proto.label)
    lab = visit("Drift lab", **dict(parse_qsl(link.query_string)))
    assert "frozen" in words_of(lab) and not lab.warning


def test_compare_gives_means_in_its_bold_line_too():
    # With k = 15, rounds are joined, and a seed decides how many are left.
    app = visit(
        "Compare", workload="hand-over", rounds=20, k=15, seeds=4, learners="frozen,previous"
    )
    runs = [run(make_workload("hand-over", seed=s, rounds=20), 15, ["frozen"]) for s in range(4)]
    assert len({each.length for each in runs}) > 1
    mean = sum(each.ratio["frozen"][-1] for each in runs) / 4
    assert f"mean of 4 seeds: frozen {mean:.2f}" in reel_of(app)["frames"]["captions"][-1]
    assert app.table[0].value["final ratio"].iloc[0].startswith(f"{mean:.3f}")


def test_dated_rounds_have_dates_on_their_axis():
    app = visit("Compare", workload="birds", days=30, learners="previous")
    axis = json.loads(reel_of(app)["columns"][1]["panels"][0]["figure"])["layout"]["xaxis"]
    labels = make_workload("birds", days=30).labels
    assert axis["ticktext"] == [labels[t] for t in axis["tickvals"]] and len(axis["tickvals"]) == 4


def test_the_lab_opens_a_preset_at_another_speed():
    assert reel_of(visit("Drift lab", workload="orbit", rounds=20))["frames"]["values"][-1] == 20
