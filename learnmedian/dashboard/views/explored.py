"""The part of Explore that needs the run: its picture, its notes and its downloads."""

from streamlit.delta_generator import DeltaGenerator

from learnmedian.dashboard import controls, opening, store
from learnmedian.dashboard.figures.reels import example_reel, explore_reel
from learnmedian.dashboard.player.component import play
from learnmedian.dashboard.settings import EXAMPLE
from learnmedian.dashboard.views.guarantee import show_guarantee
from learnmedian.dashboard.views.takeaway import show_takeaway
from learnmedian.online.catalog import PAPER_LEARNERS


def show_run(view: opening.View, scoring: DeltaGenerator) -> None:
    """Go on with the page. `scoring` is a place above the picture, for words on the scores."""
    settings, learner, chart, mass = view
    is_example = settings.workload == EXAMPLE and learner in PAPER_LEARNERS
    is_priced = bool(settings.options.move_cost)  # the mass would then move for nothing
    comparable = [name for name in PAPER_LEARNERS if name != "fractional" or not is_priced]
    others = () if is_example else comparable
    run = store.get_run_quickly(settings, list(dict.fromkeys([*others, learner])))
    dynamic = store.get_dynamic(settings, run) if chart == "dynamic" else None

    def reel() -> bytes:
        if is_example:
            return example_reel(run, learner, chart, mass, dynamic)
        return explore_reel(run, learner, chart, mass, dynamic, height="max(25rem, 100vh - 16rem)")

    with scoring:
        controls.show_scoring(run)
    if view != opening.VIEW:  # which is on the page already
        play(store.derived(settings, (learner, chart, mass), reel))
    controls.show_notes(run)
    show_guarantee()
    show_takeaway(settings, run, learner)
