"""Running built-in learners below the public names, where a test can look inside them."""

from learnmedian.evaluation.loop import track_learners
from learnmedian.metrics import as_metric
from learnmedian.online.catalog import LEARNERS, Entrant
from learnmedian.problem import Options, Problem


def new_learner(name, k, seed=0, **options):
    return LEARNERS[name].build(Problem(k, as_metric("euclidean"), Options(**options)), seed)


def track_of(name, workload, k, **options):
    problem = Problem(k, workload.metric, Options(**options))
    return track_learners(workload, problem, [Entrant(name)])[0]
