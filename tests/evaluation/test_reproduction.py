import json

import numpy as np
import pytest

from learnmedian import make_workload, run
from learnmedian.evaluation import batch
from learnmedian.evaluation.reproduction import results as reproduction
from learnmedian.evaluation.reproduction.experiments import EXPERIMENTS
from learnmedian.learners.paper import learner, reduction

BY_NAME = {each.name: each for each in EXPERIMENTS}


@pytest.mark.long
@pytest.mark.parametrize(
    "name", ["Oscillating, k = 2", "Scale changes, k = 1", "Small drifts, k = 2"]
)
def test_the_stored_results_are_what_the_code_gives(name):
    fresh, stored = (
        reproduction.reproduce([BY_NAME[name]], jobs=1)[name],
        reproduction.stored_results()[name],
    )
    for part in ("curves", "errors"):
        for curve, values in stored[part].items():
            np.testing.assert_allclose(fresh[part][curve], values, rtol=1e-4, atol=1e-9)


def test_only_oscillating_at_k_3_is_worse_than_published():
    table = reproduction.comparison(EXPERIMENTS, reproduction.stored_results())
    assert table.published.notna().sum() == 27
    assert table[table.verdict == "worse"].experiment.tolist() == ["Oscillating, k = 3"]


def test_the_other_local_optimum_gives_their_figure(monkeypatch):
    exact = reduction.kmedians

    def other(metric, points, weights, k):
        return np.array([2, 4, 7]) if points[0, 0] > 0.5 else exact(metric, points, weights, k)

    monkeypatch.setattr(
        learner,
        "reduce_round",
        lambda round_, problem, _: reduction.reduce_round(round_, problem, other),
    )
    result = run(make_workload("oscillating", seed=42), 3, ["fractional"])
    assert result.dynamic().ratio(result.loss["fractional"])[-1] == pytest.approx(1.18, abs=0.005)


def resumed(experiments, folder, say=print):
    return reproduction.reproduce(experiments, 1, batch.Checkpoints(folder, say))


def test_resuming_measures_only_what_is_missing(tmp_path, monkeypatch):
    experiments = [BY_NAME["Uniform square, k = 2"].quick()]
    whole = resumed(experiments, tmp_path)
    second = reproduction.measure(experiments[0], 1)
    (part,) = (path for path in tmp_path.iterdir() if json.loads(path.read_text()) == second)
    part.write_text('{"cut sho')
    measured, measure = [], reproduction.measure
    monkeypatch.setattr(
        reproduction, "measure", lambda each, seed: measured.append(seed) or measure(each, seed)
    )
    assert resumed(experiments, tmp_path) == whole and measured == [1]


def test_parts_of_other_code_are_not_resumed_and_resuming_is_said(tmp_path, monkeypatch):
    experiments, said = [BY_NAME["Oscillating, k = 1"].quick()], []
    for _ in range(2):
        whole = resumed(experiments, tmp_path, said.append)
    assert len(said) == 1 and said.pop().startswith("Resumed: 1 of 1 instance")
    (part,) = tmp_path.iterdir()
    part.write_text(part.read_text().replace("0.", "7."))
    monkeypatch.setattr(batch, "source_digest", lambda *_: "a different version of the code")
    assert resumed(experiments, tmp_path, said.append) == whole
    assert len(said) == 1 and said[0].startswith("Ignored 1 instance")


def test_the_authors_fill_rule_gives_their_randomized_ratios():
    table = reproduction.comparison(EXPERIMENTS, reproduction.stored_results())
    rows = table[table.measure.str.endswith("randomized") & table.published.notna()]
    assert len(rows) == 7 and set(rows.verdict) == {"agrees"}


def test_an_experiment_without_an_optimum_claims_no_proof():
    origin = next(each for each in EXPERIMENTS if each.kind == "origin")
    assert "optimal" not in reproduction.result_notes(origin, {"gap": 0.0})
