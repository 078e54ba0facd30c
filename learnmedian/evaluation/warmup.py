"""Compiling all the inner loops ahead of use, by a few tiny runs."""

from learnmedian.core.compiling import mark_compiled
from learnmedian.core.options import Options
from learnmedian.core.problem import Problem
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import make_workload
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.solver.site_solver import SiteSolver


def warm_up() -> None:
    """Call every compiled function once, starting with those that the pages need most often."""
    workload = make_workload("small-drifts", rounds=30, points=20)
    problem = Problem(4, workload.metric, Options(max_candidates=20))
    Run.of(
        workload, problem, [LearnerSpec(name) for name in ("fractional", "randomized", "adaptive")]
    )
    cyclic = make_workload("oscillating", rounds=4)
    problem = Problem(2, cyclic.metric, Options(period=2))
    Run.of(cyclic, problem, [LearnerSpec("deterministic"), LearnerSpec("adaptive")]).dynamic()
    SiteSolver(workload.metric, workload.sites).solve(
        workload.demand(range(30)), 2, 1000, certify=True
    )
    mark_compiled()
