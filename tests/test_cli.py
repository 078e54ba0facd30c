import json
import os
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.cluster import MiniBatchKMeans

import learnmedian
from learnmedian import make_workload, run
from learnmedian.cli import main
from learnmedian.evaluation.reproduction.experiments import EXPERIMENTS
from learnmedian.learners.catalog import LEARNERS
from learnmedian.tables.sample import sample_orders
from learnmedian.workloads.catalog import WORKLOADS
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.schema import write_scenario
from tests import custom_learner
from tests.tables.making import LAT, LON, PLAIN


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_bytes(sample_orders())
    (tmp_path / "centers.csv").write_bytes(sample_orders())
    (tmp_path / "orbit.json").write_text(write_scenario(PRESETS["orbit"][1]))
    shutil.copy(custom_learner.__file__, tmp_path / "mine.py")
    (tmp_path / "broken.py").write_text("import numpy\nnumpy.nothing\n")
    (tmp_path / "bad.json").write_text('{"version": 1, "clusters": [{"x": "left"}]}')
    return tmp_path


def test_only_the_promised_names_and_no_dashboard_on_import():
    assert learnmedian.__all__ == [
        "OnlineKMedian",
        "Workload",
        "changes",
        "make_workload",
        "plan",
        "read_table",
        "replay",
        "run",
        "solve_kmedian",
        "stress",
        "study",
    ]
    code = "import sys, learnmedian.cli; print({'streamlit', 'plotly'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.long
def test_a_study_of_ones_own_learner_in_workers_prints_only_json():
    flags = "orbit --learner mine.py:Mine --vary step-size=1,10 --set rounds=8 --seeds 2 --jobs 2"
    code = "import sys; from learnmedian.cli import main; sys.exit(main())"
    printed = subprocess.check_output(
        [sys.executable, "-c", code, "study", *flags.split(), "--json"]
    )
    last = json.loads(printed)["runs"][-1]
    alone = run(make_workload("orbit", seed=1, rounds=8), 3, [("Mine", custom_learner.Mine)], 1)
    assert (last["learner"], last["step_size"], last["seed"]) == ("Mine", 10, 1)
    assert last["ratio"] == alone.ratio["Mine"][-1]


def test_one_version_is_given_everywhere(folder, capsys):
    version = learnmedian.__version__
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"{version}\n" and version == metadata.version("learnmedian")
    assert f"\nversion: {version}\n" in (Path(__file__).parents[1] / "CITATION.cff").read_text()
    assert main(["run", "orbit", "--set=rounds=6", "--out=run"]) == 0
    assert main(["study", "orbit", "--set=rounds=6", "--seeds=1", "--jobs=1", "--out=study"]) == 0
    assert main(["plan", "orders.csv", "-k1", "--every=1M", "--out=plan"]) == 0
    for name in ("run/replay.html", "study/report.html", "study/table.tex", "plan/report.html"):
        assert f"learnmedian {version}" in (folder / name).read_text(encoding="utf-8")
    manifest = json.loads((folder / "study/manifest.json").read_text())
    assert manifest["versions"]["learnmedian"] == version


def test_list(capsys):
    assert main(["list"]) == 0
    listed = {line.split()[0] for line in capsys.readouterr().out.splitlines() if line}
    assert listed >= {*WORKLOADS, *LEARNERS}


@pytest.mark.parametrize("source", ["orbit", "orbit.json"])
def test_json_is_the_librarys_result(source, capsys):
    assert main(["run", source, "-k", "2", "--seed", "4", "--json"]) == 0
    facts, result = (
        json.loads(capsys.readouterr().out),
        run(make_workload("orbit", seed=4), 2, seed=4),
    )
    assert facts["ratio"] == {"adaptive": result.ratio["adaptive"][-1]}
    assert (facts["rounds"], facts["sites"]) == (160, len(result.workload.sites))


@pytest.mark.parametrize(
    "flags", ["run oscillating --learner mine.py:Mine", "--learner mine:Mine run oscillating"]
)
def test_a_learner_of_ones_own(flags, capsys):
    assert main([*flags.split(), "--learner", "sklearn.cluster:MiniBatchKMeans", "--json"]) == 0
    printed = capsys.readouterr()
    learners = [
        ("Mine", custom_learner.Mine(2)),
        ("MiniBatchKMeans", MiniBatchKMeans(2, random_state=0)),
    ]
    expected = run(make_workload("oscillating"), 2, learners).ratio
    assert json.loads(printed.out)["ratio"] == {name: r[-1] for name, r in expected.items()}
    assert "Students print things." in printed.err


def test_a_module_is_not_hidden_by_the_folder_of_an_earlier_learner(folder, capsys):
    (folder / "other").mkdir()
    for file in ("other/first.py", "second_learner.py"):
        shutil.copy(custom_learner.__file__, file)
    (folder / "other" / "second_learner.py").write_text("")
    learners = ["--learner=other/first.py:Mine", "--learner=second_learner:Last"]
    assert main(["run", "oscillating", "--set=rounds=8", *learners, "--json"]) == 0
    assert list(json.loads(capsys.readouterr().out)["ratio"]) == ["Mine", "Last"]


def test_a_table_with_out(folder, capsys):
    assert (
        main(
            [
                "run",
                "orders.csv",
                "--every",
                "1W",
                "--learner",
                "fractional",
                "--learner",
                "leader",
                "--out",
                "out",
            ]
        )
        == 0
    )
    printed = capsys.readouterr()
    assert (
        "Coordinates: latitude, longitude (guessed)." in printed.err
        and "proved optimal" in printed.out
    )
    assert len(pd.read_csv(folder / "out/assignments.csv")) == 1440
    assert (folder / "out/replay.html").stat().st_size > 4_000_000


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run nothing", "neither a file nor a workload"),
        ("run birds -k 101", "from 1 to 100"),
        ("run birds -k many", "invalid int"),
        ("run birds --learner best", "invalid choice"),
        ("run birds --seed -1", "seed must"),
        ("run birds --every 1D", "for tables"),
        ("run birds --set k=2", "k is not known"),
        ("run stars --learner minibatch-kmeans", "averages coordinates"),
        ("run bad.json", "clusters[0].x"),
        ("run .", "Cannot open"),
        ("run orders.csv --weight longitude", "negative"),
        ("run orders.csv --out orbit.json", "Cannot make the folder"),
        ("run centers.csv --out .", "would overwrite"),
        ("run birds --learner none.py:Mine", "There is no file none.py"),
        ("run birds --learner no.module:Mine", "Cannot load no.module: ModuleNotFoundError"),
        ("run birds --learner mine.py:Yours", "has no Yours. Choose from Mine, Last"),
        ("run birds --learner mine.py:", "not the address of a learner"),
        ("run birds --learner broken.py:Mine", "(broken.py, line 2): AttributeError"),
        ("run birds --learner mine.py:leader", "another learner's"),
        ("run birds -k 4 --learner mine.py:Fussy", "'Fussy' failed in round 0 (mine.py, line"),
        ("--learner mine.py", "not the address of a learner"),
        ("--learner sklearn.cluster:KMeans", "no method partial_fit"),
        ("reproduce --jobs 0", "--jobs"),
    ],
)
def test_bad_input_exits_2_with_one_line(command, message, capsys):
    assert main(command.split()) == 2
    printed = capsys.readouterr()
    assert not printed.out and message in printed.err and printed.err.count("\n") == 1


@pytest.mark.long
def test_reproduce_quick(folder):
    assert main(["reproduce", "--quick", "--jobs", "2", "--out", "out"]) == 0
    assert set(pd.read_csv(folder / "out/summary.csv").experiment) == {
        each.name for each in EXPERIMENTS
    }
    assert (folder / "out/report.html").read_text().count('<div data-bytes="') == len(EXPERIMENTS)


@pytest.mark.long
@pytest.mark.parametrize(
    "setting",
    [
        {"PYTHONIOENCODING": "cp1252"},
        {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    ],
)
def test_a_name_that_the_terminal_cannot_spell_loses_nothing(setting, folder):
    text = sample_orders().decode().replace("latitude,longitude", "широта,долгота")
    (folder / "заказы.csv").write_text(text, encoding="utf-8")
    command = "run заказы.csv --coordinates широта,долгота --every 1M --out out"
    printed = subprocess.check_output(
        [Path(sys.executable).with_name("learnmedian"), *command.split()], env=os.environ | setting
    )
    assert b"Best fixed centers" in printed and "широта" in printed.decode("unicode_escape")
    assert "широта" in pd.read_csv(folder / "out/centers.csv")
    assert "заказы.csv" in (folder / "out/replay.html").read_text(encoding="utf-8")


def test_several_files_are_one_table_and_strays_can_be_dropped(tmp_path, capsys):
    table = PLAIN.assign(lat=np.append(0, LAT[1:]), lon=np.append(0, LON[1:]))
    paths = [str(tmp_path / name) for name in ("jan.csv", "feb.csv")]
    for path, rows in zip(paths, (table[:20], table[20:]), strict=True):
        rows.to_csv(path, index=False, sep="~")
    out = str(tmp_path / "out")
    assert main(["run", *paths, "--delimiter", "~", "--strays", "drop", "--out", out]) == 0
    said = capsys.readouterr().err
    assert "Left out 1 stray row" in said and "row 2 of jan.csv" in said
    rows = pd.read_csv(tmp_path / "out" / "assignments.csv")
    assert rows.file.tolist() == ["jan.csv"] * 20 + ["feb.csv"] * 20
    assert (rows.status == "skipped").tolist() == [True] + [False] * 39
    assert main(["run", "birds", paths[0]]) == 2


def test_the_objective_the_period_and_the_price(capsys):
    flags = ["--objective", "total", "--period", "6", "--move-cost", "0.5"]
    main(["run", "rush-hours", *flags, "--json"])
    facts = json.loads(capsys.readouterr().out)
    result = run(make_workload("rush-hours"), 3, objective="total", period=6, move_cost=0.5)
    assert facts["ratio"]["adaptive"] == result.ratio["adaptive"][-1]
    paid = facts["served"]["adaptive"] + 0.5 * facts["moved"]["adaptive"]
    assert paid / facts["hindsight"]["cost"] == pytest.approx(facts["ratio"]["adaptive"])
    main(["run", "rush-hours", "--period", "None", "--json"])
    assert json.loads(capsys.readouterr().out)["ratio"]["adaptive"] > 0.8


def test_a_tilde_in_out_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert main(["run", "oscillating", "--out=~/results"]) == 0
    assert (tmp_path / "home/results/replay.html").exists() and not (tmp_path / "~").exists()
