"""The game: the student commits to centers round by round, and is scored like the learner."""

from dataclasses import dataclass, field

import numpy as np
import plotly.graph_objects as go

from learnmedian.core.base import Floats
from learnmedian.display.figures import style
from learnmedian.display.figures.plane import segments
from learnmedian.display.figures.style import look_of
from learnmedian.display.player.reel import PAPER, Column, Message, Panel, pack
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import SCENARIO, Settings
from learnmedian.lessons.lesson import START, YOU, Context, Shown, board_figure
from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.schema import to_link

K, RIVAL, ROUNDS = 3, "deterministic", 12
GAME = Settings(
    SCENARIO, K, scenario=to_link(editing.set_rounds(PRESETS["sudden-jump"][1], ROUNDS))
)
_COLOURS = {"you": YOU, "the learner": look_of(RIVAL).colour}


@dataclass
class Game:
    """The centers that the student committed to in each round so far.

    `attempt` counts the restarts.
    """

    played: list[Floats] = field(default_factory=list)
    attempt: int = 0

    def take(self, message: Message) -> None:
        """Handle a message from the board's buttons: commit the centers, or restart."""
        if message["do"] == "restart":
            self.played, self.attempt = [], self.attempt + 1
        elif len(self.played) < ROUNDS:
            self.played.append(np.array(message["centers"], dtype=np.float64).reshape(K, 2))


def play_game(context: Context) -> Shown:
    """The game's figure: the board, what each point paid in the last round, and the losses."""
    run, game = context.get_run(GAME, [RIVAL]), context.session.setdefault("game", Game())
    t = len(game.played)
    losses = {
        "you": np.array([run.loss_of(u, each) for u, each in enumerate(game.played, 1)]),
        "the learner": run.loss[RIVAL][:t],
    }
    centers = {"you": game.played[-1], "the learner": run.centers[RIVAL][t - 1]} if t else {}
    commit = f"Commit, and see round {min(t + 1, ROUNDS)} of {ROUNDS}"
    tool = {
        "name": "centers",
        "key": f"game {game.attempt}",
        "centers": game.played[-1].tolist() if t else START,
        "points": [],
        "best": None,
        "words": standing(*losses.values()),
        "buttons": [
            {"action": "commit", "words": commit, "enabled": t < ROUNDS},
            {"action": "restart", "words": "Start again", "enabled": True},
        ],
    }
    charts = Column([_payments(run, t, centers), _losses(losses)])
    panels = [Column([_board(run, t, centers)]), charts]
    return Shown(pack(panels, height="max(22rem, 100vh - 21rem)"), tool=tool, on_message=game.take)


def standing(yours: Floats, learners: Floats) -> str:
    """A sentence on who is ahead, or has won, from the student's and the learner's losses.

    Each array has a loss for each round played. Totals that are equal to two decimals are a tie.
    """
    if not len(yours):
        return "Drag the orange centers first."
    own, other = (round(float(each.sum()), 2) for each in (yours, learners))
    is_over = len(yours) == ROUNDS
    if own == other:
        verdict = "It is a tie" if is_over else "You are level"
    elif own < other:
        verdict = "You win" if is_over else "You are ahead"
    else:
        verdict = "The learner wins" if is_over else "The learner is ahead"
    return f"{verdict}: your losses add up to {own:.2f}, and the learner's to {other:.2f}."


def _board(run: Run, t: int, centers: dict[str, Floats]) -> Panel:
    figure, points = board_figure(), run.workload.rounds[t].points
    for (name, places), dash in zip(centers.items(), (None, "dot"), strict=False):
        served = places[run.workload.metric.nearest(points, places)[1]]
        ties = segments(points, served)
        figure.add_trace(style.lines(f"paid by {name}", _COLOURS[name], ties, 1.5, dash))
    figure.add_trace(style.dots("point", style.point_marker(6), points, hoverinfo="skip"))
    if centers:
        marker = style.learner_marker(RIVAL, 18)
        figure.add_trace(
            style.dots(style.LEARNERS_CENTERS, marker, centers["the learner"], hoverinfo="skip")
        )
    figure.update_layout(margin_b=52)  # room for the longest legend, so that the board stays put
    title = (
        f"The points of round {t}" if t else "The points of round 0, a free look before you start"
    )
    return Panel("map", title, figure)


def _payments(run: Run, t: int, centers: dict[str, Floats]) -> Panel:
    figure, round_ = style.new_figure("distance"), run.workload.rounds[t]
    costs = []
    for name, places in centers.items():
        paid = np.sort(run.workload.metric.nearest(round_.points, places)[0] * round_.weights)
        figure.add_bar(
            x=paid,
            y=[name] * len(paid),
            orientation="h",
            marker={"color": _COLOURS[name], "line": {"color": PAPER, "width": 1}},
            hovertemplate="this point paid %{x:.1f}<extra></extra>",
        )
        costs.append(f"{name} {paid.sum():.1f}")
    title = "What each point paid will show here"
    if centers:
        best = run.optima.costs[t - 1]
        figure.add_bar(
            x=[best], y=["best possible"], orientation="h", marker_color=style.MUTED, hoverinfo="x"
        )
        title = f"What each point paid. In all: {', '.join(costs)}, best possible {best:.1f}"
    figure.update_layout(barmode="stack", showlegend=False, yaxis_autorange="reversed")
    figure.update_layout(xaxis_visible=bool(centers), yaxis_visible=bool(centers))
    return Panel("paid", title, figure, grow=0.7)


def _losses(losses: dict[str, Floats]) -> Panel:
    figure = style.new_figure("round")
    for name, values in losses.items():
        rounds = np.arange(1, len(values) + 1)
        bar = go.Bar(x=rounds, y=values, name=name, marker_color=_COLOURS[name])
        figure.add_trace(bar.update(hovertemplate="%{y:.2f}"))
    figure.update_xaxes(range=[0.4, ROUNDS + 0.6], dtick=1)
    figure.update_yaxes(range=[0, 1.1 * max(each.max(initial=2) for each in losses.values())])
    return Panel("loss", "Loss in each round: cost ÷ the best possible", figure)
