"""The default report card beside a plain loop over `run`, and the search for a hard scenario."""

from functools import partial
from statistics import median

from joblib.externals.loky import get_reusable_executor

from benchmarks.measuring import check, finish, report, timed
from learnmedian import make_workload, run, stress, study
from learnmedian.learners.catalog import USUAL_LEARNERS
from learnmedian.workloads.scenarios.presets import PRESETS


def plain_loop(seeds: int = 10) -> None:
    """What someone would write without `study`."""
    for name in PRESETS:
        for seed in range(seeds):
            run(make_workload(name, seed=seed), 3, USUAL_LEARNERS, seed)


def card() -> None:
    """The default card on two cores, with the start of its workers."""
    study(jobs=2)
    get_reusable_executor().shutdown()


def main() -> None:
    """Measure."""
    plain_loop(1)
    laps = [(timed(card)[0], timed(plain_loop)[0]) for _ in range(3)]
    ours, peer = map(median, zip(*laps, strict=True))
    detail = f"{ours:.0f} s against {peer:.0f} s"
    check("the default card, in times a plain loop", ours / peer, most=0.75, detail=detail)
    for name in ("leader", "adaptive"):
        for seed in range(3):
            seconds, hard = timed(partial(stress, name, seed=seed, jobs=2))
            check(f"the search for {name}, seed {seed}, seconds", seconds, most=120)
            report("its excess", hard.excess, f"over {hard.rival}")
    finish()


if __name__ == "__main__":
    main()
