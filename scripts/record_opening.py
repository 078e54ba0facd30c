"""Store the picture that the dashboard opens on: `python -m scripts.record_opening`."""

from learnmedian.dashboard.views.explore import OPENING_REEL, OPENING_VIEW
from learnmedian.display.figures.reels import explore_reel


def computed_reel() -> bytes:
    """The picture, from a new run."""
    settings, learner, chart, mass = OPENING_VIEW
    return explore_reel(settings.run([learner]), learner, chart, mass)


if __name__ == "__main__":
    OPENING_REEL.write_bytes(computed_reel())
