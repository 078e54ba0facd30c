"""The words of the course: ten steps, each of which needs the one before.

The tests in tests/lessons and tests/browser/test_course.py check each claim.
"""

from learnmedian.lessons import boards, figures, one_round, regularizers, theorem
from learnmedian.lessons.boards import GAME
from learnmedian.lessons.lesson import Lesson, Prediction

COURSE = {
    "median": Lesson(
        "What is k-median?",
        "You have $k$ **centers** to place, here 3: think of shops. Each point, a customer, pays "
        "its distance to the nearest center, which is drawn as a line. The **cost** is the length "
        "of all the lines together, and $k$-median asks for the centers that make it least.",
        boards.place_centers,
        "Drag the three rings until the cost will go no lower. Then show the best centers.",
        "The two stragglers drag the right group's average well towards them, and its best center "
        "hardly at all: a step towards a far point saves no more than a step towards a near one. "
        "That is what the word median says. So far you could see the points first. The next "
        "lesson takes that away.",
        Prediction(
            "Where is the best center for the right group and its two stragglers?",
            ("At their average", "In the thick of the group", "Halfway to the stragglers"),
            "In the thick of the group",
        ),
    ),
    "game": Lesson(
        "Can you beat the learner?",
        "Now the points come in **rounds**, and you must commit to 3 centers before you see them. "
        "All that you have is the past rounds, as a prediction of the next. An algorithm that uses "
        "such a prediction is called **learning-augmented**. You play against one, the **paper's "
        "learner**, from a paper of 2025. Its discs are **mass**: how much it leans to each site.",
        boards.play_game,
        f"Drag your centers to where you expect the next points, and commit, {GAME['rounds']} "
        "times. The lower summed **loss** wins.",
        "When a cluster jumps, the mass flows after it, and a center follows a few rounds later. "
        f"(We gave it {GAME['stepSize']} times the paper's step size, so that this shows in a "
        "short game.) You can follow at once and win, because you trust the last round. The "
        "paper's learner trusts nothing, and has a guarantee instead: whatever the points do, in "
        "the long run its summed loss is within a constant factor of the **best fixed centers**, "
        "which never move but are chosen with hindsight. The quotient of those two sums is its "
        "**ratio**. The rest of this course shows how it keeps that promise.",
        Prediction(
            "If you place your centers well and then never move them, who wins?",
            ("I do", "The paper's learner"),
            "The paper's learner",
        ),
    ),
    "ratio": Lesson(
        "Why is the loss a ratio?",
        "In the game, a round's **loss** was its cost divided by the least that any centers could "
        "have paid in it. Why not just add up the costs? Here there is one center to place for all "
        "rounds. 19 rounds fall in a western town, and one in an eastern town.",
        figures.why_ratios,
        "Make the eastern round more and more crowded, and watch the two marks on the map.",
        "At 100, the center that is best by cost moves east, and loses more than 5 in each of the "
        "other 19 rounds. One huge round decides everything, and nobody could have seen it coming, "
        "so no learner could promise much. Dividing gives every round the same say, and the center "
        "that is best by loss never moves. (Dividing has its own weakness: a round whose optimum "
        "is tiny can outweigh the rest. Whoever pays by the kilometre should set Objective to "
        "*total* on the other pages.)",
        Prediction(
            "As the eastern round grows, which best center moves east?",
            ("The best by cost", "The best by loss", "Both"),
            "The best by cost",
        ),
        {"Each eastern point counts as": ("1", "10", "100", "1000")},
    ),
    "fractions": Lesson(
        "Why fractional centers?",
        "Learning means taking a small step after each round, so that no one round can fool you. "
        "But a center is at a site or it is not, and there are far too many sets of $k$ sites to "
        "keep score of. So the paper's learner keeps **mass**: $k$ centers, cut into fractions. "
        "Mass can move by small steps, and **rounding** makes real centers from it. Here $k$ is 1.",
        figures.why_fractions,
        "Play through round 27, where the points switch sides. Then choose a larger step.",
        "Mass starts to cross in the very next round, and no round moves more than a fifth of it. "
        "The center stays behind for more than five rounds, and jumps once about half the mass is "
        "across. With a **step size** of 3 it jumps sooner. So the mass is the memory of the "
        "paper's learner, and the centers are only read off from it.",
        Prediction(
            "When the points switch sides, what follows first?",
            ("The center", "The mass", "Both together"),
            "The mass",
        ),
        {"Step size": ("1", "3")},
    ),
    "catch": Lesson(
        "Catch me",
        "Now the paper's learner runs without end, on points that you move. Beside it run two "
        "simple rules. **Previous** puts its centers where they would have been best in the last "
        "round. **Frozen** keeps those of the first round for ever.",
        boards.chase,
        "Drag a ring far away, and watch the mass follow. Do it again at a step size of 1, the "
        "paper's own. Then let a cluster stray.",
        "Mass drains from the old place and builds up at the new, and then a center jumps. A "
        "larger step follows sooner. Steps shrink as $1/\\sqrt t$ in round $t$, which is what lets "
        "the mass settle, so late in a run it is slow: start again to compare. Previous follows at "
        "once, but it believes every round. When a cluster strays now and then, previous is wrong "
        "twice each time, and the paper's learner only once.",
        Prediction(
            "Which is first to follow a cluster that you move?",
            ("The paper's learner", "Previous", "Frozen"),
            "Previous",
        ),
    ),
    "steps": Lesson(
        "One round, step by step",
        "How does the mass know where to go? Here is one round in slow motion, with $k = 3$.",
        one_round.one_stage,
        "Go through the eight stages in order.",
        "The algorithm has three parts. The **reduction** (stage 3) turns any round, however "
        "large, into $k$ weighted points, so that few sites ever need to hold mass. The "
        "**descent** (stages 4 to 7) moves mass a little towards where it would have saved most. "
        "The **rounding** (stage 8) turns mass into centers. The last lesson shows that each part "
        "costs only a constant factor.",
        controls={"Stage": tuple(one_round.CHOICES)},
    ),
    "entropy": Lesson(
        "Why hyperbolic entropy?",
        "A **regularizer** is the rule that says how much mass a pull adds to a candidate. It has "
        "two jobs. New candidates arrive with no mass, and must be able to start. And as thousands "
        "pile up, those with next to nothing must not drain those that have proved themselves. "
        "The paper's rule is **hyperbolic entropy**, shown here beside the two usual ones.",
        regularizers.one_update,
        "Drag the mass down to 0, and then up to 1. Which rule does both jobs?",
        "The squared norm adds the same to any mass, so a crowd of empty candidates would gain as "
        "much each as a good one. Negative entropy multiplies, which favours the good ones, but "
        "zero times anything is zero, so a new candidate can never start. Hyperbolic entropy does "
        "both jobs: it adds a little to a mass of 0, and from about $\\beta$ upwards it "
        "multiplies.",
    ),
    "centers": Lesson(
        "How does mass become centers?",
        "Real centers are whole, so the mass must be rounded, and no site should then pay much "
        "more than it paid the mass. The paper has two roundings: a deterministic one (ideas 1 "
        "and 2), and a randomized one that builds on it (3 to 5). Here $k = 3$.",
        boards.toy_rounding,
        "Go through the five ideas in order. In each, drag the mass and see what changes.",
        "Both roundings drop a site only if a center is near, compared with how far that site "
        "already went for mass. That is why they cost only a factor. To get down to $k$ sites, "
        "the deterministic filter may have to widen its circles $2k + 2$ times, so its factor "
        "grows with $k$. The randomized one never needs more than 4, since it lets $\\theta$ "
        "choose among the rest, each as often as its ball has mass.",
        Prediction(
            "Does the site with the most mass always get a center?",
            ("Yes", "No"),
            "No",
        ),
    ),
    "limits": Lesson(
        "Why round at random?",
        "The guarantee must hold whatever the points do, so now you pick them, as the "
        "**adversary**. With $k = 3$ centers and 4 clusters, one cluster is always bare, and "
        "deterministic rounding lets you see which. Randomized rounding has the same mass, but you "
        "cannot see its draw. The mass has had six rounds to spread out.",
        boards.be_the_adversary,
        "Show the cluster that has no cross, a dozen times.",
        "Deterministic rounding misses in every round. The best fixed centers also leave a cluster "
        "bare, but they pick the one that you showed least, and so miss at most a quarter of the "
        "rounds. So its ratio comes down to $k + 1 = 4$ whenever you have shown all four equally "
        "often, and goes no lower. No deterministic learner can escape this. Randomized rounding "
        "covers each cluster about as often as it has mass there, and ends below 1.5.",
        Prediction(
            "You can hold deterministic rounding at a ratio of 4. And randomized?",
            ("Below 2", "Also at 4", "Above 4"),
            "Below 2",
        ),
    ),
    "why": Lesson(
        "Why does it work?",
        "The ratio of the paper's learner is a product of three factors, one for each of its "
        "parts, and the paper bounds each whatever the points do. Here they are measured on three "
        "steady towns, after a first round that misleads it into putting all its mass in one.",
        theorem.three_links,
        "Play to the end, and compare each measured factor with the proved one.",
        "The descent starts high, and falls towards 1 as the mass learns. The other two factors "
        "stay near 1. The proved factors are far larger, since they must hold against any "
        "adversary. What counts is that none grows with the number of rounds or of points. "
        "Multiply them, and you have the paper's theorem: in the long run the ratio is at most a "
        "constant times $k$ with deterministic rounding, and at most a constant with randomized "
        "rounding. The last lesson showed that no deterministic learner can do without that $k$.",
        Prediction(
            "Which factor will fall most as the rounds go by?",
            ("The reduction", "The descent", "The rounding"),
            "The descent",
        ),
    ),
}
