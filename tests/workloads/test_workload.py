import json
from pathlib import Path

import numpy as np
import pytest

from learnmedian import Workload, make_workload
from learnmedian.workloads.catalog import WORKLOADS


@pytest.mark.parametrize("name", WORKLOADS)
def test_built_in_workloads_are_repeatable_and_read_only(name):
    one, other = make_workload(name, seed=3), make_workload(name, seed=3)
    assert len(np.unique(one.sites, axis=0)) == len(one.sites)
    for mine, theirs in zip(one.rounds, other.rounds, strict=True):
        assert np.array_equal(mine.points, theirs.points) and np.array_equal(
            mine.points, one.sites[mine.sites]
        )
    assert not one.sites.flags.writeable and not one.rounds[0].weights.flags.writeable


@pytest.mark.parametrize(
    ("name", "rounds", "sites", "points"),
    [
        ("uniform-square", 1000, 400, 10),
        ("uniform-rectangle", 1000, 400, 10),
        ("multiple-clusters", 1000, 400, 20),
        ("hypersphere", 2000, 400, 10),
        ("oscillating", 242, 20, 10),
        ("scale-changes", 242, 50, 10),
        ("small-drifts", 250, 2500, 5),
    ],
)
def test_sizes_are_the_papers(name, rounds, sites, points):
    workload = make_workload(name)
    assert (len(workload.rounds) - 1, len(workload.sites), len(workload.rounds[1].points)) == (
        rounds,
        sites,
        points,
    )


def test_seed_42_is_the_authors_oscillating_instance():
    reference = json.loads((Path(__file__).parents[1] / "reference/oscillating.json").read_text())
    workload = make_workload("oscillating", seed=42)
    for round_, cluster in zip(workload.rounds, reference["cluster_of_round"], strict=True):
        np.testing.assert_allclose(round_.points, sorted(reference["clusters"][cluster]))
    assert [event.round for event in workload.events] == [3, 9, 27, 81]


def test_the_origin_is_shown_once():
    rounds = make_workload("hypersphere", dimensions=8).rounds
    assert [t for t, each in enumerate(rounds) if not each.points.any(axis=1).all()] == [100]


def test_thin_rounds_are_joined_and_no_weight_is_lost():
    rounds = [[[0], [1], [2]], [[3]], [], [[3], [4]], [[5]], [[6], [7], [8]], [[9]]]
    joined = Workload.from_rounds(rounds).joined(2)
    assert [each.weights.tolist() for each in joined.rounds] == [[1, 1, 1], [2, 1, 1], [1, 1, 1]]
    assert "Joined 3" in joined.notes[0] and "1 point in 1 round" in joined.notes[1]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: make_workload("nothing"), "uniform-square"),
        (lambda: make_workload("birds", rounds=3), "rounds is not known"),
        (lambda: make_workload("uniform-square", rounds=100_001), "100,000"),
        (lambda: make_workload("uniform-square", rounds=100_000, points=400), "2,000,000"),
        (lambda: make_workload("uniform-square", points=500), "fewer points"),
        (lambda: make_workload("leader-trap", k=2), "from 1 to 1"),
        (lambda: Workload.from_rounds([[[0]], [[0, 1]]]), "Round 1"),
        (lambda: Workload.from_rounds([[[0]]], [[-1]]), "negative"),
        (lambda: Workload.from_rounds([]), "no points"),
    ],
)
def test_refusals(build, message):
    with pytest.raises(ValueError, match=message):
        build()
