"""The blackboard's figure: tents over bars of mass, which live/blackboard.js fills in."""

from learnmedian.display.figures import layers, style
from learnmedian.display.player.reel import INK, Panel
from learnmedian.lessons.boards import hands_on
from learnmedian.lessons.lesson import GetRun, Shown

EXAMPLE = {"text": "0 1 4\n0 1 9\n4 9 10\n1 9 10", "k": 2, "round": 2}
"""The rounds that the blackboard opens with, and the one that it shows first."""


def blackboard(get_run: GetRun) -> Shown:
    """One figure with two vertical axes: minus the subgradient above, and the mass below."""
    figure, teal = style.new_figure("site", "mass"), style.GROUPS[0]
    above = {"yaxis": "y2", "hoverinfo": "skip"}
    square = {"symbol": "square-open", "size": 17, "color": INK, "line_width": 1.6}
    figure.add_traces(
        [
            style.lines("tent of a median", teal, width=2, uid="tents", **above).update(
                fill="toself", fillcolor=style.faded(teal, 0.2)
            ),
            style.dots(
                "−∇, their sum",
                {"color": teal, "size": 10, "symbol": "diamond"},
                uid="pulls",
                **above,
            ),
            style.dots(
                "points", {"color": INK, "size": 8}, uid="points", cliponaxis=False, **above
            ),
            style.dots("medians", square, uid="medians", cliponaxis=False, **above),
            style.lines(
                "", style.FAINT, uid="span", showlegend=False
            ),  # this line keeps the x axis the same in every round
        ]
    )
    for uid, name, opacity in (("before", "mass before", 0.35), ("after", "mass after", 1)):
        colour = style.faded(style.MASS, opacity)
        figure.add_bar(name=name, uid=uid, marker_color=colour, hoverinfo="skip")
    centers = layers.centers([], style.look_of("deterministic").colour, 14, "open centers")
    centers.trace.update(hoverinfo="skip", hovertemplate=None, cliponaxis=False)
    upper = {"domain": [0.47, 1], "title": {"text": "−∇", "standoff": 4, "font_size": 12}}
    figure.update_layout(
        barmode="overlay",
        yaxis={"domain": [0, 0.38], "autorangeoptions_include": 1},
        yaxis2=upper | {"gridcolor": style.GRID, "zerolinecolor": style.FAINT, "anchor": "x"},
    )
    figure.update_yaxes(rangemode="tozero", fixedrange=True).update_xaxes(fixedrange=True)
    title = "Each median's tent, w·(M − distance), over the bars of mass"
    return hands_on("blackboard", EXAMPLE, [Panel("tents", title, figure).add(centers)])
