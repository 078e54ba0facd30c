"""What can be had from the result of `run`."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from learnmedian import OnlineKMedian, Workload, make_workload, read_table, replay, run
from learnmedian.cli import main
from learnmedian.tables.sample import sample_orders
from tests.custom_learner import Last


@pytest.fixture(scope="module")
def result():
    return run(make_workload("oscillating", rounds=20), 2, ["fractional", "leader"])


def test_the_frame_has_a_row_for_each_learner_and_round(result):
    frame = result.to_frame()
    assert frame.index.tolist() == list(range(40))
    for name, rows in frame.groupby("learner"):
        assert rows["round"].tolist() == list(range(1, 21))
        for column in ("cost", "loss", "ratio", "regret"):
            np.testing.assert_array_equal(rows[column], getattr(result, column)[name])


def test_save_writes_the_files_of_out(result, tmp_path):
    result.save(str(tmp_path / "new" / "saved"))
    command = "run oscillating --set rounds=20 --learner fractional --learner leader --out"
    assert main([*command.split(), str(tmp_path / "out")]) == 0
    saved, out = (
        {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}
        for name in ("new/saved", "out")
    )
    assert saved == out and len(saved) == 6
    replay(result).save(tmp_path / "alone.html")
    assert (tmp_path / "alone.html").read_bytes() == saved["replay.html"].rpartition(
        b"<!-- learnmedian wrote"
    )[0]
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "out/metrics.csv"), result.to_frame())


def test_saving_never_overwrites_the_table(tmp_path):
    (table := tmp_path / "centers.csv").write_bytes(sample_orders())
    result = run(read_table(table, every="1M"), 2, ["frozen"])
    for save in (lambda: result.save(tmp_path), lambda: replay(result).save(table)):
        with pytest.raises(ValueError, match="would overwrite"):
            save()
    assert table.read_bytes() == sample_orders() and len(list(tmp_path.iterdir())) == 1


def test_replay_refuses_what_it_cannot_show(result, tmp_path):
    with pytest.raises(ValueError, match="is a folder"):
        replay(result).save(tmp_path)
    with pytest.raises(ValueError, match="one of fractional, leader"):
        replay(result, "adaptive")
    with pytest.raises(ValueError, match="the result of run, not a Workload"):
        replay(result.workload)


def test_a_replay_does_not_import_streamlit():
    code = """import sys, learnmedian as lm
lm.replay(lm.run(lm.make_workload("oscillating", rounds=3), 2, "frozen"))._repr_html_()
print({"streamlit", "plotly"} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "{'plotly'}"


def test_a_replay_in_a_notebook_is_small_enough_for_marimo():
    """marimo refuses an output whose `sys.getsizeof` is over 8 MB."""
    learners = ["deterministic", ("学生", Last)]
    shown = replay(run(make_workload("uniform-square"), 6, learners), "deterministic")._repr_html_()
    assert sys.getsizeof(shown) < min(4_000_000, 1.01 * len(shown))


def test_a_matrix_that_breaks_the_triangle_inequality_is_noted():
    rounds, line = [[[0], [1], [2]]] * 3, np.abs(np.arange(3.0) - np.arange(3.0)[:, None])
    assert run(Workload.from_rounds(rounds, metric=line), 1).notes == ()
    (note,) = run(Workload.from_rounds(rounds, metric=line**2), 1).notes
    assert "triangle inequality" in note and "bounds do not hold" in note


@pytest.mark.parametrize("period", ["auto", 12, None])
def test_on_dated_data_the_estimator_differs_from_run_only_in_finding_the_period(period):
    workload = make_workload("flights", hours=2, weeks=1)
    model, played = OnlineKMedian(3, metric="haversine", period=period), {}
    for each in workload.rounds:  # a thin round is joined to the next, and so adds no entry
        model.partial_fit(each.points, sample_weight=each.weights)
        played[model.n_rounds_] = model.cluster_centers_
    centers = run(workload, 3, period=period).centers["adaptive"]
    assert len(played) == len(centers) + 1
    assert np.array_equal(list(played.values())[:-1], centers) == (period != "auto")


def test_a_misspelt_option_is_told_the_right_names():
    with pytest.raises(ValueError, match="step_size"):
        run(make_workload("oscillating"), 1, stepsize=2)
