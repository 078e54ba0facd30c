"""The loop over many runs. test_reproduction.py has the tests of resuming."""

import pytest

from learnmedian.evaluation.batch import run_many

GROUPS = {"twos": [(2, 1), (2, 5), (2, 3)], "none": [], "threes": [(3, 2)]}


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_keep_their_groups_and_their_order(jobs):
    results = run_many(pow, GROUPS, jobs=jobs, effort=lambda base, power: power)
    assert results == {"twos": [2, 32, 8], "none": [], "threes": [9]}


def test_the_largest_tasks_start_first_and_each_is_announced():
    events = []
    run_many(
        lambda base, power: events.append(power),
        GROUPS,
        progress=lambda task, share: events.append((task, share)),
        effort=lambda base, power: power,
    )
    assert events[1::2] == [5, 3, 2, 1]
    assert events[::2] == [(f"Run {n + 1} of 4", n / 4) for n in range(4)]
