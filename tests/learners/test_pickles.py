"""The saved form of a model. tests/released holds those of earlier releases."""

import gzip
import io
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from learnmedian import OnlineKMedian, make_workload
from tests.oracles import cyclic_rounds
from tests.released.release_9bce435.record import HERE, MODELS, stream

SAVED = Path(__file__).with_name("version-1.pickle.gz")
"""A dict of `trained(name)` for each of `KEPT`, as format version 1 was first written."""
KEPT = ("adaptive-randomized", "retired", "thin", "thin-only", "unfitted")


class Subclass(OnlineKMedian):
    pass


def trained(name):
    model = OnlineKMedian(**MODELS[name][0])
    for X in stream(name)[0]:
        model.partial_fit(X)
    return model


def assert_learn_alike(one, other, name, centers=True):
    for X in stream(name)[1]:
        for model in (one, other):
            model.partial_fit(X)
        if centers:
            np.testing.assert_array_equal(one.cluster_centers_, other.cluster_centers_)
    np.testing.assert_allclose(one.mass_, other.mass_, atol=1e-12)


@pytest.mark.parametrize("name", MODELS)
def test_a_pickle_names_only_the_public_class_and_numpy(name):
    named = set()

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(f"{module}.{name}")
            return super().find_class(module, name)

    model = trained(name)
    opened = Watching(io.BytesIO(pickle.dumps(model))).load()
    assert {each for each in named if not each.startswith("numpy")} == {"learnmedian.OnlineKMedian"}
    assert not [each for each in named if "random" in each]
    assert_learn_alike(model, opened, name)


@pytest.mark.parametrize("name", KEPT)
def test_version_1_still_opens(name):
    model = pickle.loads(gzip.decompress(SAVED.read_bytes()))[name]
    assert_learn_alike(model, trained(name), name, centers=model.algorithm == "paper")


@pytest.mark.parametrize("name", KEPT[:3])
def test_version_2_still_opens(name):
    saved = gzip.decompress(SAVED.with_name("version-2.pickle.gz").read_bytes())
    assert_learn_alike(pickle.loads(saved)[name], trained(name), name)


@pytest.mark.parametrize("options", [{}, {"objective": "total", "period": 4, "move_cost": 0.5}])
def test_a_model_that_follows_a_cycle_carries_on_identically(options):
    rounds = cyclic_rounds(4, 70)
    rounds[40] = rounds[40][:1]  # saved with a thin round carried
    model, twin = OnlineKMedian(2, **options), OnlineKMedian(2, **options)
    for t, X in enumerate(rounds):
        centers = model.partial_fit(X).cluster_centers_
        np.testing.assert_array_equal(twin.partial_fit(X).cluster_centers_, centers)
        twin = pickle.loads(pickle.dumps(twin)) if t % 10 == 0 else twin
    np.testing.assert_equal(twin.__getstate__(), model.__getstate__())


def test_an_older_model_learns_to_follow_a_cycle():
    model = pickle.loads(gzip.decompress(SAVED.read_bytes()))["adaptive-randomized"]
    *past, last = cyclic_rounds(3, 80)
    for X in past:
        model.partial_fit(X)
    assert model.transform(last).min(axis=1).mean() < 3


def test_a_newer_version_is_refused_by_name(monkeypatch):
    with monkeypatch.context() as future:
        future.setattr("learnmedian.learners.migrations.VERSION", 7)
        saved = pickle.dumps(trained("paper"))
    with pytest.raises(ValueError, match=r"format version 7.*up to 4\. Upgrade learnmedian"):
        pickle.loads(saved)


def test_a_subclass_its_attributes_and_later_parameters_survive():
    model, twin = Subclass(algorithm="paper").set_output(transform="pandas"), trained("paper")
    for X in stream("paper")[0]:
        model.partial_fit(X)
    model.version = "mine"
    opened = pickle.loads(pickle.dumps(model.set_params(n_clusters=5, algorithm="adaptive")))
    assert (type(opened), opened.version, opened.n_clusters) == (Subclass, "mine", 5)
    assert isinstance(opened.transform(X), pd.DataFrame)
    with pytest.raises(ValueError, match=r"cannot change between rounds.*Set it back"):
        opened.partial_fit(X)
    assert_learn_alike(
        opened.set_params(n_clusters=twin.n_clusters, algorithm="paper"), twin, "paper"
    )


def test_a_workload_pickles_and_one_of_the_first_release_is_refused():
    workload = make_workload("oscillating", rounds=4)
    assert pickle.loads(pickle.dumps(workload)).events == workload.events
    del vars(workload)["about"]
    with pytest.raises(ValueError, match="pickled by an earlier release"):
        pickle.loads(pickle.dumps(workload))


def test_the_experts_that_an_old_model_gains_start_neither_ahead_nor_behind():
    model = pickle.loads(gzip.decompress((HERE / "models/adaptive.pickle.gz").read_bytes()))
    weights = model._stream.learner._sampler._hedge.among(np.ones(12, dtype=bool))
    old, new = weights[:6], weights[6:]
    assert old.min() < new.min() == new.max() < old.max()
