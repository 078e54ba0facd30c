"""Store the picture that the dashboard opens on: `python -m docs.record_opening`."""

from learnmedian import make_workload, run
from learnmedian.dashboard.figures.reels import example_reel
from learnmedian.dashboard.opening import FILE, VIEW


def computed_reel() -> bytes:
    """The picture, from a new run."""
    settings, learner, chart, mass = VIEW
    workload = make_workload(settings.workload, settings.k, settings.seed)
    return example_reel(run(workload, settings.k, [learner], settings.seed), learner, chart, mass)


if __name__ == "__main__":
    FILE.write_bytes(computed_reel())
