"""What users saved, linked to or wrote with release 9bce435 still works. See `record.py`."""

import gzip
import json
import pickle
import runpy
import subprocess
import sys
from urllib.parse import parse_qsl

import numpy as np
import pytest

from learnmedian import make_workload
from tests.dashboard.visiting import shows_picture, visit, words_of
from tests.released.record import HERE, MODELS, RUNS, facts, losses, stream

ANSWERS = json.loads((HERE / "answers.json").read_text())
LINKS = json.loads((HERE / "links.json").read_text(encoding="utf-8"))


def saved_model(name):
    return pickle.loads(gzip.decompress((HERE / "models" / f"{name}.pickle.gz").read_bytes()))


@pytest.mark.parametrize("name", MODELS)
def test_a_saved_model_opens_whole(name):
    model = saved_model(name)
    assert facts(model) == ANSWERS["models"][name]["saved"]
    assert (model.objective, model.period, model.move_cost) == ("ratio", "auto", 0)
    np.testing.assert_equal(
        {key: model.get_params()[key] for key in MODELS[name][0]}, MODELS[name][0]
    )


@pytest.mark.parametrize("saved_again", [False, True])
@pytest.mark.parametrize("name", MODELS)
def test_a_saved_model_goes_on_learning_as_it_would_have(name, saved_again):
    model, expected = saved_model(name), ANSWERS["models"][name]
    if saved_again:
        model = pickle.loads(pickle.dumps(model))
    loose = {"mass_": 0}
    for X, played in zip(stream(name)[1], expected["played"], strict=True):
        model.partial_fit(X)
        if model.algorithm == "paper":
            assert model.cluster_centers_.tolist() == played
        else:  # it may choose better now, but the experts that it had have lost nothing
            assert played in [each.tolist() for each in model._stream.learner._advice[:6]]
            loose |= {"cluster_centers_": 0, "labels_": 0}
    np.testing.assert_allclose(model.mass_, expected["last"]["mass_"], atol=1e-12)
    assert facts(model) | loose == expected["last"] | loose


@pytest.mark.parametrize("name", RUNS)
def test_a_seed_gives_the_same_results(name):
    for learner, loss in losses(name).items():
        np.testing.assert_allclose(loss, ANSWERS["runs"][name][learner], rtol=1e-9)


def test_a_scenario_file_gives_the_same_points():
    rounds = make_workload(HERE / "scenario.json", seed=2).rounds
    np.testing.assert_allclose([each.points.sum(axis=0) for each in rounds], ANSWERS["scenario"])


@pytest.mark.parametrize("link", LINKS, ids=lambda link: link[:50])
def test_a_link_shows_what_it_showed(link):
    path, _, query = link.partition("?")
    settings = dict(parse_qsl(query))
    app = visit(path.replace("_", " ") or "Explore", **settings)
    words = words_of(app, int(settings.get("round", 1)))
    assert shows_picture(app) and not [each for each in LINKS[link] if each not in words]


def test_a_program_still_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [""])
    assert runpy.run_path(str(HERE / "program.py"))["facts"]["rounds"] == 30


def test_a_saved_model_opens_before_anything_is_imported():
    code = "import gzip, pickle, sys; print(pickle.load(gzip.open(sys.argv[1])).n_rounds_)"
    command = [sys.executable, "-c", code, HERE / "models" / "adaptive.pickle.gz"]
    assert subprocess.check_output(command).strip() == b"12"
