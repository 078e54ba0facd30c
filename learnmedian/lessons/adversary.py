"""The lesson on the adversary, whom the student can watch or replace."""

import re
from typing import Any

import numpy as np

from learnmedian.core.problem import Problem
from learnmedian.display.figures import style, timelines
from learnmedian.display.figures.plane import Plane
from learnmedian.display.player.reel import INK, Message, Panel, pack
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.lessons.figures import lower_bound
from learnmedian.lessons.lesson import Context, Shown
from learnmedian.workloads.lower_bounds import adversary_board

K, RIVAL, PLAY = 3, "deterministic", "be the adversary"
_MOST_MOVES = 200


def second_guess(context: Context, view: str) -> Shown:
    """The figure of the lesson on the adversary, who always shows a cluster that has no center.

    If `view` is `PLAY`, the student picks the clusters. Otherwise it is a key of
    `figures.SETTINGS`, and the built-in adversary plays.
    """
    if view == PLAY:
        return _be_the_adversary(context)
    return lower_bound(context, view, ["randomized"])


def adversary_run(moves: str) -> Run:
    """Run the paper's deterministic learner against a sequence of clusters.

    `moves` has a digit for each round: the number, from 1 to K + 1, of the cluster that it shows.
    """
    board = adversary_board(K, K + 1, 1000.0, [[int(move) - 1] for move in moves])
    return Run.of(board, Problem(K, board.metric), [LearnerSpec(RIVAL)])


def _be_the_adversary(context: Context) -> Shown:
    """The student sees the learner's centers, and picks the cluster to show."""
    moves, rejected = context.link.get("moves", ""), {}
    if not re.fullmatch(f"[1-{K + 1}]{{0,{_MOST_MOVES}}}", moves):
        reason = f"moves must be at most {_MOST_MOVES} digits from 1 to {K + 1}. Starting again."
        moves, rejected = "", {"moves": reason}
    result = adversary_run(moves or "1")  # with no move yet, only its first centers are used
    plane = Plane(result.workload)
    middles = plane.places.reshape(K + 1, -1, 2).mean(axis=1)

    def clicked(message: Message) -> dict[str, str]:
        nonlocal moves  # several clicks may come before the page runs again
        cluster = int(np.linalg.norm(middles - message["place"], axis=1).argmin()) + 1
        moves = f"{moves}{cluster}"[:_MOST_MOVES]
        return {"moves": moves}

    buttons: dict[str, dict[str, Any]] = {
        f"Show cluster {cluster}": {"moves": f"{moves}{cluster}"[:_MOST_MOVES]}
        for cluster in range(1, K + 2)
    }
    buttons["Start again"] = {"moves": None}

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
        style.dots(style.LEARNERS_CENTERS, style.learner_marker(RIVAL, 20), plane.project(centers))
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
            f"{result.ratio[RIVAL][-1]:,.2f}. Until you have shown all {K + 1} clusters, the best "
            "fixed centers cover them all and the ratio can be huge. In the long run you can hold "
            f"it near {K + 1}."
        )
    return Shown(
        pack(panels, height="max(19rem, 100vh - 24rem)"),
        on_message=clicked,
        buttons=buttons,
        rejected=rejected,
    )
