"""What users saved, linked to or wrote with an earlier release still works.

Each release has a folder, whose `record.py` says how its answers were made.
"""

import gzip
import json
import pickle
import runpy
import subprocess
import sys
from functools import cache
from urllib.parse import parse_qsl

import numpy as np
import pytest

from learnmedian import make_workload, run
from tests.dashboard.visiting import shows_picture, visit, words_of
from tests.released.release_6d359c8 import record as second
from tests.released.release_9bce435 import record as first
from tests.released.release_684f1ef import record as third

RELEASES = {"9bce435": first, "6d359c8": second, "684f1ef": third}

# These links still open their lessons, but the words that were recorded are not in Python's page.
# The adversary's round is now written by the browser, where tests/browser/test_course.py reads it,
# and the leader's trap no longer quotes a bound below 1.
NOT_SHOWN = {
    "Lessons?lesson=limits&try=be+the+adversary": {"round 1": "as the adversary"},
    "Lessons?lesson=limits&try=be+the+adversary&moves=4123": {"round 5": "as the adversary"},
    "Lessons?lesson=limits&try=a+leader%27s+trap": {"0.46": "approximate leader"},
}
REWORDED = {  # the same figures
    "against 80": "2 sites: 80",
    "paid 239": "239 cost",
    "regularizer matter": "stay in four clusters",
}


@cache
def stored(release, name):
    return json.loads((release.HERE / f"{name}.json").read_text(encoding="utf-8"))


def cases(of):
    return [
        pytest.param(release, each, id=f"{name}-{each[:50]}")
        for name, release in RELEASES.items()
        for each in of(release)
    ]


def saved_model(release, name):
    path = release.HERE / "models" / f"{name}.pickle.gz"
    return pickle.loads(gzip.decompress(path.read_bytes()))


@pytest.mark.parametrize(("release", "name"), cases(lambda release: release.MODELS))
def test_a_saved_model_opens_whole(release, name):
    model = saved_model(release, name)
    assert first.facts(model) == stored(release, "answers")["models"][name]["saved"]
    given = first.MODELS[name][0] if release is first else release.MODELS[name]
    expected = {"objective": "ratio", "period": "auto", "move_cost": 0} | given
    np.testing.assert_equal({key: model.get_params()[key] for key in expected}, expected)


@pytest.mark.parametrize("saved_again", [False, True])
@pytest.mark.parametrize(("release", "name"), cases(lambda release: release.MODELS))
def test_a_saved_model_goes_on_learning_as_it_would_have(release, name, saved_again):
    model, expected = saved_model(release, name), stored(release, "answers")["models"][name]
    if saved_again:
        model = pickle.loads(pickle.dumps(model))
    loose = {"mass_": 0}
    for X, played in zip(release.stream(name)[1], expected["played"], strict=True):
        model.partial_fit(X)
        if model.algorithm == "paper" or release is not first:
            assert model.cluster_centers_.tolist() == played
        else:  # it may choose better now, but the experts that it had have lost nothing
            assert played in [each.tolist() for each in model._stream.learner._advice[:6]]
            loose |= {"cluster_centers_": 0, "labels_": 0}
    np.testing.assert_allclose(model.mass_, expected["last"]["mass_"], atol=1e-12)
    assert first.facts(model) | loose == expected["last"] | loose


@pytest.mark.parametrize("name", second.MODELS)
def test_version_4_is_version_3_with_two_parameters_and_the_seed(name):
    class Bare:
        """Takes the place of the estimator, and keeps the state as it is in the file."""

        def __setstate__(self, state):
            self.state = state

    class Reader(pickle.Unpickler):
        def find_class(self, module, name):
            return Bare if name == "OnlineKMedian" else super().find_class(module, name)

    with gzip.open(second.HERE / "models" / f"{name}.pickle.gz") as file:
        written = Reader(file).load().state
    written["version"] = 4
    written["attributes"] |= {"forgetting": 0.2, "after_step": None}
    written["stream"]["options"]["forgetting"] = 0.2
    written["stream"]["seed"] = None  # a model of version 3 did not keep it
    np.testing.assert_equal(saved_model(second, name).__getstate__(), written)


@pytest.mark.parametrize(("release", "name"), cases(lambda release: release.RUNS))
def test_a_seed_gives_the_same_results(release, name):
    expected = stored(release, "answers")["runs"][name]
    for learner, loss in release.losses(name).items():
        np.testing.assert_allclose(loss, expected[learner], rtol=1e-9)


def test_a_study_gives_the_same_ratios():
    np.testing.assert_allclose(third.studied(), stored(third, "answers")["study"], rtol=1e-9)


@pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)
def test_a_scenario_file_gives_the_same_points(release):
    rounds = make_workload(release.HERE / "scenario.json", seed=2).rounds
    sums = [each.points.sum(axis=0) for each in rounds]
    np.testing.assert_allclose(sums, stored(release, "answers")["scenario"])


@pytest.mark.long
@pytest.mark.parametrize(("release", "link"), cases(lambda release: stored(release, "links")))
def test_a_link_shows_what_it_showed(release, link):
    path, _, query = link.partition("?")
    settings = dict(parse_qsl(query))
    if not link:  # the front page has another example now, and the earlier one has its own link
        settings = {"workload": "vans"}
    app = visit(path.replace("_", " ") or "Explore", **settings)
    words = words_of(app, int(settings.get("round", 1)))
    assert shows_picture(app)
    wanted = [
        (REWORDED | NOT_SHOWN.get(link, {})).get(each, each)
        for each in stored(release, "links")[link]
    ]
    assert not [each for each in wanted if each not in words.replace("**", "")]


@pytest.mark.long
@pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)
def test_a_program_still_runs(release, tmp_path, monkeypatch, short_search):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [""])
    assert runpy.run_path(str(release.HERE / "program.py"))["facts"]


def test_a_saved_model_opens_before_anything_is_imported():
    code = "import gzip, pickle, sys; print(pickle.load(gzip.open(sys.argv[1])).n_rounds_)"
    command = [sys.executable, "-c", code, first.HERE / "models" / "adaptive.pickle.gz"]
    assert subprocess.check_output(command).strip() == b"12"


def test_a_pickled_workload_and_solution_outlive_the_moving_of_their_modules():
    workload, solution = pickle.loads(
        gzip.decompress((second.HERE / "others.pickle.gz").read_bytes())
    )
    old, new = (run(each, 3).loss["adaptive"] for each in (workload, make_workload("vans")))
    assert np.array_equal(old, new) and (solution.cost, solution.proven) == (3, True)
