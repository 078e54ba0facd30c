"""The browser's learner has the masses and the centers of Python's, which is the reference."""

import json

import numpy as np
import pytest

from learnmedian import make_workload
from learnmedian.core.metrics import as_metric
from learnmedian.core.options import Options
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import make_round
from learnmedian.learners.paper.learner import FractionalAlgorithm, PaperLearner
from learnmedian.learners.paper.variants import forgetful
from tests.browser.scripts import LIVE, call

PLAY = """({ rounds, thetas, k, options, matrix }) => {
  const distance = matrix ? (a, b) => matrix[a[0]][b[0]] : euclidean;
  const descent = new MirrorDescent(k, { ...options, distance });
  return rounds.map((points, t) => {
    descent.learn(reduceRound(makeRound(points), k, distance));
    const centers = [roundMass(descent), roundMass(descent, thetas[t])];
    return JSON.stringify([descent.mass, descent.points, ...centers]);
  });
}"""


def drifting(random, t):
    return random.normal(size=(11, 2)) + 6 * random.integers(3, size=(11, 1)) + (t / 5, 0)


def on_a_grid(random, t):
    """Many distances tie, and points occur twice."""
    corners = [(0, 0), (0, 4), (4, 0), (4, 4), (2, 2)]
    return np.vstack([corners, random.integers(5, size=(6, 2))]).astype(float)


def on_a_line(random, t):
    return np.column_stack([random.choice(12, 6, replace=False), np.zeros(6)]) * 0.1


def jumping(random, t):
    return random.normal(size=(8, 2)) + 50 * (t // 10 % 3)


def decided(descent, centers, opened):
    """The centers, without those that Python places by rounding error.

    Once all the mass lies on centers, no further one can help. The spare ones then follow masses
    of 1e-17, and the last digits of sums that cancel. Only a huge step leads there.
    """
    holders = descent.candidates.points[descent.mass > 1e-12].tolist()
    for count in range(opened, len(centers)):
        if all(each in centers[:count].tolist() for each in holders):
            return centers[:count]
    return centers


def expect_the_same(page, rounds, k, metric, step_size=1.0, max_candidates=1000, forgetting=0):
    problem = Problem(k, metric, Options(step_size=step_size, max_candidates=max_candidates))
    shared = FractionalAlgorithm(problem, variant=forgetful(forgetting))
    learners = [PaperLearner(problem, 0, name, shared) for name in ("deterministic", "randomized")]
    expected, thetas = [], []
    for points in rounds:
        shared.learn(make_round(points, np.ones(len(points))))
        for learner in learners:
            learner.round_mass()
        deterministic, randomized = (each.rounding for each in learners)
        opened = deterministic.filtering.opened, randomized.intervals.select(randomized.theta)
        places = [
            shared.descent.candidates.points,
            *(
                decided(shared.descent, a.centers, len(b))
                for a, b in zip(learners, opened, strict=True)
            ),
        ]
        expected.append((shared.descent.mass.copy(), [each.tolist() for each in places]))
        thetas.append(randomized.theta)
    given = {
        "rounds": [each.tolist() for each in rounds],
        "thetas": thetas,
        "k": k,
        "options": {
            "stepSize": step_size,
            "maxCandidates": max_candidates,
            "forgetting": forgetting,
        },
        "matrix": None if metric.matrix is None else metric.matrix.tolist(),
    }
    played = map(json.loads, call(page, "learner.js", PLAY, given))
    for t, ((mass, places), (own_mass, *own)) in enumerate(zip(expected, played, strict=True)):
        assert own[0] == places[0], f"round {t}"
        for centers, wanted in zip(own[1:], places[1:], strict=True):
            assert len(centers) == k and centers[: len(wanted)] == wanted, f"round {t}"
        np.testing.assert_allclose(own_mass, mass, atol=1e-9)
    return shared.descent


@pytest.mark.parametrize("stream", [drifting, on_a_grid, on_a_line, jumping])
@pytest.mark.parametrize(("k", "step_size"), [(1, 1), (2, 0.3), (3, 10), (4, 100)])
@pytest.mark.parametrize("max_candidates", [10, 1000])
def test_on_seeded_streams(blank_page, stream, k, step_size, max_candidates):
    random = np.random.default_rng(k)
    rounds = [stream(random, t) for t in range(60)]
    descent = expect_the_same(
        blank_page, rounds, k, as_metric("euclidean"), step_size, max_candidates
    )
    if stream in (drifting, jumping):
        assert bool(descent.retired) == (max_candidates == 10)


@pytest.mark.parametrize("stream", [drifting, on_a_grid, jumping])
@pytest.mark.parametrize(("forgetting", "max_candidates"), [(0.01, 1000), (0.2, 10), (1, 80)])
def test_with_forgetting(blank_page, stream, forgetting, max_candidates):
    random = np.random.default_rng(0)
    rounds = [stream(random, t) for t in range(60)]
    expect_the_same(blank_page, rounds, 3, as_metric("euclidean"), 3, max_candidates, forgetting)


@pytest.mark.parametrize("name", ["adversary", "stars"])
def test_on_a_matrix_where_nearly_all_distances_tie(blank_page, name):
    shape = {"leaves": 5} if name == "stars" else {}
    workload = make_workload(name, 3, rounds=80, **shape)
    expect_the_same(blank_page, [each.points for each in workload.rounds], 3, workload.metric)


def test_it_imports_nothing():
    assert "import" not in (LIVE / "learner.js").read_text(encoding="utf-8")
