"""What a plan is asked for, checked, and the best fixed centers for any of its rounds."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from learnmedian._base import Floats, check_choice, counted
from learnmedian.offline.siting import QUICK, Siting
from learnmedian.offline.solution import Solution
from learnmedian.planning.sites import ALLOWED, CURRENT, Sites, read_sites
from learnmedian.problem import Options, Problem
from learnmedian.rounds import Round, without
from learnmedian.workloads.workload import Workload


@dataclass(frozen=True, eq=False)
class Request:
    """k centers for a workload as it was cut, at the least total distance."""

    workload: Workload
    problem: Problem
    siting: Siting
    """Its sites are where centers may go: the candidates, or else any place in the table."""
    current: Sites | None
    candidates: Sites | None

    @property
    def kept(self) -> Floats:
        """Today's sites if they are to stay, and else no rows."""
        return self.siting.kept

    @property
    def files(self) -> list[Path]:
        """Those that were read, which results must not overwrite."""
        sites = filter(None, (self.current, self.candidates))
        return [*self.workload.about.source.files, *(path for each in sites for path in each.files)]

    @property
    def doubts(self) -> list[str]:
        """What calls for a second look at the lists of sites."""
        return [note for each in (self.current, self.candidates) if each for note in each.notes]

    @cached_property
    def whole(self) -> Round:
        """The demand of all rounds."""
        return self.workload.demand(range(len(self.workload.rounds)))

    def solve(
        self, demand: Round, k: int, effort: int = QUICK, certify: bool = False
    ) -> tuple[Floats, Solution]:
        """The best k centers for a demand, the kept ones first, and how good they are."""
        found = self.siting.solve(demand, k - len(self.kept), effort, certify)
        return self.siting.centers(found.centers), found


def make_request(
    workload: Workload, k: int, move_cost: float, current: Any, keep_current: bool, candidates: Any
) -> Request:
    """Read the sites, and refuse what cannot be done."""
    check_choice("keep_current", keep_current, (False, True))
    if workload.about.starts is not None:  # joined by a run, so no longer on the calendar
        rounds = tuple(each._replace(span=1) for each in workload.rounds)
        workload = replace(workload, rounds=rounds).described(starts=None, edges=None, calendar=())
    problem = workload.problem(k, Options(objective="total", move_cost=move_cost))
    today = None if current is None else read_sites(current, workload, CURRENT)
    offered = None if candidates is None else read_sites(candidates, workload, ALLOWED)
    if keep_current and today is None:
        raise ValueError("Today's sites are to be kept, but none were given. Add them (--current).")
    kept = today.points if today and keep_current else workload.sites[:0]
    if len(kept) > k:
        raise ValueError(
            f"{len(kept)} sites are to be kept, which is more than k = {k}. Kept sites count in k, "
            f"so raise k to {len(kept)} or more, or keep fewer."
        )
    allowed = without(offered.points if offered else workload.sites, kept)
    if len(allowed) + len(kept) < k:
        have = counted(len(allowed), "allowed site" if offered else "distinct place")
        cure = "Allow more sites, or lower" if offered else "Lower"
        raise ValueError(
            f"With {have}{f' and {len(kept)} kept' * bool(len(kept))}, there are fewer than "
            f"k = {k} places for centers. {cure} k to {len(allowed) + len(kept)}."
        )
    if len(kept) or offered:
        problem = replace(problem, kept=kept, allowed=allowed if offered else None)
    return Request(workload, problem, Siting(workload.metric, allowed, kept), today, offered)
