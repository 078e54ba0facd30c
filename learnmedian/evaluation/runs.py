"""The immutable `Run`: learners' tracks beside the optima, and the scores that follow."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from learnmedian.core.base import Floats, Ints, Progress, frozen, quiet, sum_by
from learnmedian.core.options import Options
from learnmedian.core.problem import Problem
from learnmedian.evaluation.dominance import describe_dominance
from learnmedian.evaluation.loop import track_learners
from learnmedian.evaluation.optima import Dynamic, Optima, find_dynamic, find_optima
from learnmedian.evaluation.switching import Switching, find_switching
from learnmedian.evaluation.tracks import Track
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.solver.solution import Solution
from learnmedian.workloads.about import Event, Theorem
from learnmedian.workloads.workload import Workload

_UNPRICED = "The fractional learner has no centers to move, so its scores leave move_cost out."
_NO_METRIC = (
    "The matrix breaks the triangle inequality: some site is nearer by way of another than "
    "directly. The scores are still correct, but the paper's bounds do not hold."
)
_CURE = 'To count every unit of distance equally, use objective="total" (--objective total).'


@dataclass(frozen=True, eq=False)
class Run:
    """Learners scored on one workload. Arrays run over rounds 1 to T, in dicts keyed by learner.

    `workload` is the one that was played, in which rounds of k or fewer distinct points are joined
    to the next. `records` has a track for each of `learners`. `custom_names` lists the user's own
    learners, even any that are not in this run, so that each keeps its colour between runs.
    The ratio and the regret are against hindsight OPT, unless `against` has set a `comparator`.
    """

    workload: Workload
    problem: Problem = field(repr=False)
    seed: int
    learners: tuple[str, ...]
    records: tuple[Track, ...] = field(repr=False)
    optima: Optima = field(repr=False)
    custom_names: tuple[str, ...] = field(default=(), repr=False)
    comparator: Switching | None = field(default=None, repr=False)

    @classmethod
    def of(
        cls,
        workload: Workload,
        problem: Problem,
        specs: Sequence[LearnerSpec],
        progress: Progress = quiet,
    ) -> Self:
        """Run the learners and find the optima. All the `specs` must have the same seed."""
        played, names = workload.joined(problem.k), tuple(each.name for each in specs)
        tracks = track_learners(played, problem, specs, progress)
        optima = find_optima(played, problem, progress)
        custom_names = tuple(each.name for each in specs if each.estimator is not None)
        return cls(played, problem, specs[0].seed, names, tracks, optima, custom_names)

    @property
    def k(self) -> int:
        """How many centers a learner could place."""
        return self.problem.k

    @property
    def options(self) -> Options:
        """The objective, and the learners' settings."""
        return self.problem.options

    @property
    def tracks(self) -> dict[str, Track]:
        """The whole record of each learner."""
        return dict(zip(self.learners, self.records, strict=True))

    @property
    def length(self) -> int:
        """T, the number of scored rounds."""
        return len(self.optima.costs)

    @property
    def theorem(self) -> Theorem | None:
        """The workload's lower-bound theorem, or `None` if it has none that applies to this run.

        A theorem applies to one k and to fixed centers, under the ratio objective with no cost of
        moving.
        """
        theorem, options = self.workload.about.theorem, self.options
        is_the_papers = options.objective == "ratio" and not (options.move_cost or self.comparator)
        return theorem if theorem and theorem.k == self.k and is_the_papers else None

    @property
    def events(self) -> tuple[Event, ...]:
        """What to mark on its charts: the workload's own events, or a real one's changes."""
        if self.workload.about.events or not self.workload.about.is_real:
            return self.workload.about.events
        from learnmedian.change_points.words import events  # which loads pandas

        return events(self.workload)

    @property
    def hindsight(self) -> Solution:
        """The best fixed k sites, as rows of `workload.sites`. Its cost is their summed loss."""
        return self.optima.hindsight

    @property
    def cost(self) -> dict[str, Floats]:
        """Each learner's cost in each round: the sum of weight × distance to the nearest center."""
        return {name: track.costs for name, track in self.tracks.items()}

    @property
    def moved(self) -> dict[str, Floats]:
        """How far the centers travelled before each round. The fractional learner has none."""
        return {name: self.tracks[name].moved[:-1] for name in self.centers}

    @property
    def loss(self) -> dict[str, Floats]:
        """Each learner's loss in each round: its cost, plus `move_cost` × the distance moved.

        Under the ratio objective, that sum is divided by the round's optimum.
        """
        price, scales = self.options.move_cost, self.optima.scales
        return {
            name: frozen((track.costs + price * track.moved[:-1]) / scales)
            for name, track in self.tracks.items()
        }

    @property
    def ratio(self) -> dict[str, Floats]:
        """The summed loss so far, over that of the comparator. It can be below 1."""
        return {name: self.ratio_of(loss) for name, loss in self.loss.items()}

    @property
    def regret(self) -> dict[str, Floats]:
        """The summed loss so far, less that of the comparator."""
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
        """All sentences for the user: the `remarks`, and any `warning` with its remedy."""
        return (*self.remarks, f"{self.warning} {_CURE}") if self.warning else self.remarks

    @property
    def remarks(self) -> tuple[str, ...]:
        """Sentences for the user on how the workload was read, the learners and the optima.

        They say what was guessed, skipped, joined, found, retired or sampled.
        """
        own = [note for track in self.records for note in track.notes]
        if self.options.move_cost and "fractional" in self.learners:
            own.append(_UNPRICED)
        if self.comparator:
            own.append(self.comparator.remark)
        if self.problem.metric.breaks_triangle_inequality:
            own.append(_NO_METRIC)
        return tuple(dict.fromkeys([*self.workload.about.notes, *own, *self.optima.notes]))

    @cached_property
    def warning(self) -> str:
        """A warning that names the few rounds whose tiny optima decide the ratio, or ""."""
        if self.options.objective != "ratio":
            return ""
        optima, scored = self.optima, {f"{name}'s": loss for name, loss in self.loss.items()}
        scored["the best fixed centers'"] = optima.hindsight_loss
        return describe_dominance(scored, optima.costs, self.workload.labels)

    def loss_of(self, t: int, centers: Floats) -> float:
        """The loss that these centers would have in round t (from 1), with no cost of moving."""
        return self.workload.rounds[t].cost(centers, self.workload.metric) / float(
            self.optima.scales[t - 1]
        )

    def ratio_of(self, loss: Floats) -> Floats:
        """(T,), the cumulative ratio to the comparator of any (T,) array of per-round losses."""
        return frozen(loss.cumsum() / self.compared_loss.cumsum())

    def regret_of(self, loss: Floats) -> Floats:
        """(T,), the cumulative regret against the comparator of any (T,) array of losses."""
        return frozen((loss - self.compared_loss).cumsum())

    @property
    def comparator_name(self) -> str:
        """What the learners are compared with, for legends and labels."""
        return comparator_name(self.comparator.switches if self.comparator else 0)

    def compared_centers(self, t: int) -> Ints:
        """The rows of `workload.sites` that the learners are compared with in round t, from 1."""
        return self.comparator.centers_in(t) if self.comparator else self.hindsight.centers

    @property
    def compared_loss(self) -> Floats:
        """(T,), the loss in each round of the centers that the learners are compared with."""
        return self.comparator.loss if self.comparator else self.optima.hindsight_loss

    def switching(self, m: int, progress: Progress = quiet) -> Switching:
        """The best centers found that may change `m` times in the run. For 0 that is `hindsight`.

        The result's `status` says whether they are proved optimal, as they are in a small run. A
        `ValueError` refuses more than 100 switches, 5,000 rounds or 50,000 sites.

        >>> from learnmedian import Workload, run
        >>> west, east = [[0], [1], [2]], [[10], [11], [12]]
        >>> best = run(Workload.from_rounds([west] * 3 + [east] * 2), 1, ["frozen"]).switching(1)
        >>> best.starts.tolist(), best.cost, best.status
        ([1, 3], 4.0, 'proved optimal')
        """
        return find_switching(self.workload, self.problem, self.optima, m, progress)

    def against(self, comparator: Switching) -> Self:
        """The same run, with its ratios and regrets taken against a result of `switching`."""
        return replace(self, comparator=comparator if comparator.switches else None)

    def dynamic(self, progress: Progress = quiet) -> Dynamic:
        """Solve for what the paper calls the dynamic OPT: the best fixed solution of each prefix.

        It is fractional, and its `ratio(loss)` is the dynamic ratio. That is not dynamic regret,
        whose comparator moves during the run: for one that does, see `switching`.
        """
        return find_dynamic(self.workload, self.problem, self.optima, progress)

    def cluster_mass(self, learner: str) -> Floats:
        """(T, clusters), the fractional mass in each of the workload's clusters."""
        mass, clusters = self.tracks[learner].mass, self.workload.about.clusters
        if mass is None or clusters is None:
            raise ValueError("That needs a learner that keeps mass, and a workload with clusters.")
        if (own := self.tracks[learner].candidates) is not None:  # each is its nearest site's
            clusters = clusters[self.workload.metric.nearest(own, self.workload.sites)[1]]
        count = len(self.workload.about.cluster_names)
        cells = np.repeat(np.arange(mass.shape[0]), np.diff(mass.indptr)) * count
        totals = sum_by(cells + clusters[mass.indices], mass.data, mass.shape[0] * count)
        return totals.reshape(-1, count)[:-1]


def comparator_name(switches: int) -> str:
    """The name of the best centers that may switch this often, for legends and labels."""
    if not switches:
        return "best fixed centers"
    return f"best centers with {switches} {'switch' if switches == 1 else 'switches'}"
