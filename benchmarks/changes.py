"""How often `changes` and `plan` are right on simulations, and how long `changes` takes."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.measuring import check, finish, race, report
from learnmedian import Workload, changes, make_workload, plan, read_table
from learnmedian.core.base import Floats
from learnmedian.evaluation.batch import run_many
from tests.simulations import TOWNS, mean_distance, towns

_SEEDS = 300
_OFF = TOWNS + np.array([1.5, 0])  # on which the true centers save a third


def percent(judge: Callable[[int], float]) -> float:
    """The mean over the seeds, times 100."""
    tasks = {"seeds": [(seed,) for seed in range(_SEEDS)]}
    return 100 * float(np.mean(run_many(judge, tasks, jobs=-1)["seeds"]))


def workload_of(rounds: Floats, has_time: bool) -> Workload:
    """The rounds, or their rows as a table with no time."""
    if has_time:
        return Workload.from_rounds(rounds)
    return read_table(pd.DataFrame(rounds.reshape(-1, 2), columns=["x", "y"]))


def is_alarmed(rounds: int, seed: int) -> bool:
    """Whether a steady stream is said to change."""
    return len(changes(Workload.from_rounds(towns(seed, rounds)))) > 0


def is_found(shift: float, seed: int) -> bool:
    """Whether a shift of one town is the only change found, and abrupt, and within 3 rounds."""
    at = 15 + seed % 31
    found = changes(Workload.from_rounds(towns(seed, rows=20, shift=shift, at=at)))
    return len(found) == 1 and found["round"][0] == found.until[0] and abs(found.until[0] - at) <= 3


def is_changed(rows: int, has_time: bool, today: Floats, seed: int) -> bool:
    """Whether `plan` advises against today's sites."""
    workload = workload_of(towns(seed, rows // 10), has_time)
    return plan(workload, 5, today).recommendation != "current"


def excess_after_shift(seed: int) -> float:
    """Two towns move for good, and moving is dear: the advice over the truth, on fresh demand."""
    rounds = towns(seed, shift=20, at=30 + seed % 19, moved=2)
    advised = plan(Workload.from_rounds(rounds), 5, TOWNS, move_cost=1000).centers[["x", "y"]]
    fresh, true = (
        towns(seed + _SEEDS, shift=20, moved=2),
        TOWNS - np.outer([1, 1, 0, 0, 0], [0, 20]),
    )
    return mean_distance(fresh, advised.to_numpy()) / mean_distance(fresh, true) - 1


def measure_time() -> None:
    """A workload's changes are cached, so each call gets a copy."""

    def find(workload: Workload) -> Callable[[], object]:
        return lambda: changes(workload.described())

    steady, large = (Workload.from_rounds(towns(0, 2000, rows)) for rows in (50, 500))
    works = map(find, (steady, large, make_workload("orbit", rounds=2000)))
    small, ten_times, drifting = race(*works, repeats=3)
    check("2,000 steady rounds of 50 rows, seconds", small, most=5)
    check("2,000 rounds of steady drift, seconds", drifting, most=5)
    check("ten times the rows, in times as long", ten_times / small, most=10)


def main() -> None:
    """Measure."""
    measure_time()
    for rounds in (12, 60, 300):
        check(f"false alarms in {rounds} rounds, %", percent(partial(is_alarmed, rounds)), most=3)
    for shift in (3, 10):
        check(f"a shift of {shift} found, %", percent(partial(is_found, shift)), least=90)
    for has_time, kind in ((True, "dated"), (False, "undated")):
        for rows in (90, 300):
            needless = percent(partial(is_changed, rows, has_time, TOWNS))
            check(f"needless advice, {rows} {kind} rows, %", needless, most=5)
        seen = percent(partial(is_changed, 300, has_time, _OFF))
        check(f"a saving of a third seen, 300 {kind} rows, %", seen, least=95)
    report("after a shift, advised sites over the true ones, %", percent(excess_after_shift))
    finish()


if __name__ == "__main__":
    main()
