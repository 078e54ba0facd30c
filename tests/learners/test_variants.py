"""Variants of the paper's learner: forgetting, the estimator's hooks, and `set_params`."""

import pickle
import re

import cloudpickle
import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.distance import cdist

from learnmedian import OnlineKMedian, make_workload, run
from learnmedian.core.metrics import as_metric
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import make_round
from learnmedian.learners.catalog import LEARNERS, PAPER_LEARNERS
from learnmedian.learners.paper.reduction import reduce_round

ORBIT = make_workload("orbit", rounds=40)
ROUNDS = [each.points for each in ORBIT.rounds]


def learned(model, rounds=ROUNDS):
    for points in rounds:
        model.partial_fit(points)
    return model


def by_the_formulas(rounds, share=0.0, size=lambda t: 1):
    """The mass after these rounds, from Algorithm 1 and y ← (1 − h)·y + h·e as they are written."""
    problem = Problem(3, as_metric("euclidean"))
    first, *later = (reduce_round(make_round(p, np.ones(len(p))), problem).medians for p in rounds)
    places, y, largest = first.points, np.ones(3), 0
    for t, medians in enumerate(later, 1):
        places, y = np.vstack([places, medians.points]), np.append(y, np.zeros(3))
        distances, d = cdist(medians.points, places), len(y)
        radii = [min(r for r in row if y[row <= r].sum() >= 1 - 1e-9) for row in distances]
        pull = medians.weights @ (np.array(radii)[:, None] - distances).clip(0)
        largest = max(largest, pull.max())
        mirror = np.arcsinh(d * y) + size(t) * pull / (largest * t**0.5)
        shift = brentq(lambda s, x=mirror: np.sinh(x + s).clip(0).mean() - 3, -30, 9, xtol=1e-14)
        y = (1 - share) * (np.sinh(mirror + shift) / d).clip(0) + share * (np.arange(d) >= d - 3)
    return y


@pytest.mark.parametrize("share", [0.03, 0.2, 1])
def test_forgetting_follows_its_formula(share):
    model = learned(OnlineKMedian(3, algorithm="forgetful", forgetting=share))
    np.testing.assert_allclose(model.mass_, by_the_formulas(ROUNDS, share), atol=1e-8)


def test_a_schedule_gives_each_step_its_multiplier():
    model = learned(OnlineKMedian(3, algorithm="paper", step_size=lambda t: t**0.5))
    np.testing.assert_allclose(model.mass_, by_the_formulas(ROUNDS, 0, np.sqrt), atol=1e-8)


def test_no_forgetting_is_exactly_the_papers_learner_and_the_option_changes_no_other():
    usual, none = (run(ORBIT, 3, LEARNERS, seed=4, forgetting=share) for share in (0.2, 0))
    for name, twin in (("forgetful", "deterministic"), ("forgetful-randomized", "randomized")):
        np.testing.assert_array_equal(none.centers[name], none.centers[twin])
        assert usual.loss[name].mean() < 0.8 * usual.loss[twin].mean()
    for name in (each for each in LEARNERS if not each.startswith("forgetful")):
        np.testing.assert_array_equal(usual.loss[name], none.loss[name])


@pytest.mark.parametrize("rounding", ["deterministic", "randomized"])
def test_forgetful_is_one_line_of_the_public_parts_and_the_same_in_run(rounding):
    def forget(mass, medians):
        mass *= 0.8  # in place, which must do no harm
        mass[medians] += 0.2
        return mass

    built_in = "forgetful" if rounding == "deterministic" else "forgetful-randomized"
    mine = OnlineKMedian(3, algorithm="paper", rounding=rounding, after_step=forget)
    ours = OnlineKMedian(3, algorithm="forgetful", rounding=rounding)
    result = run(ORBIT, 3, [built_in, ("mine", mine), ("ours", ours)])
    for name in ("mine", "ours"):
        np.testing.assert_array_equal(result.centers[name], result.centers[built_in])


@pytest.mark.parametrize("algorithm", ["paper", "forgetful", "adaptive"])
@pytest.mark.parametrize(
    ("hook", "fault", "words"),
    [
        ("after_step", lambda mass: mass * 1.1, "adds up to 3.3"),
        ("after_step", lambda mass: mass[1:], "the shape"),
        ("after_step", lambda mass: None, "gave None"),
        ("after_step", lambda mass: mass * np.nan, "a mass of nan"),
        ("after_step", lambda mass: mass + np.r_[-2, 2, mass[2:] * 0], "a mass of -"),
        ("after_step", lambda mass: mass[999], r"test_variants.py, line \d+\): IndexError"),
        ("step_size", lambda size: -1, "gave -1"),
        ("step_size", lambda size: "large", "gave 'large'"),
        ("step_size", lambda size: np.inf, "gave inf"),
    ],
)
def test_a_bad_answer_names_its_round_and_changes_nothing(algorithm, hook, fault, words):
    is_faulty = False

    def answer(value, medians=None):
        usual = 1 if hook == "step_size" else value
        return fault(usual) if is_faulty else usual

    model = learned(OnlineKMedian(3, algorithm=algorithm, **{hook: answer}), ROUNDS[:7])
    is_faulty = True
    with pytest.raises(ValueError, match=words) as error:
        model.partial_fit(ROUNDS[30])
    assert re.search(r"round 7\b", str(error.value)) and hook in str(error.value)
    is_faulty = False
    plain = learned(OnlineKMedian(3, algorithm=algorithm))
    np.testing.assert_array_equal(learned(model, ROUNDS[7:]).mass_, plain.mass_)
    np.testing.assert_array_equal(model.cluster_centers_, plain.cluster_centers_)


def test_a_change_between_rounds_takes_effect_from_the_next():
    model = learned(OnlineKMedian(3, algorithm="paper"), ROUNDS[:11])
    learned(model.set_params(step_size=7), ROUNDS[11:21])
    model = learned(pickle.loads(pickle.dumps(model.set_params(step_size=2))), ROUNDS[21:])
    expected = by_the_formulas(ROUNDS, size=lambda t: 1 if t <= 10 else 7 if t <= 20 else 2)
    np.testing.assert_allclose(model.mass_, expected, atol=1e-8)

    model = learned(OnlineKMedian(3, algorithm="forgetful", forgetting=0), ROUNDS[:9])
    model.set_params(forgetting=1, fill="none", thresholds="proved").partial_fit(ROUNDS[9])
    assert sorted(model.mass_)[-4:] == [0, 1, 1, 1]


@pytest.mark.parametrize(
    "change",
    [
        {"n_clusters": 2},
        {"algorithm": "paper"},
        {"rounding": "randomized"},
        {"metric": "manhattan"},
        {"random_state": 1},
        {"max_candidates": 9},
        {"objective": "total"},
        {"period": None},
        {"move_cost": 2.0},
        {"step_size": -1},
        {"after_step": 0.5},
    ],
    ids=lambda change: next(iter(change)),
)
def test_any_other_change_is_refused_until_it_is_undone_or_the_model_is_fitted_afresh(change):
    model = learned(OnlineKMedian(3), ROUNDS[:5])
    before = model.get_params()
    with pytest.raises(ValueError, match=next(iter(change))):
        model.set_params(**change).partial_fit(ROUNDS[5])
    learned(model.set_params(**before), ROUNDS[5:9])
    np.testing.assert_array_equal(model.mass_, learned(OnlineKMedian(3), ROUNDS[:9]).mass_)
    if not {"step_size", "after_step"} & set(change):
        assert model.set_params(**change).fit(ROUNDS[0]).partial_fit(ROUNDS[1]).n_rounds_ == 2


def test_a_pickled_variant_carries_on():
    hooks = {"step_size": lambda t: 3, "after_step": lambda mass, medians: (mass + mass[::-1]) / 2}
    model = learned(OnlineKMedian(3, algorithm="forgetful", **hooks), ROUNDS[:20])
    copy = pickle.loads(cloudpickle.dumps(model))
    np.testing.assert_array_equal(
        learned(copy, ROUNDS[20:]).mass_, learned(model, ROUNDS[20:]).mass_
    )


@pytest.mark.parametrize("name", PAPER_LEARNERS)
def test_the_papers_learner_learns_under_any_name_and_sharing_changes_nothing(name, monkeypatch):
    monkeypatch.setitem(LEARNERS, "renamed", LEARNERS[name])
    together, alone = run(ORBIT, 3, [*PAPER_LEARNERS, "renamed"]), run(ORBIT, 3, ["renamed"])
    for result in (together, alone):
        np.testing.assert_array_equal(result.loss["renamed"], together.loss[name])
        assert not (result.tracks["renamed"].mass != together.tracks[name].mass).nnz


def test_a_program_may_still_call_a_learner_of_its_own_forgetful():
    mine = ("forgetful", OnlineKMedian(3, algorithm="paper"))
    result = run(ORBIT, 3, ["deterministic", mine])
    np.testing.assert_array_equal(*result.loss.values())
    np.testing.assert_array_equal(run(ORBIT, 3, mine).loss["forgetful"], result.loss["forgetful"])
    with pytest.raises(ValueError, match="another learner's"):
        run(ORBIT, 3, ["forgetful", mine])


def test_a_function_with_a_memory_sees_every_step():
    class Counter:
        steps = 0

        def __call__(self, mass, medians):
            self.steps += 1
            return mass

    rounds = np.random.default_rng(0).normal(size=(6, 8, 2))
    model = OnlineKMedian(2, algorithm="paper", after_step=(counter := Counter()))
    model.fit(rounds[:5].reshape(-1, 2), rounds=np.repeat(range(5), 8)).partial_fit(rounds[5])
    assert counter.steps == 5  # the first round only places the mass
