"""How often `changes` and `plan` are right on simulations, and how long `changes` takes."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy

from benchmarks.measuring import check, finish, race, report
from learnmedian import Workload, changes, make_workload, plan, read_table
from learnmedian.core.base import Floats
from learnmedian.evaluation.batch import run_many
from tests.simulations import TOWNS, alike_rounds, busy_towns, mean_distance, towns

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


def is_exactly(rounds: Floats, truth: list[int], within: int) -> bool:
    """Whether the changes found are all abrupt, and are the true ones to within so much."""
    found = changes(Workload.from_rounds(rounds))
    errors = found[["round", "until"]].to_numpy().T - truth if len(found) == len(truth) else np.inf
    return bool(np.abs(errors).max() <= within and (found["round"] == found["until"]).all())


def is_alarmed_by_spells(correlation: float, rounds: int, seed: int) -> bool:
    """Whether a steady stream with busy spells is said to change."""
    return not changes(Workload.from_rounds(busy_towns(seed, correlation, rounds=rounds))).empty


def is_moved_by_spells(correlation: float, seed: int) -> bool:
    """Whether `plan` advises anything but fixed centers for a steady stream with busy spells."""
    rounds = busy_towns(seed, correlation).round()  # fewer distinct places are quicker to solve
    return plan(Workload.from_rounds(rounds), 3).recommendation != "fixed"


def is_step_dated(seed: int) -> bool:
    """Whether it is found when a new town takes a third of the demand, among spells."""
    at = 60 + seed % 121
    return is_exactly(busy_towns(seed, 0.8, [(at, 240)]), [at], within=5)


def is_episode_dated(seed: int) -> bool:
    """Whether both ends are found when a third of the demand is elsewhere for 15 to 30 rounds."""
    ends = (first := 40 + 7 * seed % 200), first + 15 + seed % 16
    return is_exactly(busy_towns(seed, None, [ends], rounds=300), list(ends), within=2)


def are_close_steps_dated(seed: int) -> bool:
    """Whether each is found when a third of the demand moves four times, ten rounds apart."""
    steps = [30 + seed % 20 + 10 * index for index in range(4)]
    rounds = busy_towns(seed, None, list(pairwise([*steps, 120])), rounds=120, rows=30)
    return is_exactly(rounds, steps, within=2)


def is_drift_whole(speed: float, seed: int) -> bool:
    """Whether steady drift comes out as one stretch that covers most of its 100 rounds."""
    rounds = np.random.default_rng(seed).normal(
        speed * np.arange(100)[:, None, None], 1, (100, 9, 2)
    )
    found = changes(Workload.from_rounds(rounds))
    return len(found) == 1 and found["until"][0] - found["round"][0] > 50


def is_cycle_seen(seed: int) -> bool:
    """Whether a town that is elsewhere on two rounds in seven is a cycle, and no change."""
    usual, away = towns(seed, 84, 20), towns(seed, 84, 20, shift=20, moved=2)
    found = changes(
        Workload.from_rounds(np.where(np.arange(84)[:, None, None] % 7 < 2, away, usual))
    )
    return found.empty and found.attrs["period"] == 7


def is_covered(held: int, correlation: float, seed: int) -> bool:
    """Whether the range holds what a site at 0 truly saves on one at 2, for normal demand."""

    def mean_distance_to(site: float) -> float:
        deviation = np.hypot(1, 0.2)
        return float(scipy.stats.foldnorm.mean(site / deviation, scale=deviation))

    workload = Workload.from_rounds(alike_rounds(seed, 3 * held, correlation))
    found = plan(workload, 1, [[2.0]], candidates=[[0.0]]).saving
    assert found is not None
    return found.low <= 1 - mean_distance_to(0) / mean_distance_to(2) <= found.high


def is_changed(rows: int, has_time: bool, today: Floats, seed: int) -> bool:
    """Whether `plan` advises against today's sites."""
    workload = workload_of(towns(seed, rows // 10), has_time)
    return plan(workload, 5, today).recommendation != "current"


def excess_after_shift(seed: int) -> float:
    """Two towns move for good, and moving is expensive: advice ÷ truth, on fresh demand."""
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
    busy = Workload.from_rounds(busy_towns(0, 0.8, rounds=2000))
    works = map(find, (steady, large, make_workload("orbit", rounds=2000), busy))
    small, ten_times, drifting, with_spells = race(*works, repeats=3)
    check("2,000 rounds with spells, seconds", with_spells, most=10)
    check("2,000 steady rounds of 50 rows, seconds", small, most=10)
    check("2,000 rounds of steady drift, seconds", drifting, most=10)
    check("ten times the rows, in times as long", ten_times / small, most=10)


def measure_spells() -> None:
    """The rates when a round resembles the last."""
    for correlation in (0, 0.5, 0.8):
        name = f"spells of correlation {correlation}"
        alarms = percent(partial(is_alarmed_by_spells, correlation, 240))
        check(f"{name}: false alarms, %", alarms, most=5)
        check(
            f"{name}: moves advised, %", percent(partial(is_moved_by_spells, correlation)), most=5
        )
        for held in (2, 4, 20):
            covered = percent(partial(is_covered, held, correlation))
            check(f"{name}: range covers, {held} held-back rounds, %", covered, least=92)
    for correlation, rounds in ((0.8, 60), (0.9, 240)):
        alarms = percent(partial(is_alarmed_by_spells, correlation, rounds))
        report(f"spells of correlation {correlation} in {rounds} rounds: false alarms, %", alarms)
    check("a step among spells dated, %", percent(is_step_dated), least=80)


def main() -> None:
    """Measure."""
    measure_time()
    measure_spells()
    check("both ends of an episode dated, %", percent(is_episode_dated), least=90)
    check("four close steps dated, %", percent(are_close_steps_dated), least=85)
    for speed, least in ((0.1, 95), (0.015, 78)):
        whole = percent(partial(is_drift_whole, speed))
        check(f"drift of {speed} a round is one stretch, %", whole, least=least)
    check("a cycle is seen, and is no change, %", percent(is_cycle_seen), least=95)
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
    check(
        "after a shift, advised sites over the true ones, %", percent(excess_after_shift), most=20
    )
    finish()


if __name__ == "__main__":
    main()
