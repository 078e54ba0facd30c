"""The one-time compiling of the inner loops, which must not stall anything without a word."""

from collections.abc import Callable
from contextlib import AbstractContextManager, suppress

from numba.core import event

from learnmedian._compiling import cache_folder
from learnmedian.evaluation.runs import Run
from learnmedian.lookup import make_workload
from learnmedian.offline.siting import Siting
from learnmedian.online.catalog import Entrant
from learnmedian.problem import Options, Problem

_DONE = "complete"


def warm_up() -> None:
    """Reach every compiled function, those that the pages need most often first."""
    workload = make_workload("small-drifts", rounds=30, points=20)
    problem = Problem(4, workload.metric, Options(max_candidates=20))
    Run.of(workload, problem, [Entrant(name) for name in ("fractional", "randomized", "adaptive")])
    cyclic = make_workload("oscillating", rounds=4)
    problem = Problem(2, cyclic.metric, Options(period=2))
    Run.of(cyclic, problem, [Entrant("deterministic"), Entrant("adaptive")]).dynamic()
    Siting(workload.metric, workload.sites).solve(workload.demand(range(30)), 2, 1000, certify=True)
    if folder := cache_folder():
        with suppress(OSError):
            (folder / _DONE).touch()


def is_compiled() -> bool:
    """Whether `warm_up` has left all the machine code on disk."""
    folder = cache_folder()
    return bool(folder and (folder / _DONE).exists())


def expected_wait() -> str:
    """How long compiling takes, and how often."""
    if cache_folder():
        return "That takes 20 to 70 seconds, once after each install or update."
    return (
        "That takes 20 to 70 seconds, at every start, since no folder can be written. "
        "Set NUMBA_CACHE_DIR to one that can."
    )


def announce_compiling(say: Callable[[str], None]) -> AbstractContextManager[object]:
    """Within this context, `say` hears once if anything really has to be compiled."""

    class Announcer(event.Listener):
        said = False

        def on_start(self, _: object) -> None:
            if not self.said:
                self.said = True
                say("Compiling the inner loops. " + expected_wait())

        def on_end(self, _: object) -> None:
            """Numba requires this method too."""

    return event.install_listener("numba:compile", Announcer())
