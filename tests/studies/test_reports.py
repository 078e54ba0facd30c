"""What a study says: margins, rivals that are left out, repeats of one run, and its tables."""

import json
import re

import numpy as np
import pandas as pd
import pytest

from learnmedian import OnlineKMedian, Workload, study
from learnmedian.api.studies import Results
from learnmedian.display.reports import study_page
from learnmedian.learners.catalog import LEARNERS, LearnerSpec
from learnmedian.studies.design import make_design
from learnmedian.studies.headline import headline
from learnmedian.studies.running import INTERRUPTED
from learnmedian.studies.scoring import Score
from learnmedian.studies.subjects import subjects_of
from learnmedian.studies.tables import to_latex
from learnmedian.studies.words import with_error


def made_up(ratios, why_stopped="", seeds=3):
    """A study of orbit at several k. `ratios[k][learner]` has a ratio for each finished seed."""
    specs = map(LearnerSpec, next(iter(ratios.values())))
    design = make_design(subjects_of("orbit"), list(specs), {"k": list(ratios)}, {}, seeds)
    scores = {
        (index, seed): {name: Score(own[seed], own[seed]) for name, own in row.items()}
        for index, row in enumerate(ratios.values())
        for seed in range(len(next(iter(row.values()))))
    }
    return Results(design, scores, why_stopped)


def test_the_headline_gives_margins_and_the_worst_cell_whether_significant_or_not():
    best = np.array([0.99, 1, 1.01])
    results = made_up(
        {
            2: {"previous": best, "deterministic": best + np.array([0.099, 0.1, 0.101])},
            3: {"previous": best, "deterministic": np.array([1.1, 1.4, 2])},
        }
    )
    assert headline(results) == (
        "previous is best on all 2 settings (by 10% to 50%, significant on 1). paper/deterministic "
        "is significantly worse on 1 and is furthest behind at k = 3, where it loses 50% more than "
        "previous, which is not significant. The paper's learner runs at its own, untuned step "
        "size."
    )


def test_the_usual_learners_name_their_missing_rivals_and_all_has_none():
    usual, everyone = (
        study("orbit", seeds=1, jobs=1, rounds=6, **more) for more in ({}, {"learners": "all"})
    )
    assert usual.design.names == ("deterministic", "adaptive", "leader", "previous")
    assert re.search('left out.*forgetful, sliding-window.*"all"', str(usual))
    assert everyone.design.names == tuple(LEARNERS) and "left out" not in str(everyone)


def test_repeats_of_one_run_are_no_evidence_in_any_output(tmp_path):
    own = Workload.from_rounds(np.random.default_rng(0).normal(size=(9, 8, 2)))
    results = study(own, 2, ["previous", "frozen", "deterministic"], seeds=10, jobs=1)
    results.save(tmp_path)
    summary = pd.read_csv(tmp_path / "summary.csv")
    assert summary.filter(regex="_error|wins").isna().all(axis=None)
    assert "behind" not in set(summary.verdict)
    page = re.sub("<script.*?</script>", "", (tmp_path / "report.html").read_text(), flags=re.S)
    latex = (tmp_path / "table.tex").read_text()
    for text in (str(results), page, latex, str(results.figure().layout.title)):
        assert not re.search(r"±|\\pm|t-test|won \d|\d/10|significantly", text)
    assert latex.count(r"\textbf") == 2 and "no test of significance" in str(results)


def test_a_fixed_random_state_is_noted():
    learners = [
        (name, OnlineKMedian(3, algorithm="paper", rounding="randomized", random_state=state))
        for name, state in (("fixed", 7), ("free", None))
    ]
    notes = " ".join(study("orbit", 3, learners, seeds=2, jobs=1, rounds=6).notes)
    assert "'fixed' has a fixed random_state" in notes and "'free'" not in notes


def test_latex_names_its_correction_marks_a_stop_and_splits_a_long_table():
    dice = np.random.default_rng(0)
    ratios = {
        k: {"previous": 1 + dice.random(2), "frozen": 1 + dice.random(2)} for k in range(1, 20)
    }
    latex = to_latex(made_up(ratios, INTERRUPTED))
    assert latex.count("Bonferroni") == latex.count("stopped after 38 of 57 runs") == 2
    vary = {"move_cost": list(range(70))}
    long = study("orbit", 3, ["frozen"], vary, 1, 1, rounds=4)
    rows = [each.count("Orbit &") for each in to_latex(long).split(r"\begin{table}")[1:]]
    assert rows == [30, 30, 10] * 2


def test_the_figure_is_the_card_or_the_diagram():
    learners = ["previous", "frozen"]
    card = study(["orbit", "seasons"], 3, learners, seeds=2, jobs=1, rounds=8)
    cells = [re.search(r"[\d.]+", text)[0] for line in card.figure().data[0].text for text in line]
    assert cells == [f"{each:.2f}" for each in card.summary().ratio]
    sweep = study(["orbit", "seasons"], None, learners, {"k": [2, 3]}, 2, 1, rounds=8)
    drawn = json.loads(sweep.figure("seasons").to_json())
    assert "Seasons" in drawn["layout"]["title"]["text"] and "#010203" not in str(drawn)
    (curve,) = (each for each in sweep.figure("seasons").data if each.name == "frozen")
    expected = sweep.summary().query("workload == 'seasons' and learner == 'frozen'").ratio
    np.testing.assert_allclose(curve.y, expected, rtol=1e-5)
    with pytest.raises(ValueError, match="no diagram"):
        card.figure("orbit")


def test_a_pair_that_was_not_tested_is_not_called_insignificant():
    ratios = {"previous": [1, 1, 1], "frozen": [5, 5, 5], "randomized": [7, 7.1, 7.2]}
    for cases in ({2: ratios}, {2: ratios, 3: ratios}):
        assert "not significant" not in headline(made_up(cases))


def test_a_small_error_of_a_large_mean_is_not_printed_as_0():
    results = made_up({2: {"previous": [249.7, 250.2, 250.7], "frozen": [300, 310, 320]}})
    assert r"250.2 $\pm$ 0.3" in to_latex(results) and with_error(250.2, 0.29) == "250.2 ± 0.3"


def test_a_function_with_no_seed_is_not_said_to_repeat_its_points():
    def noise():
        return np.random.rand(6, 8, 2)

    results = study(noise, 2, ["previous"], seeds=2, jobs=1)
    assert results.to_frame().ratio.nunique() == 2 and "unless it draws" in str(results)


def test_a_report_says_when_it_leaves_diagrams_out(monkeypatch):
    monkeypatch.setattr("learnmedian.display.figures.studies._MOST_DIAGRAMS", 1)
    results = study(["orbit", "vans"], None, ["previous"], {"k": [2]}, seeds=1, jobs=1, rounds=6)
    assert "Only the first 1 of 2 diagrams" in study_page(results)
