import numpy as np
import pytest

from learnmedian import make_workload, run, stress
from learnmedian.core.base import quiet
from learnmedian.core.options import Options
from learnmedian.learners.catalog import LEARNERS, LearnerSpec
from learnmedian.studies import search
from learnmedian.workloads.scenarios.mutation import mutated, random_scenario
from learnmedian.workloads.scenarios.schema import check_scenario


class Timid:
    """It fails if there are points far to the east."""

    def __init__(self, k):
        self.k = k

    def partial_fit(self, X):
        assert X[:, 0].max() < self.limit, "too far"
        self.cluster_centers_ = X[: self.k]

    limit = 100


@pytest.mark.long
def test_the_excess_is_that_of_the_saved_scenario_on_unseen_seeds(
    short_search, tmp_path, monkeypatch
):
    seen, shares, attempt = set(), [], search._try
    monkeypatch.setattr(search, "_try", lambda *task: seen.add(task[1]) or attempt(*task))
    hard = stress("frozen", k=2, jobs=1, progress=lambda _, share: shares.append(share))
    hard.save(file := tmp_path / "hard.json")
    names = [name for name in LEARNERS if name != "fractional"]
    runs = [run(make_workload(file, seed=seed), 2, names, seed) for seed in range(3)]
    losses = {name: np.mean([each.loss[name].mean() for each in runs]) for name in names}
    own = losses.pop("frozen")
    assert hard.excess == pytest.approx(own / min(losses.values())) and hard.excess > 2
    assert hard.rival == min(losses, key=losses.get) and min(seen) >= 10
    assert shares == sorted(shares) and shares[-1] > 0.9


@pytest.mark.long
def test_a_seed_repeats_for_any_jobs(short_search):
    first, again, other = (stress("leader", seed=s, jobs=j) for s, j in ((1, 1), (1, 2), (2, 1)))
    assert first.scenario == again.scenario != other.scenario and first.excess == again.excess


def test_effects_that_do_not_matter_are_dropped():
    jump = {"kind": "jump", "cluster": 1, "start": 10, "end": 30, "dy": 60}
    idle = [{"kind": "move", "cluster": 2, "dx": 0.1}, {"kind": "walk", "cluster": 3, "step": 0.01}]
    clusters = [{"x": x, "points": 4} for x in (0, 50, 100)]
    given = {"version": 1, "rounds": 30, "clusters": clusters, "effects": [idle[0], jump, idle[1]]}
    state = search._Search(LearnerSpec("frozen"), 3, Options(), 1, quiet)
    (kept,) = state.simplify(check_scenario(given), 2)["effects"]
    assert kept.items() >= jump.items()


@pytest.mark.long
def test_errors_of_the_learner_are_reported_with_their_scenario(short_search, monkeypatch):
    hard = stress(("timid", Timid), jobs=1)
    assert "too far" in hard.notes[-1] and hard.link(hard.crashes[0])["seed"] != "0"
    with pytest.raises(ValueError, match="too far"):
        run(search.scenario_workload(*hard.crashes[0][:2]), 3, [("timid", Timid)])
    monkeypatch.setattr(Timid, "limit", -1000)
    with pytest.raises(ValueError, match=r"No scenario could be scored.*too far"):
        stress(("timid", Timid), jobs=1)


@pytest.mark.parametrize("k", [1, 3, 40])
def test_changed_scenarios_stay_valid(k):
    random = np.random.default_rng(k)
    scenario, met = random_scenario(random, k), set()
    for _ in range(200):
        scenario = mutated(scenario, random, k)
        met.add(str(scenario))
        assert check_scenario(scenario) == scenario and len(scenario["effects"]) <= 5
    assert len(met) > 150
