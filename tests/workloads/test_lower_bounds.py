import re

import numpy as np
import pytest

from learnmedian import make_workload, run
from learnmedian.workloads.catalog import HARD, WORKLOADS

ROUNDED = ["deterministic", "randomized", "adaptive", "leader", "previous"]


@pytest.mark.parametrize(
    "name", [name for name, recipe in WORKLOADS.items() if recipe.group == HARD]
)
def test_the_distances_are_a_metric(name):
    matrix = make_workload(name).metric.matrix
    assert (matrix[:, :, None] + matrix[None] >= matrix[:, None]).all()


@pytest.mark.parametrize("against", ["deterministic", "leader", "previous", "frozen"])
@pytest.mark.parametrize(
    ("k", "shows", "limit"), [(1, "one-cluster", 2), (4, "one-cluster", 5), (4, "k-pairs", 2)]
)
def test_the_adversary_forces_its_ratio(k, shows, limit, against):
    workload = make_workload("adversary", k, shows=shows, against=against, rounds=60)
    result = run(workload, k, [against])
    assert result.loss[against].min() >= 2000 / k
    assert result.ratio[against][-1] >= workload.theorem.value - 1e-9
    assert workload.theorem.value == pytest.approx(limit, rel=0.01)


def test_as_printed_the_adversary_cannot_force_more_than_2_on_the_leader():
    workload = make_workload("adversary", 8, shows="k-pairs", against="leader")
    assert run(workload, 8, ["leader"]).ratio["leader"][-1] < 2.1


def test_hidden_hubs_force_a_ratio_near_2():
    workload = make_workload("stars", 3, leaves=50)
    result = run(workload, 3, ROUNDED)
    assert (result.optima.costs[:-1] == 6).all() and (result.optima.hindsight_loss == 1).all()
    for ratio in result.ratio.values():
        assert ratio[-1] == pytest.approx(workload.theorem.value, abs=0.05)


@pytest.mark.parametrize(("k", "distance"), [(2, 100.0), (6, 1000.0)])
def test_unseen_clusters_force_regret(k, distance):
    workload = make_workload("unseen-clusters", k, distance=distance)
    for regret in run(workload, k, ["fractional", *ROUNDED]).regret.values():
        assert regret[-1] >= workload.theorem.value - 1e-6 >= (k - 1) * (distance - 1)


def test_the_trap_catches_an_approximate_leader():
    workload = make_workload("leader-trap")
    result, matrix = run(workload, 1, ["deterministic"]), workload.metric.matrix
    losses = np.array([matrix[each.sites].sum(axis=0) / 2 for each in workload.rounds[1:]])
    past, played = losses.cumsum(axis=0)[:-1], workload.theorem.witness[1:, 0, 0].astype(int)
    assert (past[np.arange(len(past)), played] <= 4 * past.min(axis=1)).all()
    assert result.length == sum(3**phase for phase in range(1, 7))
    trapped = result.ratio_of(result.optima.witness_loss)[-1]
    assert trapped > workload.theorem.value and trapped > 3 * result.ratio["deterministic"][-1]


@pytest.mark.parametrize("distance", [10.0, 7.333, 1000.0])
def test_a_stated_bound_is_never_rounded_up(distance):
    theorem = make_workload("unseen-clusters", 4, distance=distance).about.theorem
    stated = float(re.search(r"at least ([\d,.]+\d)", theorem.statement)[1].replace(",", ""))
    assert theorem.value - 0.01 < stated <= theorem.value + 1e-9
