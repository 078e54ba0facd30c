"""The search for a scenario on which a learner falls furthest behind the best built-in rival.

It is a small evolution strategy. Random scenarios come first, and then the best few are changed a
little, again and again. The best score on one seed is biased upwards, so each generation uses a new
seed, and scores the parents again on it. The winner is stripped of what does not matter, and only
then scored, by a `Study` on seeds that the search never used.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Progress
from learnmedian.core.options import Options
from learnmedian.core.text import counted, listed
from learnmedian.evaluation.batch import run_many
from learnmedian.evaluation.exports.snippets import SCENARIO_FILE
from learnmedian.evaluation.provisional import estimated_scale
from learnmedian.evaluation.settings import SCENARIO
from learnmedian.evaluation.summary import band
from learnmedian.learners.catalog import RIVALS, LearnerSpec, label_of
from learnmedian.studies.design import make_design
from learnmedian.studies.isolation import isolated, play, stays_here, usable_jobs
from learnmedian.studies.notes import failures
from learnmedian.studies.ranking import BEHIND, FAILED
from learnmedian.studies.results import Study
from learnmedian.studies.running import INTERRUPTED, run_design
from learnmedian.studies.subjects import Subject
from learnmedian.studies.words import excess_text
from learnmedian.workloads.scenarios.effects import KINDS
from learnmedian.workloads.scenarios.mutation import mutated, random_scenario, simpler
from learnmedian.workloads.scenarios.sampling import scenario_workload
from learnmedian.workloads.scenarios.schema import Scenario, to_link

FRESH_SEEDS = 10
"""The winner is scored on seeds 0 to 9. The search uses only seeds from `_FIRST_SEED` up."""
_FIRST_SEED = 1000
# The other rivals are slower and seldom the best, so they take part only in the final scoring.
_QUICK_RIVALS = ("adaptive", "leader", "sliding-window", "previous", "frozen")
_KEPT = 0.85  # the share of the lead (on a log scale) that a simpler scenario must keep


class Budget(NamedTuple):
    """How much to try. It counts runs and not seconds, so that a seed always gives the same.

    There are `first` random scenarios, and `generations` of `children` from the best `parents`.
    Those are then compared, and the winner simplified, on `seeds` seeds.
    """

    first: int = 200
    generations: int = 10
    children: int = 26
    parents: int = 8
    seeds: int = 5


BUDGET = Budget()


class Crash(NamedTuple):
    """A scenario and a seed on which the learner raised an error."""

    scenario: Scenario
    seed: int
    error: str


@dataclass(frozen=True, eq=False)
class Finding:
    """The hardest scenario that a search found for the `learner`.

    `study` has that learner and its rivals on the scenario, on fresh seeds. `tried` counts the
    scenarios that were tried, and `crashes` lists those on which the learner raised an error.
    """

    learner: str
    scenario: Scenario
    study: Study = field(repr=False)
    tried: int
    crashes: tuple[Crash, ...] = field(repr=False)

    @property
    def rival(self) -> str:
        """The built-in rival with the lowest mean loss on the fresh seeds."""
        losses = self.study.rows[0].losses
        return min((name for name in losses if name != self.learner), key=lambda n: losses[n][0])

    @property
    def excess(self) -> float:
        """The learner's mean loss ÷ the rival's on the fresh seeds; infinity if it failed."""
        row = self.study.rows[0]
        if row.standings[self.learner].verdict == FAILED:
            return inf
        return row.losses[self.learner][0] / row.losses[self.rival][0]

    @property
    def is_sure(self) -> bool:
        """Whether the fresh seeds show that the learner is significantly behind."""
        return self.study.rows[0].standings[self.learner].verdict == BEHIND

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on any errors that the learner raised."""
        notes = failures(self.study)
        if self.crashes:
            notes.append(
                f"{self.learner} raised an error on {counted(len(self.crashes), 'scenario')}, "
                f"which the search skipped. The first, with seed {self.crashes[0].seed}: "
                f"{self.crashes[0].error}"
            )
        return tuple(notes)

    def link(self, crash: Crash | None = None) -> dict[str, str]:
        """The query that opens the scenario in the Drift lab with the rival, or else a crash."""
        settings = self.study.design.cases[0].settings
        if crash:
            settings = replace(settings, scenario=to_link(crash.scenario), seed=crash.seed)
        return settings.link | {"learners": f"{self.learner},{self.rival}"}

    def __str__(self) -> str:
        name, scenario = label_of(self.learner), self.scenario
        size = f"{counted(len(scenario['clusters']), 'cluster')} and "
        size += counted(len(scenario["effects"]), "effect")
        start = f"The hardest of {self.tried:,} scenarios has {size}. On {FRESH_SEEDS} fresh seeds"
        if self.excess == inf:
            return f"{start}, {name} fails there."
        runs = self.study.scores.values()
        lost = sum(run[self.learner].ratio > run[self.rival].ratio for run in runs)
        doubt = (
            ""
            if self.is_sure
            else " So the search found no scenario on which it is significantly worse."
        )
        return (
            f"{start}, {name} loses {excess_text(self.excess)} {label_of(self.rival)} there, the "
            f"best built-in rival, and is behind it on {lost} of them.{doubt}"
        )


def search(spec: LearnerSpec, k: int, options: Options, jobs: int, progress: Progress) -> Finding:
    """Find, simplify and score a hard scenario for a learner. Its `seed` fixes the search."""
    options.check(k)
    state = _Search(spec, k, options, jobs, progress)
    best = state.evolve(BUDGET)
    scenario = state.simplify(best, BUDGET.seeds) | {"name": _name(spec.name)}
    design = make_design(
        [Subject(scenario["name"], SCENARIO, to_link(scenario), files=(SCENARIO_FILE,))],
        [spec, *(LearnerSpec(name) for name in RIVALS if name != spec.name)],
        {},
        {"k": k, **options.changed},
        FRESH_SEEDS,
    )
    study = run_design(design, jobs, state.stage("Scoring it on fresh seeds", 0.9, 1))
    if not study.is_complete:
        raise (
            KeyboardInterrupt if study.why_stopped == INTERRUPTED else ValueError(study.why_stopped)
        )
    crashes = tuple(state.crashes.values())
    return Finding(spec.name, scenario, study, len(state.losses), crashes)


def describe_scenario(scenario: Scenario) -> str:
    """A sentence that lists a scenario's effects."""
    parts = [
        f"{KINDS[each['kind']].title.lower()} of cluster {each['cluster']} in rounds "
        f"{max(each['start'], 1)} to {each['end']}"
        for each in scenario["effects"]
    ]
    if not parts:
        return "Nothing drifts in it: the clusters alone make it hard."
    return f"What makes it hard: {listed(parts)}."


def _name(learner: str) -> str:
    return "".join(filter(str.isprintable, f"Hard for {learner}"))[:60]


class _Search:
    """The state of a search. `losses` has, by a scenario's link, the result of `_try` by seed."""

    def __init__(
        self, spec: LearnerSpec, k: int, options: Options, jobs: int, progress: Progress
    ) -> None:
        rivals = [LearnerSpec(name) for name in _QUICK_RIVALS if name != spec.name]
        self._specs = isolated([spec, *rivals])
        self._jobs = usable_jobs(jobs, not stays_here(self._specs[0]))
        self._k, self._options, self._progress = k, options, progress
        self._random = np.random.default_rng(spec.seed)
        self._seeds = count(_FIRST_SEED + int(self._random.integers(10**6)))
        self.losses: dict[str, dict[int, list[float]]] = {}
        self.crashes: dict[str, Crash] = {}

    def stage(self, task: str, start: float, end: float) -> Progress:
        """A callback for a stage that takes the search from one share of its work to another."""
        return lambda _, share: self._progress(task, start + share * (end - start))

    def evolve(self, budget: Budget) -> Scenario:
        """The scenario with the largest lead that the budget finds."""
        random, k = self._random, self._k
        pool = [random_scenario(random, k) for _ in range(budget.first)]
        self._measure(pool, [next(self._seeds)], self.stage("Trying random scenarios", 0, 0.25))
        shares = np.linspace(0.25, 0.72, budget.generations + 1)
        for generation in range(budget.generations):
            parents = self._best(pool, budget.parents)
            # The better a parent, the more children it has.
            ranks = (len(parents) * random.random(budget.children) ** 2).astype(int)
            children = [mutated(parents[rank], random, k) for rank in ranks]
            stage = self.stage("Changing the hardest few", *shares[generation : generation + 2])
            self._measure([*parents, *children], [next(self._seeds)], stage)
            pool += children
        finalists, seeds = self._best(pool, budget.parents), self._new_seeds(budget.seeds)
        self._measure(finalists, seeds, self.stage("Comparing the hardest few", 0.72, 0.78))
        return self._best(finalists, 1)[0]

    def simplify(self, scenario: Scenario, seed_count: int) -> Scenario:
        """Drop effects and clusters one at a time, for as long as most of the lead stays."""
        seeds, share = self._new_seeds(seed_count), 0.78
        task = "Dropping what does not matter"
        self._measure([scenario], seeds, self.stage(task, share, share))
        lead = self._lead(scenario, seeds)
        least = lead - (1 - _KEPT) * abs(lead)
        while lead > -inf and (options := simpler(scenario)):
            start, share = share, (share + 0.9) / 2
            self._measure(options, seeds, self.stage(task, start, share))
            best = max(options, key=lambda each: self._lead(each, seeds))
            if self._lead(best, seeds) < least:
                break
            scenario = best
        return scenario

    def _new_seeds(self, number: int) -> list[int]:
        return [next(self._seeds) for _ in range(number)]

    def _best(self, pool: Sequence[Scenario], number: int) -> list[Scenario]:
        """The distinct scenarios with the largest leads. A lead on few seeds counts for less."""
        merits = {}
        for scenario in pool:
            seeds = list(self.losses[link := to_link(scenario)])
            merits[link] = self._lead(scenario, seeds) * len(seeds) / (len(seeds) + 0.7), scenario
        ranked = sorted(merits.values(), key=lambda entry: -entry[0])
        if ranked[0][0] == -inf:
            cause = next((each.error for each in self.crashes.values()), "Choose a smaller k.")
            raise ValueError(f"No scenario could be scored. {cause}")
        return [scenario for merit, scenario in ranked[:number] if merit > -inf]

    def _lead(self, scenario: Scenario, seeds: Sequence[int]) -> float:
        """The log of the learner's loss over the best rival's, or −infinity if there is none.

        The result is the mean over the seeds minus one standard error, which favours scenarios that
        are hard on every seed.
        """
        losses = [self.losses[to_link(scenario)][seed] for seed in seeds]
        if not all(losses):
            return -inf
        own, *rivals = np.log(losses).T
        lead = band(own - min(rivals, key=np.mean))
        return float(lead.mean[0] - lead.error[0])

    def _measure(self, pool: Sequence[Scenario], seeds: Sequence[int], progress: Progress) -> None:
        scenarios = {to_link(scenario): scenario for scenario in pool}
        tasks = {
            link: [(scenario, seed, self._k, self._options, self._specs) for seed in seeds]
            for link, scenario in scenarios.items()
        }
        for link, results in run_many(_try, tasks, jobs=self._jobs, progress=progress).items():
            for seed, (losses, error) in zip(seeds, results, strict=True):
                self.losses.setdefault(link, {})[seed] = losses
                if error:
                    self.crashes.setdefault(link, Crash(scenarios[link], seed, error))


def _try(
    scenario: Scenario, seed: int, k: int, options: Options, specs: Sequence[LearnerSpec]
) -> tuple[list[float], str]:
    """Each learner's estimated mean loss, and "". Or no losses, and any error that one raised.

    It needs no optima, which would take most of the time. A scenario is passed over if it has a
    round of under 3k points, whose optimum can be so small by chance that it decides the score.
    """
    try:
        workload = scenario_workload(scenario, seed)
    except ValueError:  # it has no points
        return [], ""
    if min(len(each.sites) for each in workload.rounds) < 3 * k:
        return [], ""
    problem = workload.problem(k, options)
    try:
        own, *rivals = (each._replace(seed=seed) for each in specs)
        tracks = play(workload, problem, [own]).tracks + play(workload, problem, rivals).tracks
    except ValueError as error:
        return [], str(error)
    scales = np.array([estimated_scale(each, problem) for each in workload.rounds[1:]])
    paid = (track.costs + options.move_cost * track.moved[:-1] for track in tracks)
    return [float((each / scales).mean()) for each in paid], ""
