"""The two lessons in which the student plays: against the learner, and as its adversary."""

import re

import numpy as np
import pandas as pd
import streamlit as st

from learnmedian.dashboard import link, store
from learnmedian.dashboard.figures import style, timelines
from learnmedian.dashboard.figures.plane import Plane
from learnmedian.dashboard.player.component import play
from learnmedian.dashboard.player.reel import INK, Panel, pack
from learnmedian.dashboard.settings import SCENARIO, Settings
from learnmedian.evaluation.runs import Run
from learnmedian.online.catalog import Entrant
from learnmedian.problem import Problem
from learnmedian.workloads import editing
from learnmedian.workloads.lower_bounds import adversary_board
from learnmedian.workloads.presets import PRESETS
from learnmedian.workloads.scenario import to_link

K, RIVAL = 3, "deterministic"
GAME = Settings(SCENARIO, K, scenario=to_link(editing.set_rounds(PRESETS["sudden-jump"][1], 12)))
_YOU = {"symbol": "hexagram", "size": 18, "color": style.GROUPS[2]}
_MOST_MOVES = 200


def place_centers() -> None:
    """The student commits to centers by clicking, and is scored like the learner."""
    result = store.get_run(GAME, [RIVAL])
    centers: list[tuple[float, float]] = st.session_state.setdefault("game centers", [])
    losses: list[float] = st.session_state.setdefault("game losses", [])
    t, over = len(losses), len(losses) == result.length

    def clicked(x: float, y: float) -> None:
        if len(centers) < K:
            centers.append((x, y))
        else:
            centers[int(np.linalg.norm(np.array(centers) - (x, y), axis=1).argmin())] = x, y

    def commit() -> None:
        if len(losses) < result.length:
            losses.append(result.loss_of(len(losses) + 1, np.array(centers)))

    def restart() -> None:
        centers.clear()
        losses.clear()

    figure = Plane(result.workload).figure(sites=0, around=np.array([[0.0, 0], [100, 100]]))
    figure.add_trace(
        style.dots(f"points of round {t}", style.point_marker(7), result.workload.rounds[t].points)
    )
    if t:
        figure.add_trace(
            style.dots(
                "the learner's centers", style.learner_marker(RIVAL), result.centers[RIVAL][t - 1]
            )
        )
    figure.add_trace(style.dots("your centers", _YOU, np.array(centers).reshape(-1, 2)))
    task = (
        f"Click to place {K - len(centers)} more"
        if len(centers) < K
        else "Click to move your nearest center"
    )
    board, score = st.columns([3, 2], gap="medium")
    with board:
        panel = Panel("map", "The game is over" if over else task, figure, clickable=not over)
        play(pack([panel], scene="game", height="max(19rem, 100vh - 21rem)"), on_click=clicked)
    with score:
        with st.container(horizontal=True):
            label = f"Commit, and see round {min(t + 1, result.length)} of {result.length}"
            st.button(
                label,
                type="primary",
                disabled=over or len(centers) < K,
                on_click=commit,
                help=f"Place {K} centers first.",
            )
            st.button("Start again", on_click=restart, help="Forget your centers and your score.")
        rows = {"you": np.array(losses), "the learner": result.loss[RIVAL][:t]}
        if over:
            rows[style.HINDSIGHT] = result.optima.hindsight_loss
        table = {
            name: [f"{loss[-1]:.2f}" if t else "–", f"{loss.sum():.2f}"]
            for name, loss in rows.items()
        }
        st.table(pd.DataFrame(table, index=["last loss", "loss so far"]).T, border="horizontal")


def adversary_run(moves: str) -> Run:
    """The paper's learner against these clusters, one digit for each round."""
    board = adversary_board(K, K + 1, 1000.0, [[int(move) - 1] for move in moves])
    return Run.of(board, Problem(K, board.metric), [Entrant(RIVAL)])


def be_the_adversary() -> None:
    """The student sees the learner's centers, and picks the cluster to show."""
    moves = link.text("moves") or ""
    if not re.fullmatch(f"[1-{K + 1}]{{0,{_MOST_MOVES}}}", moves):
        link.reject(
            "moves",
            f"moves must be at most {_MOST_MOVES} digits from 1 to {K + 1}. Starting again.",
        )
        moves = ""
    result = adversary_run(moves or "1")  # with no move yet, only its first centers are used
    plane = Plane(result.workload)
    middles = plane.places.reshape(K + 1, -1, 2).mean(axis=1)

    def choose(cluster: int) -> None:
        link.put(moves=f"{moves}{cluster}"[:_MOST_MOVES])

    with st.container(horizontal=True):
        for cluster in range(1, K + 2):
            st.button(
                f"Show cluster {cluster}",
                on_click=choose,
                args=(cluster,),
                help="Or click the cluster.",
            )
        st.button(
            "Start again", on_click=link.put, kwargs={"moves": None}, help="Forget all rounds."
        )
    figure = plane.figure()
    figure.add_scatter(
        x=middles[:, 0],
        y=middles[:, 1],
        text=[str(c + 1) for c in range(K + 1)],
        mode="text",
        showlegend=False,
        hoverinfo="skip",
        textfont={"size": 16, "color": INK},
    )
    centers = result.next_centers[RIVAL] if moves else result.centers[RIVAL][0]
    figure.add_trace(
        style.dots("the learner's centers", style.learner_marker(RIVAL, 16), plane.project(centers))
    )
    panels = [
        Panel(
            "map",
            f"The learner has committed for round {len(moves) + 1}{plane.remark}",
            figure,
            clickable=True,
        )
    ]
    if moves:
        panels.append(timelines.score_chart(result, "ratio"))
        panels[1].title = (
            f"It lost {result.loss[RIVAL][-1]:,.0f} in the last round, and its ratio is "
            f"{result.ratio[RIVAL][-1]:,.2f}. Until you have shown all {K + 1} clusters, "
            "hindsight OPT covers them all and the ratio can be huge. In the long run you can "
            f"hold it near {K + 1}."
        )
    play(
        pack(panels, height="max(19rem, 100vh - 28rem)"),
        on_click=lambda x, y: choose(int(np.linalg.norm(middles - (x, y), axis=1).argmin()) + 1),
    )
