"""A researcher's own generator, learner parameters, seeds and measures in a study."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from learnmedian import OnlineKMedian, Workload, make_workload, run, study
from learnmedian.cli import main
from learnmedian.studies.exports import as_command, as_python


def drifting(seed, rate=0.1, rounds=8):
    dice = np.random.default_rng(seed)
    return [dice.normal(rate * t, 1, (12, 2)) for t in range(rounds)]


class Pulled:
    def __init__(self, pull=0.5):
        self.pull, self.cluster_centers_ = pull, np.zeros((1, 2))

    def partial_fit(self, X):
        self.cluster_centers_ += self.pull * (np.median(X, axis=0) - self.cluster_centers_)


@pytest.fixture(scope="module")
def results():
    return study(
        drifting,
        k=1,
        learners=["previous", ("mine", Pulled)],
        vary={"rate": [0.05, 3], "pull": [0.2, 1]},
        seeds=range(100, 103),
        measures={"peak": lambda run, name: run.loss[name].max()},
        jobs=2,
    )


def test_every_score_and_curve_is_what_a_loop_over_run_gives(results):
    frame, curves = results.to_frame(), results.curves()
    assert " ".join(curves) == "workload rate pull seed learner round loss ratio regret"
    assert len(frame) == 2 * 2 * 3 * 2 and set(frame.seed) == {100, 101, 102}
    by_run = curves.groupby(["rate", "pull", "seed", "learner"])
    for row in frame.itertuples():
        workload, name = Workload.from_rounds(drifting(row.seed, row.rate)), row.learner
        alone = run(workload, 1, ["previous", ("mine", Pulled(row.pull))], row.seed)
        assert (row.ratio, row.peak) == (alone.ratio[name][-1], alone.loss[name].max())
        own = by_run.get_group((row.rate, row.pull, row.seed, name))
        expected = range(1, 8), alone.loss[name], alone.ratio[name], alone.regret[name]
        np.testing.assert_allclose(own.iloc[:, -4:].T, expected)


def test_the_ranking_and_the_summary_average_the_runs(results):
    frame, ranking = results.to_frame(), results.ranking()
    expected = frame.groupby("learner")[["ratio", "mean_loss", "peak"]].mean().sort_values("ratio")
    pd.testing.assert_frame_equal(ranking.set_index("learner")[list(expected)], expected)
    peaks = frame.groupby(["rate", "pull", "learner"], sort=False).peak
    np.testing.assert_allclose(
        results.summary()[["peak", "peak_error"]].T, [peaks.mean(), peaks.sem()]
    )


def test_the_manifest_records_versions_arguments_seeds_and_hashes(results, tmp_path):
    results.save(tmp_path)
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    assert manifest["versions"]["numpy"] == np.__version__ and manifest["seeds"] == [100, 101, 102]
    assert manifest["arguments"]["vary"] == {"rate": [0.05, 3], "pull": [0.2, 1]}
    assert manifest["sha256"] == {__file__: hashlib.sha256(Path(__file__).read_bytes()).hexdigest()}
    assert not as_command(results.design) and "your function 'drifting'" in as_python(
        results.design
    )


def test_a_varied_option_reaches_an_estimator_that_has_it_and_a_miss_is_noted():
    learners = ["deterministic", ("ours", OnlineKMedian(1, algorithm="paper")), ("mine", Pulled)]
    results = study(drifting, 1, learners, {"step_size": [0.01, 100]}, 2, 1, rate=2)
    ratios = results.to_frame().pivot(
        index=["step_size", "seed"], columns="learner", values="ratio"
    )
    assert ratios.ours.tolist() == ratios.deterministic.tolist() and ratios.ours.nunique() == 4
    assert ratios.mine.nunique() == 2
    assert (
        "step_size is not passed to mine, since it has no parameter of that name." in results.notes
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vary": {"pul": [1, 2]}}, "'pul' is neither a setting"),
        ({"vary": {"step_size": [1, 2]}}, "Varying step_size would change nothing"),
        ({"seeds": [1, 1]}, "no seed twice"),
        ({"measures": {"ratio": max}}, "Rename it"),
        ({"time_limit": 0}, "time_limit must be"),
        ({"workloads": lambda seed, rate: []}, "needs its parameter rate"),
    ],
)
def test_bad_parts_are_refused_before_any_run(arguments, message):
    with pytest.raises(ValueError, match=message):
        study(**{"workloads": drifting, "learners": ["previous", ("mine", Pulled)]} | arguments)


def test_the_command_repeats_a_study_with_chosen_seeds_and_switches(capsys):
    results = study("sudden-jump", 3, ["leader"], seeds=[3, 7], jobs=1, switches=2, rounds=16)
    alone = run(make_workload("sudden-jump", seed=7, rounds=16), 3, ["leader"], 7)
    assert results.to_frame().ratio[1] == alone.against(alone.switching(2)).ratio["leader"][-1]
    assert main([*as_command(results.design)[1:-1], "--jobs=1", "--json"]) == 0
    again = pd.DataFrame(json.loads(capsys.readouterr().out)["runs"])
    pd.testing.assert_frame_equal(again[["seed", "ratio"]], results.to_frame()[["seed", "ratio"]])
