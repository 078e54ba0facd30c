"""The eight stages of one round of the paper's learner, as Inside a round shows them."""

from learnmedian.display.figures.inside import stages
from learnmedian.display.figures.inside.roundings import round_off

STAGES = {
    "commit": ("Commit to centers", stages.commit),
    "pay": ("See the points, and pay", stages.pay),
    "reduce": ("Reduce to k weighted points", stages.reduce),
    "assign": ("Assign fractionally", stages.assign),
    "subgradient": ("Find the subgradient", stages.subgradient),
    "mirror": ("Take a mirror step", stages.mirror),
    "project": ("Project back to k units", stages.project),
    "round": ("Round to centers", round_off),
}
"""By the stage's name in the URL: each stage's title, and the function that draws it."""
