"""The comparator that may switch its centers, against brute force and known truths."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from learnmedian import Workload, make_workload, run
from learnmedian.evaluation import switching


def brute_force(result, m):
    """The least summed loss over all places to cut, and all center sets for each segment."""
    sets = combinations(result.workload.sites, result.k)
    rounds = range(1, result.length + 1)
    losses = np.array([[result.loss_of(t, np.array(each)) for t in rounds] for each in sets])
    cuts = combinations(range(1, result.length), min(m, result.length - 1))
    return min(
        sum(losses[:, a:b].sum(axis=1).min() for a, b in pairwise([0, *each, result.length]))
        for each in cuts
    )


def check_its_own_account(result, best):
    """Its losses are those of the centers that it names, in the segments that it names."""
    assert best.starts[0] == 1 and (np.diff(best.starts) > 0).all()
    assert (
        best.centers.shape == (len(best.starts), result.k) and len(best.starts) <= best.switches + 1
    )
    played = np.repeat(best.centers, np.diff([*best.starts, result.length + 1]), axis=0)
    losses = [result.loss_of(t, result.workload.sites[rows]) for t, rows in enumerate(played, 1)]
    np.testing.assert_allclose(best.loss, losses)
    assert best.cost == pytest.approx(sum(losses))


def small_run(seed):
    random = np.random.default_rng(seed)
    sites = random.random((10, 2)) * 10 ** random.uniform(0, 2, (10, 1))
    rounds = [random.permutation(sites)[:5] for _ in range(9)]
    weights = [random.integers(1, 9, 5) for _ in rounds]
    workload = Workload.from_rounds(rounds, weights, ("euclidean", "manhattan")[seed % 2])
    return run(workload, 1 + seed % 3, ["frozen"], objective=("ratio", "total")[seed // 3 % 2])


@pytest.mark.parametrize("lists_all_sets", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_a_small_run_is_solved_exactly(seed, lists_all_sets, monkeypatch):
    if not lists_all_sets:  # then every interval is solved
        monkeypatch.setattr(switching, "_ALL_SETS", 0)
    result = small_run(seed)
    for m in (0, 1, 2, 4, 30):
        best = result.switching(m)
        assert best.proven and best.cost == pytest.approx(brute_force(result, m))
        check_its_own_account(result, best)


def test_the_search_of_large_runs_comes_near_and_claims_no_proof(monkeypatch):
    result = run(make_workload("vans"), 3, ["frozen"])
    exact = [result.switching(m) for m in (1, 2, 5)]
    monkeypatch.setattr(switching, "_ALL_SETS", 0)
    for best in exact:
        found = result.switching(best.switches)
        assert best.proven and found.status == "best found" and "no proof" in found.remark
        assert best.cost * (1 - 1e-9) <= found.cost <= best.cost * 1.02
    assert exact[1].starts.tolist() == [1, *(event.round for event in result.events)]


def test_on_a_sudden_jump_it_cuts_at_the_jumps_and_shows_who_never_followed():
    result = run(make_workload("sudden-jump"), 3, ["leader"])
    fixed, best = result.switching(0), result.switching(2)
    assert (fixed.cost, fixed.centers.tolist()) == (
        result.hindsight.cost,
        [result.hindsight.centers.tolist()],
    )
    assert best.starts.tolist() == [1, 50, 110]
    check_its_own_account(result, best)
    against, loss = result.against(best), result.loss["leader"]
    assert result.ratio["leader"][-1] < 1.02 and against.ratio["leader"][-1] > 2
    assert against.ratio["leader"][-1] == pytest.approx(loss.sum() / best.cost)
    assert against.regret["leader"][-1] == pytest.approx(loss.sum() - best.cost)


@pytest.mark.parametrize("m", [-1, 1.5, "2", True, 101])
def test_m_must_be_a_count(m):
    with pytest.raises(ValueError, match="m must be a whole number from 0 to 100"):
        small_run(0).switching(m)


def test_a_large_run_is_refused_with_the_limit_and_the_cure():
    result = run(make_workload("oscillating", rounds=5001), 1, ["frozen"])
    with pytest.raises(ValueError, match=r"at most 5,000 rounds.*has 5,001 rounds.*Use fewer"):
        result.switching(1)
    assert result.switching(0).cost == result.hindsight.cost
