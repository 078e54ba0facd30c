"""The checked inputs of a plan, and solving for fixed centers under its constraints."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from learnmedian.core.base import Floats
from learnmedian.core.notes import how_to_set
from learnmedian.core.options import Options
from learnmedian.core.parameters import Switch
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round, without
from learnmedian.core.text import counted
from learnmedian.planning.sites import ALLOWED, CURRENT, Sites, read_sites
from learnmedian.solver.site_solver import QUICK, THOROUGH, SiteSolver
from learnmedian.solver.solution import Solution
from learnmedian.tables.options import ReadOptions
from learnmedian.workloads.workload import Workload


@dataclass(frozen=True, eq=False)
class Request:
    """The checked inputs of a plan: the workload, the problem, and any lists of sites.

    The workload keeps its rounds of k or fewer points, which a run would join to the next.
    `current` holds today's sites, and `allowed` the sites that centers may use. Each is `None` if
    it was not given.
    """

    workload: Workload
    problem: Problem
    solver: SiteSolver
    """Its sites are where centers may go: the allowed sites, or else any place in the table."""
    current: Sites | None
    allowed: Sites | None

    @property
    def kept(self) -> Floats:
        """The coordinates of today's sites if they must stay as centers, or else an empty array."""
        return self.solver.kept

    @property
    def can_move(self) -> bool:
        """Whether any center is free to go elsewhere."""
        return len(self.kept) < self.problem.k

    @property
    def files(self) -> list[Path]:
        """The input files, which results must not overwrite."""
        sites = filter(None, (self.current, self.allowed))
        return [*self.workload.about.source.files, *(path for each in sites for path in each.files)]

    @property
    def warnings(self) -> list[str]:
        """Warnings about the lists of sites."""
        return [note for each in (self.current, self.allowed) if each for note in each.notes]

    @cached_property
    def whole(self) -> Round:
        """The demand of all rounds, merged into one `Round`."""
        return self.workload.demand(range(len(self.workload.rounds)))

    def solve(
        self, demand: Round, k: int, effort: int = QUICK, certify: bool = False, prove: bool = True
    ) -> tuple[Floats, Solution]:
        """Find the best k centers for a demand. Returns their coordinates and the `Solution`.

        The kept sites count in k, and come first. The other arguments are those of
        `SiteSolver.solve`.
        """
        found = self.solver.solve(demand, k - len(self.kept), effort, certify, prove)
        return self.solver.centers(found.centers), found

    def solve_unaided(self, demand: Round) -> Floats:
        """The best k centers for someone who knows only this demand, and none of the other places.

        Unless there is a list of allowed sites, they are among its own places, and may be fewer.
        """
        solver, free = self.solver, self.problem.k - len(self.kept)
        if not self.allowed and len(places := without(demand.points, self.kept)):
            solver = SiteSolver(self.problem.metric, places, self.kept)
        elif not self.allowed:
            return self.kept
        found = solver.solve(demand, min(free, len(solver.sites)), THOROUGH // 3, prove=False)
        return solver.centers(found.centers)


def make_request(
    workload: Workload,
    k: int,
    move_cost: float,
    current: Any,
    keep_current: bool,
    candidates: Any,
    reading: ReadOptions | None = None,
) -> Request:
    """Read the lists of sites, and check that a plan for k centers is possible.

    `current` is today's sites and `candidates` the allowed sites, each `None` or anything that
    `read_sites` takes, as is `reading`. With `keep_current`, today's sites stay among the k
    centers. `move_cost` is the cost of moving a center one unit of distance. Bad input raises a
    `ValueError`.
    """
    if refusal := workload.about.source.refusal:
        raise ValueError(refusal)
    Switch("keep_current", False, "").check(keep_current)
    if workload.about.starts is not None:  # joined by a run, so no longer on the calendar
        rounds = tuple(each._replace(span=1) for each in workload.rounds)
        workload = replace(workload, rounds=rounds).described(starts=None, edges=None, calendar=())
    problem = workload.problem(k, Options(objective="total", move_cost=move_cost))
    today = None if current is None else read_sites(current, workload, CURRENT, reading)
    offered = None if candidates is None else read_sites(candidates, workload, ALLOWED, reading)
    if keep_current and today is None:
        raise ValueError(
            "Today's sites are to be kept, but none were given. To add them, "
            + how_to_set("current")
            + "."
        )
    kept = today.points if today and keep_current else workload.sites[:0]
    if len(kept) > k:
        raise ValueError(
            f"{len(kept)} sites are to be kept, which is more than k = {k}. Kept sites count "
            f"among the k centers, so raise k to {len(kept)} or more, or keep fewer."
        )
    allowed = without(offered.points if offered else workload.sites, kept)
    if len(allowed) + len(kept) < k:
        have = counted(len(allowed), "allowed site" if offered else "distinct place")
        if len(kept):
            have += f" and {len(kept)} kept"
        cure = "Allow more sites, or lower" if offered else "Lower"
        raise ValueError(
            f"With {have}, there are fewer than "
            f"k = {k} places for centers. {cure} k to {len(allowed) + len(kept)}."
        )
    if len(kept) or offered:
        problem = replace(problem, kept=kept, allowed=allowed if offered else None)
    return Request(workload, problem, SiteSolver(workload.metric, allowed, kept), today, offered)
