"""What the stages of a round share: their input and output types, and the symbols' meanings."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.display.figures import layers, style
from learnmedian.display.figures.layers import MapFrame
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.reels import scene_of
from learnmedian.display.player.reel import Column, Frames, Layer, Panel, pack
from learnmedian.evaluation.round_detail import RoundDetail
from learnmedian.evaluation.runs import Run

SYMBOLS = {
    "k": "the number of centers",
    "t": "the round",
    "i": "the ringed candidate",
    "j": "any candidate",
    "p": "a median of this round",
    "y": "the mass before the round; $y_i$ is the fraction of a center on $i$",
    "x": "the mass after the step; $x_i$ is that on $i$",
    "z": "the mass for the next round; $z_i$ is that on $i$",
    "w_p": "the weight of $p$",
    "r": "a distance from $p$",
    "M_p": "the radius that holds one unit of mass around $p$",
    "D": "a site's fractional cost: its mean distance to the nearest unit of mass",
    r"\nabla_i": "how the cost changes with more mass on $i$; the pull is $-\\nabla_i$",
    r"\eta": "the learning rate of this round",
    "s": "the step size, which is 1 in the paper",
    "G": r"the largest $|\nabla_i|$ so far",
    "d": "the number of candidates",
    r"\lambda": "the shift that brings the total mass back to $k$",
    "c": "the threshold",
    "m": "the least mass in any ball",
    r"\theta": "a random number from 0 to 1",
    r"\text{OPT}_t": "what the best $k$ sites for round $t$ alone would pay",
    r"\text{dist}": "distance",
}


def legend(*symbols: str) -> str:
    """Markdown that defines these symbols, one to a line."""
    return "  \n".join(f"${symbol}$: {SYMBOLS[symbol]}" for symbol in symbols)


class Marks(NamedTuple):
    """The candidates or medians that a student can point at, to see their numbers in the formula.

    `noun` says what they are, such as "median". `places` has their (n, 2) coordinates in the panel
    named `panel`. An id means the same thing in every stage of a round. `usual` is the id that is
    selected at first.
    """

    noun: str
    ids: Ints
    places: Floats
    usual: int
    panel: str = "map"

    @property
    def hint(self) -> str:
        """Markdown that tells the student to point at one."""
        return f"*Point at any {self.noun} to put its numbers in the formula.*"

    def tool(self, key: str, chosen: int) -> dict[str, Any]:
        """The data for pointer.js, whose ring starts on the mark with the index `chosen`."""
        own = {"panel": self.panel, "noun": self.noun, "places": self.places.tolist()}
        return {"name": "pointer", "key": key, "chosen": chosen} | own


class Stage(NamedTuple):
    """All that the page shows for one stage of a round: a picture, a formula and an explanation.

    `formulas` has a list of LaTeX lines for each of the `marks`, or a single list if there are no
    marks. `legend` is Markdown that defines the symbols, and `sentences` explains the stage.
    """

    reel: bytes
    marks: Marks | None
    formulas: list[list[str]]
    legend: str
    sentences: str


@dataclass(frozen=True)
class Scene:
    """The data from which every stage of one round is drawn.

    `learner` is "fractional", "deterministic" or "randomized". `height` is the CSS height of a
    stage's picture with its slider, if it has one. `mass` is "heat" or "discs".
    """

    run: Run
    detail: RoundDetail
    learner: str
    plane: Plane
    height: str = "max(22rem, 100vh - 11rem + var(--lm-freed, 0rem))"
    mass: str = "heat"

    def panel(self, title: str, mass: Floats | None = None, sites: int = 300) -> Panel:
        """The map on which a stage draws its own layers, with at most `sites` sites as faint dots.

        If `mass` is given, with a value for each candidate, it is drawn, and the faint dots are the
        candidates.
        """
        figure = self.plane.figure(sites if mass is None else 0)
        # The formulas use x, y and z for masses, so the axes must not.
        if {name.lower() for name in self.plane.titles} & {"x", "y", "z"}:
            figure.update_layout(
                xaxis_title_text="first coordinate", yaxis_title_text="second coordinate"
            )
        about = f"the paper's learner, round {self.detail.t:,}"
        panel = Panel("map", title + self.plane.remark, figure, about, grow=2.2)
        if mass is None:
            return panel
        candidates = self.detail.step.points
        frames = [MapFrame.on(self.plane, mass=(candidates, mass))]
        marker = {"color": style.MUTED, "size": 5 if len(candidates) < 60 else 3}
        dots = style.dots("candidates", marker, hoverinfo="skip", legendrank=2000)
        return panel.add(
            layers.mass(frames, self.run.k, self.mass),
            layers.moving(dots, [self.plane.project(candidates)]),
        )

    def centers(self, frames: Sequence[Floats], learner: str = "") -> Layer:
        """A layer of these centers in each frame, in the colour of `learner` or the scene's own."""
        shown = [MapFrame.on(self.plane, centers=each) for each in frames]
        learner = learner or self.learner
        return layers.centers(shown, style.look_of(learner).colour, 20, f"{learner} centers")

    def candidates(self, rows: Ints | None = None) -> Marks:
        """Marks for the candidates whose indices are `rows`, or for all if that is `None`.

        The one that gains most mass in the step is selected at first.
        """
        step = self.detail.step
        ids = np.arange(len(step.before)) if rows is None else rows
        usual = ids[(self.detail.stepped - step.before)[ids].argmax()]
        return Marks("candidate", ids, self.plane.project(step.points[ids]), int(usual))

    def medians(self) -> Marks:
        """Marks for the round's medians. The one of largest weight × radius is selected first."""
        medians = self.detail.reduction.medians
        usual = int((medians.weights * self.detail.step.radii).argmax())
        places = self.plane.project(medians.points)
        return Marks("median", np.arange(len(places)), places, usual)

    def reel(self, *panels: Panel, frames: Frames | None = None) -> bytes:
        """Pack the panels, stacked vertically, as a reel. Stages with no slider share one zoom."""
        height = f"calc({self.height} - 5rem)" if frames else self.height
        run = self.run
        # A slider keeps its place within a scene. In another round or run it must start again from
        # what the learner chose.
        own = frames and (frames.name, self.detail.t, run.k, run.seed, run.options)
        return pack([Column(panels)], frames, scene=f"{scene_of(run)}{own or ''}", height=height)


def tex(value: float) -> str:
    """A number in LaTeX, to four significant digits."""
    mantissa, _, exponent = f"{value + 0.0:.4g}".partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa
