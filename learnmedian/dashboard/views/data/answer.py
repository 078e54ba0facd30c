"""The plan for the visitor's table: the answer first, then its map, its table and its curve."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from learnmedian.core.notes import joined
from learnmedian.core.parameters import Parameter
from learnmedian.core.text import counted
from learnmedian.dashboard.component import play
from learnmedian.dashboard.page import next_step
from learnmedian.dashboard.state import cache, link, meter
from learnmedian.dashboard.state.settings import LINK_OPTIONS, SEED
from learnmedian.dashboard.state.upload import Upload
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.data.site_controls import SiteControls
from learnmedian.dashboard.views.data.wording import for_page
from learnmedian.dashboard.views.downloads import show_plan_downloads
from learnmedian.display.figures import landmarks, planning
from learnmedian.display.figures.plane import Plane, is_true_to_scale
from learnmedian.display.player.reel import pack
from learnmedian.evaluation.settings import TABLE
from learnmedian.planning import advice, words
from learnmedian.planning.plans import Plan
from learnmedian.planning.request import make_request
from learnmedian.tables.table import Table
from learnmedian.workloads.workload import Workload

WITHIN = Parameter(
    "within",
    1.0,
    "The answer says what share of the demand is within this distance of a center.",
    0,
    1e12,
)
SHOW = Parameter(
    "show",
    "fixed",
    "The centers on the map and in the table.",
    choices=("fixed", "moving", "current", "recent"),
)
_NAMES = {
    "fixed": "fixed centers",
    "moving": "next centers",
    "current": "today's sites",
    "recent": "recent centers",
}
_LEGEND_ROOM = 52  # pixels for the longest legend, so that the map holds still as it changes
_MAP = "clamp(26rem, 100vh - 21rem, 34vw)"


def show_answer(upload: Upload, workload: Workload, table: Table) -> None:
    """Draw the plan for the visitor's table, with its controls, map, tables and downloads.

    Slow parts come last, so that the recommendation can be read meanwhile.
    """
    sites, above = SiteControls(upload, workload), st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        k = controls.k_control(TABLE, ["show"], width=170)
        reach_slot = st.container(width=150)
        price = controls.control(LINK_OPTIONS["move_cost"], ["show"], width=150)
        if is_true_to_scale(workload):
            sites.click_control()
    key = ("plan", k, price, link.get(SEED), sites.key)
    left, right = st.columns((9, 11))
    # Each click on the map changes the length of the answer's text. Above the map, that text would
    # shift the map between clicks, so it goes beside the map while clicks add sites.
    beside = right.container()
    with (headline := (beside if sites.clicking else above).container(key="answer")):
        plan = _get_plan(key, workload, sites, k, price)
    with right:
        shown = _show_table(plan) if plan else ""
        curve_slot = st.container()
    with reach_slot:  # also with no plan, or the row of controls might wrap in another way
        within = _within(plan)
        reach = controls.control(
            within, label=f"Within, in {words.unit_of(workload)}", disabled=not plan
        )
    if plan:
        with headline:
            _show_words(plan, reach)
    with left:
        _show_map(key, workload, sites, plan, shown)
    sites.show()
    cycle_slot = st.container()
    with st.container():
        guesses = [note for note in workload.about.notes if note not in table.warnings]
        st.caption(link.literal(" ".join(words.method(plan) if plan else ())))
        st.caption(for_page(joined(guesses), is_folded=True))
    _offer_pages(k)
    if plan:
        show_plan_downloads(plan, reach, [each.name for each in upload.sources])
        curve = _get_curve(key, upload, plan)
        with curve_slot:
            play(curve, "curve")
        with cycle_slot:
            _show_cycle(key, plan)


def _kept(key: Hashable, build: Callable[[], bytes]) -> bytes:
    return cache.cached(key, build, private=True)


def _get_curve(key: Hashable, upload: Upload, plan: Plan) -> bytes:
    """The reel of the curve over k. All visitors share the sample's, unless they give sites."""

    def reel() -> bytes:
        plan.curve(meter.progress, plan.standing)
        return pack([planning.curve_chart(plan)], height="14rem")

    is_own = not upload.is_sample or plan.request.current or plan.request.allowed
    return cache.cached((key, "curve", upload.encode()), reel, private=bool(is_own))


def _within(plan: Plan | None) -> Parameter:
    """The setting "Within". Its default is that of the table's first plan, and stays so."""
    if not plan:
        return WITHIN
    first = cache.cached("reach", lambda: plan.usual_reach, private=True)
    if first != plan.usual_reach and link.text(WITHIN.name) is None:
        link.put(within=first)  # a reload would take the default from the current plan
    return replace(WITHIN, default=first)


def _get_plan(
    key: Hashable, workload: Workload, sites: SiteControls, k: int, price: float
) -> Plan | None:
    """The plan, or `None` after showing why there is none."""
    current, allowed = sites.sites["current"], sites.sites["allowed"]
    needed = k - (len(current.points) if current and sites.keep else 0)
    if allowed and len(allowed.points) < needed:
        st.info(
            f"That is {counted(len(allowed.points), 'allowed site')} of the {needed} that k = {k} "
            "needs. Until you allow enough sites, the centers below may go anywhere."
        )
        allowed = None

    def make() -> Plan:
        request = make_request(workload, k, price, current, sites.keep, allowed)
        return Plan(request, link.get(SEED), meter.progress)

    try:
        if sites.problem:
            raise ValueError(sites.problem)
        plan = cache.cached(key, make, private=True, size=10 * workload.sites.nbytes)
    except ValueError as error:
        st.error(for_page(error))
        return None
    if warnings := advice.warnings(plan):
        st.warning(for_page(joined(warnings)))
    return plan


def _show_words(plan: Plan, reach: float) -> None:
    recommended, *reasons = map(for_page, [*advice.answer(plan), words.coverage(plan, reach)])
    st.markdown(f"**{recommended}**  \n{' '.join(reasons)}")
    hint = " To compare with today's sites, click them on the map, or load them under it."
    st.caption(words.scoring(plan) if plan.request.current else words.scoring(plan) + hint)


def _show_table(plan: Plan) -> str:
    """Draw a switch between the sets of centers, and the chosen set's table.

    Returns the chosen set's key in `plan.layouts`.
    """
    names = [name for name in plan.layouts if name in (*plan.worth_showing, link.text("show"))]
    choice = replace(SHOW, default=plan.recommendation, choices=tuple(names))
    shown: str = link.get(choice)
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(names) > 1:
            st.markdown("Show", width="content")  # a label above would push the curve off screen
            controls.control(
                choice, buttons=True, label_visibility="collapsed", format_func=_NAMES.get
            )
    table = words.formatted(plan.table(plan.layouts[shown]), plan.workload)
    own = list(range(2, 2 + plan.workload.sites.shape[1]))  # the coordinates go last
    order = [*(place for place in range(table.shape[1]) if place not in own), *own]
    height = 30 * min(len(table), 6) + 38
    # Left to itself, the column would keep the width of the names that it showed first.
    names_width = st.column_config.Column(width=24 + 6 * min(max(map(len, table.iloc[:, 1])), 30))
    st.dataframe(
        table.iloc[:, order],
        hide_index=True,
        height=height,
        row_height=30,
        column_config={table.columns[1]: names_width},
    )
    return shown


def _show_map(
    key: Hashable, workload: Workload, sites: SiteControls, plan: Plan | None, shown: str
) -> None:
    # While clicks add sites, the axes must not change to take in the plan's centers.
    is_free = plan and not sites.clicking
    also = np.vstack([each.centers for each in plan.layouts.values()]) if plan and is_free else None
    plane = Plane(workload, also)
    width = float(landmarks.frame_of(landmarks.bare_map(plane))[1][0])
    slot, streets = st.container(), False
    if workload.metric.on_earth and width < landmarks.WIDEST_STREETS:
        host = link.literal(landmarks.tile_server()[1])
        # Not stored in the URL, or a shared link could make a browser contact the tile server.
        with st.container(horizontal=True, vertical_alignment="center"):
            streets = st.toggle("Street map", key="streets")
            whom = f"Your browser will ask {host} for this area, but not send your rows."
            st.caption(whom, width="content")

    def reel() -> bytes:
        marks = {planning.TODAYS: sites.sites["current"], planning.ALLOWED: sites.sites["allowed"]}
        panel = planning.plan_map(plane, marks, plan, shown, streets)
        if sites.clicking and is_true_to_scale(workload):
            panel.clickable = True
            panel.figure.update_layout(margin_b=_LEGEND_ROOM)
        return pack([panel], scene=f"{workload.about.name} {width}", height=_MAP)

    with slot, st.container(key="sitemap"):
        picture = _kept((key, shown, streets, sites.clicking), reel)
        play(picture, on_message=partial(sites.on_click, plane))


def _show_cycle(key: Hashable, plan: Plan) -> None:
    if plan.backtest.period:
        with meter.waiting("Finding the centers through the cycle"):
            reel = _kept((key, "cycle"), partial(planning.cycle_reel, plan, "28rem"))
        st.markdown(f"**The demand has a cycle. Step through the centers by {plan.cycle[0]}.**")
        play(reel, "cycle")


def _offer_pages(k: int) -> None:
    target = link.changed(
        link.carried(), workload=TABLE, k=k, learner="adaptive", objective="total"
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Watch learners on this table, with no kept or allowed sites:", width="content")
        for page in ("Explore", "Compare", "Inside a round"):
            next_step(page, f"Open in {page}", target)
