"""`run`, and the immutable `Run` that it returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from learnmedian._base import MAX_K, MAX_SEED, Floats, Progress, check_whole, frozen, quiet, sum_by
from learnmedian.evaluation.optima import Dynamic, Optima, find_dynamic, find_optima
from learnmedian.evaluation.tracks import Track, follow
from learnmedian.offline.solution import Solution
from learnmedian.online.contract import Options
from learnmedian.workloads.workload import Workload

DEFAULT_LEARNER = "adaptive"


@dataclass(frozen=True, eq=False)
class Run:
    """Learners scored on one workload. Arrays run over rounds 1 to T, in dicts by learner.

    `workload` is the one that was played, with its thin rounds joined.
    """

    workload: Workload
    k: int
    seed: int
    options: Options
    learners: tuple[str, ...]
    records: tuple[Track, ...] = field(repr=False)
    optima: Optima = field(repr=False)

    @property
    def tracks(self) -> dict[str, Track]:
        """The whole record of each learner."""
        return dict(zip(self.learners, self.records, strict=True))

    @property
    def length(self) -> int:
        """T, the number of scored rounds."""
        return len(self.optima.costs)

    @property
    def hindsight(self) -> Solution:
        """The best fixed k sites, as rows of `workload.sites`. Its cost is their summed loss."""
        return self.optima.hindsight

    @property
    def loss(self) -> dict[str, Floats]:
        """Each round's cost over that round's optimum."""
        return {name: frozen(t.costs / self.optima.costs) for name, t in self.tracks.items()}

    @property
    def ratio(self) -> dict[str, Floats]:
        """The summed loss so far, over that of hindsight OPT. It can be below 1."""
        return {name: self.ratio_of(loss) for name, loss in self.loss.items()}

    @property
    def regret(self) -> dict[str, Floats]:
        """The summed loss so far, less that of hindsight OPT."""
        return {name: self.regret_of(loss) for name, loss in self.loss.items()}

    @property
    def centers(self) -> dict[str, Floats]:
        """(T, k, dims), the centers played in each round. The fractional learner has none.

        Where a learner opened fewer than k, its first center is repeated in the spare rows.
        """
        return {name: t.centers[:-1] for name, t in self.tracks.items() if t.centers is not None}

    @property
    def next_centers(self) -> dict[str, Floats]:
        """(k, dims), or fewer rows: the centers for the round after the last."""
        return {name: self.tracks[name].open_after(-1) for name in self.centers}

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on what was guessed, skipped, joined, retired or sampled."""
        own = (note for track in self.records for note in track.notes)
        return tuple(dict.fromkeys([*self.workload.notes, *own, *self.optima.notes]))

    def loss_of(self, t: int, centers: Floats) -> float:
        """What any centers would have lost in round t."""
        return self.workload.rounds[t].cost(centers, self.workload.metric) / float(
            self.optima.costs[t - 1]
        )

    def ratio_of(self, loss: Floats) -> Floats:
        """The cumulative ratio of any losses."""
        return frozen(loss.cumsum() / self.optima.hindsight_loss.cumsum())

    def regret_of(self, loss: Floats) -> Floats:
        """The cumulative regret of any losses."""
        return frozen((loss - self.optima.hindsight_loss).cumsum())

    def dynamic(self, progress: Progress = quiet) -> Dynamic:
        """Solve for the dynamic fractional OPT, whose `ratio(loss)` is the dynamic ratio."""
        return find_dynamic(self.workload, self.optima, progress)

    def cluster_mass(self, learner: str) -> Floats:
        """(T, clusters), the fractional mass in each of the workload's clusters."""
        mass, clusters = self.tracks[learner].mass, self.workload.clusters
        if mass is None or clusters is None:
            raise ValueError("That needs a learner that keeps mass, and a workload with clusters.")
        count = len(self.workload.cluster_names)
        cells = np.repeat(np.arange(mass.shape[0]), np.diff(mass.indptr)) * count
        totals = sum_by(cells + clusters[mass.indices], mass.data, mass.shape[0] * count)
        return totals.reshape(-1, count)[:-1]


def run(
    workload: Workload,
    k: int,
    learners: Iterable[str] = (DEFAULT_LEARNER,),
    seed: int = 0,
    *,
    progress: Progress = quiet,
    **options: Any,
) -> Run:
    """Let each learner commit to k centers before each round, and score it.

    `options` are `step_size`, `cap`, `thresholds`, `max_candidates`, `regularizer` and `fill`,
    for the paper's learner. `progress(task, share)` is called as the work goes on.

    >>> from learnmedian import Workload
    >>> workload = Workload.from_rounds([[[0], [1], [2]], [[1], [2], [3]], [[2], [3], [4]]])
    >>> run(workload, k=1, learners=["frozen"]).loss["frozen"].tolist()
    [1.5, 3.0]
    """
    if not isinstance(workload, Workload):
        raise ValueError(
            "run needs a Workload. Get one from make_workload, read_table or Workload.from_rounds."
        )
    names = (learners,) if isinstance(learners, str) else tuple(dict.fromkeys(learners))
    if not names:
        raise ValueError(f"Name at least one learner, such as {DEFAULT_LEARNER!r}.")
    settings, seed = Options(**options), check_whole("seed", seed, 0, MAX_SEED)
    k = check_whole("k", k, 1, MAX_K)
    settings.check(k)
    played = workload.joined(k)
    tracks = follow(played, k, [(name, seed) for name in names], settings, progress)
    return Run(played, k, seed, settings, names, tracks, find_optima(played, k, progress))
