import io
import random
import shlex
import threading
from html.parser import HTMLParser

import joblib
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from learnmedian import Workload, make_workload, read_table, run, study
from learnmedian.cli import main
from learnmedian.studies.exports import as_command, as_python
from learnmedian.studies.ranking import rank
from learnmedian.studies.tables import to_latex
from learnmedian.tables.sample import sample_orders
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.schema import write_scenario
from tests.custom_learner import Fussy, Last

NASTY = r"=<script>x</script> & 100% \input{a}_#$~^"


class Dicey:
    """Like many a student's, it draws from the global generators."""

    def __init__(self, k):
        self.k = k

    def partial_fit(self, X):
        self.cluster_centers_ = X[np.random.choice(len(X), self.k, replace=False)] + random.random()


def scores(results):
    return results.to_frame().drop(columns="seconds")


def test_every_row_is_what_run_gives(tmp_path):
    (file := tmp_path / "mine.json").write_text(write_scenario(PRESETS["sudden-jump"][1]))
    own = Workload.from_rounds(np.random.default_rng(0).normal(size=(9, 8, 2)))
    learners = ["randomized", "fractional", "adaptive", ("mine", Last)]
    vary = {"rounds": [8, 12], "step_size": [1, 10]}
    results = study(["orbit", file, own], 2, learners, vary, 2, jobs=1, move_cost=0.5)
    frame = results.to_frame()
    assert " ".join(frame) == (
        "workload rounds step_size seed learner ratio mean_loss cost moved seconds"
    )
    assert len(frame) == (4 + 4 + 2) * 2 * 4 and "does not apply to workload" in results.notes[0]
    keys = ["workload", "rounds", "step_size", "seed"]
    for (name, rounds, step, seed), rows in frame.groupby(keys, dropna=False):
        source = {"orbit": "orbit", "mine.json": file}.get(name)
        assert pd.isna(rounds) == (source is None)
        workload = make_workload(source, seed=seed, rounds=rounds) if source else own
        alone = run(workload, 2, learners, seed, step_size=step, move_cost=0.5)
        for row in rows.itertuples():
            moved = alone.moved.get(row.learner, np.array(np.nan)).sum()
            np.testing.assert_allclose(
                [row.ratio, row.mean_loss, row.cost, row.moved],
                [
                    alone.ratio[row.learner][-1],
                    alone.loss[row.learner].mean(),
                    alone.cost[row.learner].sum(),
                    moved,
                ],
            )


def test_rounds_stretch_a_scenario():
    events = make_workload("sudden-jump", rounds=32).events
    assert [event.round for event in events] == [10, 23]  # 50 and 109 of 160, and back after it


def test_the_summary_pairs_by_seed():
    results = study(seeds=3, jobs=1, learners=["previous", "sliding-window", "frozen"], rounds=10)
    frame, summary = results.to_frame(), results.summary().set_index(["workload", "learner"])
    assert list(frame.workload.unique()) == list(PRESETS)
    for name, rows in frame.groupby("workload"):
        ratios = rows.pivot(index="seed", columns="learner", values="ratio")
        behind = ratios.sub(ratios[ratios.mean().idxmin()], axis=0)
        losses = rows.groupby("learner").mean_loss
        expected = {
            "ratio": ratios.mean(),
            "ratio_error": ratios.sem(),
            "mean_loss": losses.mean(),
            "mean_loss_error": losses.sem(),
            "difference": behind.mean(),
            "difference_error": behind.sem(),
            "wins": ratios.eq(ratios.min(axis=1), axis=0).sum(),
        }
        np.testing.assert_allclose(
            summary.loc[name].sort_index()[list(expected)], pd.DataFrame(expected), atol=1e-12
        )
    best = summary.query("verdict == 'best'").reset_index().learner.value_counts()
    assert str(results).startswith(f"{best.idxmax()} is best on {best.max()} of 8 scenarios")


def test_behind_is_a_paired_test_that_seldom_blames_an_equal():
    dice, blamed = np.random.default_rng(0), 0
    for _ in range(2000):
        values = 50 + 9 * dice.normal(size=5) + dice.normal(size=(4, 5))  # seeds differ the most
        standings = rank(dict(zip("abcd", values, strict=True)))
        blamed += standings["a"].verdict == "behind"
    assert stats.binomtest(blamed, 2000, 0.025, alternative="greater").pvalue > 0.01
    for lead in np.linspace(0.5, 6, 30):
        first, second, third = 50 + 9 * dice.normal(size=5) + dice.normal(size=(3, 5))
        verdict = rank({"a": first, "b": second + lead, "c": third + 99})["b"].verdict
        p = stats.ttest_rel(second + lead, first, alternative="greater").pvalue
        assert (verdict == "behind") == (p < 0.025 / 2)
    assert rank({"a": [1.0], "b": [9.0]})["b"].verdict == "unsure"
    assert [each.verdict for each in rank({"a": [1, 2], "b": [1, 2]}).values()] == ["best"] * 2


@pytest.mark.parametrize("seeds", [2, 3, 5, 10, 30])
@pytest.mark.parametrize("rivals", [1, 3])
def test_the_verdict_turns_exactly_at_the_edge_of_significance(seeds, rivals):
    dice = np.random.default_rng(seeds)
    best, noise = 500 + 9 * dice.normal(size=seeds), dice.normal(size=seeds)
    others = {f"far {n}": best + 1e4 for n in range(rivals - 1)}

    def excess_p(lead):
        own = best + noise - noise.mean() + lead
        return stats.ttest_rel(own, best, alternative="greater").pvalue - 0.025 / rivals

    edge = optimize.brentq(excess_p, 1e-6, 1e3)
    for factor, verdict in ((0.9999, "unsure"), (1.0001, "behind")):
        own = best + noise - noise.mean() + factor * edge
        assert rank({"best": best, "own": own, **others})["own"].verdict == verdict


def test_a_learner_that_raises_loses_only_its_own_cells():
    learners = ["previous", ("fussy", Fussy)]
    results = study("orbit", learners=learners, vary={"k": [3, 4]}, seeds=2, jobs=1, rounds=8)
    lost = results.to_frame().query("ratio.isna()")
    assert lost[["k", "learner"]].to_numpy().tolist() == [[4, "fussy"]] * 2
    assert list(results.summary().verdict[2:]) == ["best", "failed"] and len(results.failures) == 2
    assert "fussy failed in 2 of 4 runs" in results.notes[0] and "IndexError" in results.notes[0]


def on_workers(jobs):
    learners = ["randomized", "adaptive", ("dicey", Dicey), ("fussy", Fussy)]
    return study(["orbit", "seasons"], None, learners, {"k": [3, 4]}, 2, jobs, rounds=10)


def test_results_do_not_depend_on_the_workers():
    np.random.seed(1)
    alone = scores(on_workers(1))
    assert np.random.random() == np.random.RandomState(1).random()  # as the caller left it
    pd.testing.assert_frame_equal(scores(shared := on_workers(2)), alone, check_exact=True)
    assert "(custom_learner.py, line" in shared.notes[0]


def test_a_learner_that_cannot_be_pickled_runs_in_this_process():
    lock = threading.Lock()
    results = study("orbit", learners=[("mine", lambda k: lock and Last(k))], seeds=2, rounds=8)
    assert results.to_frame().ratio.notna().all()


@pytest.mark.long
def test_a_dask_cluster_gives_the_same():
    from distributed import Client, get_task_stream

    with (
        Client(n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1"),
        get_task_stream() as stream,
        joblib.parallel_config(backend="dask"),
    ):
        there = on_workers(-1)
    assert len(stream.data) == 8
    pd.testing.assert_frame_equal(scores(there), scores(on_workers(1)), check_exact=True)


def test_names_stay_text_in_every_file(tmp_path):
    learners = ["previous", (NASTY, Last)]
    results = study({NASTY: "orbit"}, 3, learners, {"rounds": [6, 8], "k": [2, 3]}, 2, 1)
    results.save(tmp_path)
    for name in ("runs.csv", "summary.csv"):
        table = pd.read_csv(io.BytesIO((tmp_path / name).read_bytes()))
        assert table.workload[0] == table.learner[1] == f"'{NASTY}"
    texts, parser = [], HTMLParser()
    parser.handle_data = texts.append
    parser.feed(page := (tmp_path / "report.html").read_text())
    assert NASTY in texts and "<script>x" not in page
    escaped = (
        r"=\textless{}script\textgreater{}x\textless{}/script\textgreater{} \& 100\% "
        r"\textbackslash{}input\{a\}\_\#\$\textasciitilde{}\textasciicircum{}"
    )
    assert to_latex(results).count(escaped) == 2 * (2 + 4)  # the caption, the heading and the rows


def test_the_command_and_the_code_repeat_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my orders.csv").write_bytes(sample_orders())
    (tmp_path / "a.json").write_text(write_scenario(PRESETS["orbit"][1]))
    workloads = ["seasons", "a.json", read_table("my orders.csv", every="1M")]
    vary = {"cap": [False, True], "period": [None]}
    results = study(workloads, 2, ["randomized"], vary, 1, 1, rounds=7, objective="total")
    results.save("first")
    assert main([*shlex.split(shlex.join(as_command(results.design)))[1:], "--jobs=1"]) == 0
    first, again = (pd.read_csv(f"{each}/runs.csv").iloc[:, :-1] for each in ("first", "study"))
    pd.testing.assert_frame_equal(first, again)
    with joblib.parallel_config(backend="sequential"):
        exec(as_python(results.design), scope := {})
    pd.testing.assert_frame_equal(scores(scope["results"]), scores(results))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vary": {"sped": [1]}}, "'sped' is neither a setting.*Choose from rounds, k"),
        ({"vary": {"k": 3}}, "Give a list"),
        ({"vary": {"k": []}}, "no values"),
        ({"vary": ["k"]}, "must be a dict"),
        ({"vary": {"rounds": [40, 1]}}, "sudden-jump: rounds must be"),
        ({"vary": {"cap": [True]}, "cap": False}, "both set and varied"),
        ({"seed": 3}, "seeds=10"),
        ({"seeds": 0}, "seeds must be"),
        ({"jobs": 0}, "Or give -1"),
        ({"workloads": ["orbt"]}, "not a workload's name"),
        ({"workloads": []}, "at least one"),
        ({"workloads": [__file__]}, "pass read_table's result"),
    ],
)
def test_bad_arguments_are_refused_before_any_run(arguments, message):
    with pytest.raises(ValueError, match=message):
        study(**arguments)
