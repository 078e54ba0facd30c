"""The adaptive learner's final cumulative ratio on the built-in workloads, beside the others'."""

from functools import partial
from statistics import median

import numpy as np

from benchmarks.measuring import check, finish, timed
from benchmarks.racing import SEEDS, listed, race
from learnmedian import make_workload, run
from learnmedian.evaluation.batch import run_many
from learnmedian.evaluation.settings import Settings
from learnmedian.learners.catalog import LEARNERS
from learnmedian.workloads.scenarios.presets import PRESETS

# For each workload and k, a ratio that the adaptive learner has reached, and must stay near.
REACHED = {
    **{("uniform-square", k): 1.01 for k in (2, 3, 6)},
    **{("uniform-rectangle", k): ratio for k, ratio in ((2, 1.0), (3, 1.01), (6, 1.01))},
    **{("multiple-clusters", k): 1.01 if k > 8 else 1.0 for k in (4, 8, 12, 16)},
    ("hypersphere", 1): 1.01,
    ("oscillating", 1): 0.47,
    ("oscillating", 2): 0.77,
    ("scale-changes", 2): 0.42,
    ("small-drifts", 3): 0.66,
    ("birds", 3): 0.38,
    ("earthquakes", 5): 1.06,
    ("sudden-jump", 3): 0.53,
    ("orbit", 3): 0.44,
    ("hand-over", 3): 0.39,
    ("seasons", 3): 0.55,
    ("birth-and-death", 3): 0.51,
    ("split-and-merge", 3): 0.67,
    ("outlier-bursts", 3): 1.01,
}
OTHERS = (("crowds", 3), ("vans", 3), ("rush-hours", 3))


def calm() -> None:
    """Where nothing drifts, it should move about as seldom as the leader."""
    names = ("adaptive", "leader")
    tasks = [(each, names) for each in Settings("uniform-square", 6).with_seeds(len(SEEDS))]
    runs = run_many(Settings.run, {"seeds": tasks})["seeds"]
    ours, leader = (np.mean([each.tracks[name].changes().sum() for each in runs]) for name in names)
    detail = f"{ours:.0f} against {leader:.0f}"
    check("center changes on uniform-square, over leader's", ours / leader, most=2, detail=detail)


def switching() -> None:
    """The comparator that may move should take about a second on a preset, or less."""
    results = [run(make_workload(name), 3, ["frozen"]) for name in PRESETS]
    laps = [timed(partial(each.switching, m))[0] for each in results for m in (1, 2, 5, 20)]
    check("switching on a preset, seconds", median(laps), most=1, detail=f"at most {max(laps):.2f}")


def main() -> None:
    """Measure."""
    calm()
    switching()
    for name, k in (*REACHED, *OTHERS):
        (means,) = race([make_workload(name, k, seed) for seed in SEEDS], k, "ratio")
        adaptive = means.pop("adaptive")
        if name in PRESETS and name != "rush-hours":  # where the cycle is too fast to follow
            check(f"{name}: forgetful over adaptive", means["forgetful"] / adaptive, most=1.2)
        if (name, k) in REACHED:
            check(f"{name} k={k}", adaptive, most=REACHED[name, k] + 0.02)
        ours = min(mean for other, mean in means.items() if other.split()[0] in LEARNERS)
        detail = f"adaptive {adaptive:.3f}, {listed(means)}"
        check(f"{name} k={k}, over the best built in", adaptive / ours, most=1.1, detail=detail)
    finish()


if __name__ == "__main__":
    main()
