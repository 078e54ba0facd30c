"""The words of the lessons and the glossary. tests/dashboard/test_lessons.py checks each claim."""

from collections.abc import Callable
from typing import NamedTuple

from learnmedian.dashboard.lessons import figures, games


class Lesson(NamedTuple):
    """A question and its answer, a figure with at most two controls, and what to do with it."""

    question: str
    answer: str
    figure: Callable[..., None]
    to_try: str
    to_notice: str
    controls: dict[str, tuple[str, ...]]
    """Each label with its choices. The figure is given what was chosen, in this order."""


LESSONS = {
    "game": Lesson(
        "Can you beat the learner?",
        "You place 3 centers, and only then do the points appear. Each point pays its distance to "
        "your nearest center. Your **loss** is that total, divided by what the best centers for "
        "the round would have paid.",
        games.place_centers,
        "Click three centers onto the map, and commit. Move them whenever you like, for 12 rounds.",
        "Sooner or later a cluster jumps, and nobody could have known. You can follow it at once. "
        "The paper's learner moves by small steps, and three rounds later it still loses more "
        "than 2.",
        {},
    ),
    "ratio": Lesson(
        "Why is the loss a ratio?",
        "If costs were simply added up, one huge round could outweigh all the others. Dividing "
        "each cost by that round's own optimum gives every round the same say. Here 19 rounds "
        "fall in the west, and one in the east.",
        figures.why_ratios,
        "Make the eastern round more and more crowded.",
        "At 100, the center that is best by cost moves east, and loses more than 5 in each of the "
        "other 19 rounds. The center that is best by loss never moves.",
        {"Each eastern point counts as": ("1", "10", "100", "1000")},
    ),
    "fractions": Lesson(
        "Why fractional centers?",
        "There are far too many sets of k centers to keep score of, and no small step leads from "
        "one to another. So the learner keeps **mass**: k centers, cut into fractions. Mass can "
        "move a little after each round, and real centers are made from it by **rounding**.",
        figures.why_fractions,
        "Step through round 27, where the points switch sides. Then choose a larger step.",
        "Mass starts to cross in the very next round, and no round moves more than a fifth of it. "
        "The center stays behind for more than five rounds, and then jumps. With a step of 3 it "
        "jumps sooner.",
        {"Step size": ("1", "3")},
    ),
    "entropy": Lesson(
        "Why hyperbolic entropy?",
        "The **regularizer** decides how a pull becomes a change of mass. The squared norm adds "
        "to a mass, and negative entropy multiplies it. Hyperbolic entropy adds while a mass is "
        "small and multiplies once it is large.",
        figures.why_hyperbolic,
        "Play the drifting disc to its end, and then the steady clusters. Then give each "
        "regularizer the step that suits it best.",
        "Negative entropy never gives a new point mass, since zero times anything is zero, so no "
        "step saves it on the drift. At the paper's step the squared norm looks best on the drift "
        "and worst on the clusters, but that is the step's doing: at their best steps, it and "
        "hyperbolic entropy end within 2% of each other on both. The paper's reason is its proof, "
        "which for the squared norm fails as candidates pile up.",
        {"Workload": ("a drifting disc", "steady clusters"), "Step": figures.STEPS},
    ),
    "rounding": Lesson(
        "What does rounding cost?",
        "Real centers can do worse than the mass they come from. Deterministic rounding pays at "
        "most 4k + 5 times as much, which is 29 here, and randomized rounding 17 times as much in "
        "expectation. A **threshold** sets how far apart centers must be, so a rounding may open "
        "fewer than k. The proofs do not use the spare ones.",
        figures.rounding_cost,
        "Go to the last round. Swap the smallest threshold that works for the proved one. Then "
        "fill up to k, by the authors' rule (oldest) and by ours (greedy).",
        "The mass ends at 1.18. With the proved thresholds, rounding alone opens about 2 of the 6 "
        "centers and ends at 2.46, or at random under 4 of them and ends at 1.64. Searching for "
        "the threshold wins most of that back, and so does filling up: both end at 1.40 with the "
        "oldest candidates, and below 1.25 with our greedy rule, which is not in the paper.",
        {"Thresholds": ("search", "proved"), "Fill up to k": ("none", "oldest", "greedy")},
    ),
    "below-one": Lesson(
        "How can a ratio fall below 1?",
        "The cumulative ratio compares the learner with **hindsight OPT**: the best centers for "
        "the whole run, which must stay put. The learner can move. Where the points move too, "
        "that can be worth more than hindsight.",
        figures.below_one,
        "Go to the last round, and read the ratio. Then try the steady square.",
        "When the clusters take turns the ratio ends below 0.8, though no single round's loss is "
        "ever below 1. On the steady square there is nothing to follow, and it ends above 1.",
        {"Workload": ("two clusters take turns", "a steady square")},
    ),
    "limits": Lesson(
        "What can no algorithm do?",
        "A learner that never draws at random can be second-guessed. No learner can use a site "
        "that it has not seen, such as the hub of a star, or be ready for a new cluster. And "
        "following the **leader**, the best center so far, can fail if it is found only roughly.",
        figures.limits,
        "Look at each construction. Then be the adversary: always show a cluster that has no "
        "center.",
        "The adversary holds the ratio at about k + 1 = 4, and so can you. Hidden hubs hold it "
        "near 2. Each unseen cluster adds 1,000 or more to the regret. In the trap the "
        "approximate leader ends above 4, and the paper's learner below 2.",
        {
            "Construction": (
                "the adversary",
                figures.PLAY,
                "hidden hubs",
                "unseen clusters",
                "a leader's trap",
            )
        },
    ),
    "choice": Lesson(
        "When should I use which learner?",
        "**leader** remembers everything, and **previous** only the last round. The paper's "
        "learner (**deterministic**) has a guarantee, and a step size to choose. Our **adaptive** "
        "learner runs all of these and some in between, and follows whichever has done best.",
        figures.which_learner,
        "Go to the last round on each workload, and rank the four. Then give the paper's learner "
        "its best step.",
        "On the square and among outliers, leader beats previous. On the birds, previous beats "
        "leader by more than half. The best step takes the paper's learner from 1.24 to 1.08 on "
        "the square and below 1 on the birds, but it differs on each and is known only "
        "afterwards. Adaptive is within 5% of the best on all three, with nothing to choose.",
        {
            "Workload": ("a steady square", "migrating birds", "bursts of outliers"),
            "Step": figures.STEPS,
        },
    ),
}

GLOSSARY = {
    "Round": "One set of points. Round 0 only starts the learner off.",
    "Learner": "A rule that chooses centers from the rounds so far. k is how many it may place.",
    "Site": "A place where a point occurs in some round.",
    "Center": "One of the k places that serve a round's points.",
    "Cost": "The sum of the points' distances to their nearest centers.",
    "OPT of a round": "The least cost that any k sites have on that round.",
    "Loss": "Cost divided by the round's OPT.",
    "Hindsight OPT": "The k fixed sites with the least summed loss over the whole run.",
    "Cumulative ratio": "The learner's summed loss so far, divided by that of hindsight OPT.",
    "Dynamic ratio": "The same, against the best fixed mass for the rounds so far.",
    "Regret": "The learner's summed loss so far, less that of hindsight OPT.",
    "Median": "A center chosen from a round's own points, after seeing them.",
    "Candidate": "A site that has been a median, and so may hold mass.",
    "Mass": "Fractions of centers on the candidates, adding up to k.",
    "Rounding": "Turning mass into k real centers.",
    "Subgradient": "For each candidate, how more mass there would have changed the cost.",
    "Pull": "The subgradient with its sign turned: what more mass would have saved.",
    "Regularizer": "The rule that turns a pull into a change of mass.",
    "Threshold": "In rounding, how many times its own cost a candidate must be from the others.",
    "Filling up": "Placing the centers that a rounding leaves over, so that there are k.",
    "Step size": "How far mass moves in a round, as a multiple of the paper's step.",
    "Leader": "The centers that would have been best over the rounds so far.",
    "Mirror descent": "A step against the subgradient, shaped by a regularizer.",
    "Expert": "One of the strategies that the adaptive learner chooses among.",
    "Proved optimal": "A lower bound meets the cost. Otherwise the gap is given, or “best found”.",
}
