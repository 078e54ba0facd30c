"""Running built-in learners below the public names, where a test can look inside them."""

from learnmedian.core.metrics import as_metric
from learnmedian.core.options import Options
from learnmedian.core.problem import Problem
from learnmedian.evaluation.loop import track_learners
from learnmedian.learners.catalog import LEARNERS, LearnerSpec


def new_learner(name, k, seed=0, **options):
    return LEARNERS[name].build(Problem(k, as_metric("euclidean"), Options(**options)), seed)


def track_of(name, workload, k, **options):
    problem = Problem(k, workload.metric, Options(**options))
    return track_learners(workload, problem, [LearnerSpec(name)])[0]
