"""The words of the course: ten steps, each of which needs the one before.

The tests in tests/lessons and tests/browser/test_course.py check each claim.
"""

from learnmedian.lessons import boards, figures, one_round, regularizers, theorem
from learnmedian.lessons.boards import GAME
from learnmedian.lessons.lesson import Lesson, Prediction

COURSE = {
    "median": Lesson(
        "What is k-median?",
        "Each point pays its distance to the nearest center, so drag the three centers to where "
        "the lines are shortest.",
        "You have $k$ **centers** to place, here 3: think of shops. Each point, a customer, pays "
        "its distance to the nearest center, which is drawn as a line. The **cost** is the length "
        "of all the lines together, and $k$-median asks for the centers that make it least.",
        boards.place_centers,
        "Drag the three centers until the cost will go no lower. Then show the best centers.",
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
        "Place your three centers before each round's points appear, and try to lose less than "
        "the paper's learner.",
        "Now the points come in **rounds**, and you must commit to 3 centers before you see "
        "them. All that you have is the past rounds, as a prediction of the next. An algorithm "
        "that uses such a prediction is called **learning-augmented**. You play against one, the "
        "**paper's learner**, from a paper of 2025. The heat is its **mass**: how much it leans to "
        "each **site**, or place where a point has been.",
        boards.play_game,
        f"Drag your centers to where you expect the next points, and commit, {GAME['rounds']} "
        "times. The lower summed **loss** wins.",
        "When a cluster jumps, the mass flows after it, and a center follows a few rounds later. "
        f"(We gave it {GAME['stepSize']} times the paper's step size, so that this shows in a "
        "short game.) You can follow at once and win, because you trust the last round. The "
        "paper's learner trusts nothing, and has a guarantee instead: whatever the points do, in "
        "the long run its loss is within a factor of that of the **best fixed centers**, and "
        "that factor depends on $k$ alone. Those centers are chosen with hindsight but may never "
        "move, which is why it can even beat them here.",
        Prediction(
            "If you place your centers well and then never move them, who wins?",
            ("I do", "The paper's learner"),
            "The paper's learner",
        ),
    ),
    "ratio": Lesson(
        "Why is the loss a ratio?",
        "One round in twenty falls far from the others, and two ways of scoring each choose a "
        "best fixed center.",
        "The goal is to keep the summed loss within a fixed factor of that of the **best fixed "
        "centers**, chosen with hindsight. That factor is the **cumulative ratio**. But why is "
        "each round's **loss** a ratio too: its cost, divided by that round's optimum? Here "
        "there is one center to place for all rounds. 19 rounds fall in a western town, and one "
        "in an eastern town.",
        figures.why_ratios,
        "Make the eastern round more and more crowded, and watch the two marks on the map.",
        "At 100, the center that is best by cost moves east, and loses more than 5 in each of "
        "the other 19 rounds. One huge round decides everything, and nobody could have seen it "
        "coming, so no learner could promise much. Dividing gives every round the same say, and "
        "the center that is best by loss never moves. Dividing has its own weakness: a round "
        "whose optimum is tiny can outweigh the rest. So for those who pay by the kilometre, the "
        "dashboard's other pages can add up costs instead.",
        Prediction(
            "As the eastern round grows, which best center moves east?",
            ("The best by cost", "The best by loss", "Both"),
            "The best by cost",
        ),
        {"Each eastern point counts as": ("1", "10", "100", "1000")},
    ),
    "fractions": Lesson(
        "Why fractional centers?",
        "The heat is **mass**, which is a center cut into fractions, and the blue disc is the "
        "real center that is made from it.",
        "Learning means taking a small step after each round, so that no one round can fool you. "
        "But the paper's learner puts its centers on sites, and from one site to another there "
        "is no small step. So it keeps **mass**: $k$ centers, cut into fractions. Mass can move "
        "a little at a time, and **rounding** makes real centers from it. Here $k$ is 1.",
        figures.why_fractions,
        "Play. The points switch sides at the dotted line, in round 27. Go on until the center "
        "jumps, and then choose a larger step.",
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
        "Drag a cluster on any map, and watch four learners chase it.",
        "Now the paper's learner runs without end, on points that you move. Beside it runs our "
        "**forgetful learner**, which is the same but moves a share of its mass onto each round's "
        "medians. The paper's bound does not cover that change. "
        "**Previous** puts its centers where they would have been best in the last "
        "round. **Frozen** keeps those of the first round for ever.",
        boards.chase,
        "Drag a cluster far away, and watch the mass follow. Start again at a step size of 1, "
        "the paper's own, and compare. Then let a cluster stray, at 3 rounds a second, and turn "
        "the forgetting down to 0.01 and up to 1.",
        "Mass drains from the old place and builds up at the new, and then a center jumps. A "
        r"larger step follows sooner. Steps shrink as $1/\sqrt t$ in round $t$, which is what "
        "lets the mass settle, so late in a run it is slow. Previous follows at once, but it "
        "believes every round. When a cluster strays, all miss it, and previous then runs after "
        "it and misses the next round too. The paper's learner stays. Forgetting leads from one to "
        "the other: too little is slow to arrive, and too much chases the strays. (Lesson 8 "
        "explains the two roundings.)",
        Prediction(
            "Which is first to follow a cluster that you move?",
            ("The paper's learner", "Previous", "Frozen"),
            "Previous",
        ),
    ),
    "steps": Lesson(
        "One round, step by step",
        "In each round the learner pays, works out where mass would have helped, and moves mass "
        "there.",
        "How does the mass know where to go? Here is one round in slow motion, with $k = 3$. The "
        "algorithm has three parts: the **reduction** (stage 3), the **descent** (4 to 7) and "
        "the **rounding** (8).",
        one_round.one_stage,
        "Go through the eight stages in order.",
        "The reduction turns any round, however large, into $k$ weighted points. The descent "
        "moves mass a little towards where it would have saved those points most. The rounding "
        "turns mass into centers. One round moves little mass, but a crowd has been in the "
        "south-east since round 4, and this round's little is what tips a center over. Lesson 10 "
        "shows that each part costs only a factor that does not grow with the rounds.",
        Prediction(
            "How much of the mass moves in one round?",
            ("A little", "About half", "Nearly all"),
            "A little",
        ),
        {"Stage": tuple(one_round.CHOICES)},
    ),
    "entropy": Lesson(
        "Why hyperbolic entropy?",
        "Three rules for adding mass differ most in how they treat a candidate that has none yet.",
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
        Prediction(
            "Under which rule can a mass of 0 never grow?",
            ("Squared norm", "Negative entropy", "Hyperbolic entropy"),
            "Negative entropy",
        ),
    ),
    "centers": Lesson(
        "How does mass become centers?",
        "Rounding opens whole centers so that every site has one about as near as its mass was.",
        "Real centers are whole, so the mass must be rounded, and no site should then pay much "
        "more than it paid the mass. The paper has two roundings: a deterministic one (ideas 1 "
        "and 2), and a randomized one that builds on it (3 to 5). Here $k = 3$.",
        boards.toy_rounding,
        "Go through the five ideas in order. In each, drag the mass and see what changes.",
        r"D has as much mass as any site, and yet gets no center at $\theta = 0.3$. Rounding "
        "asks only that a center is near, compared with how far a site already went for mass. "
        "That is why it costs only a factor. Why does widening leave fewer sites? A kept site "
        "has no other kept one inside its widened circle, and nearly all of its unit lies well "
        "inside. So the wider the circles, the more mass each kept site has to itself. At $2k + "
        "2$ times that is so near a whole unit that only $k$ sites fit. Randomized rounding "
        "needs only half a unit, and for that 4 times is always enough, whatever $k$ is.",
        Prediction(
            "Does the site with the most mass always get a center?",
            ("Yes", "No"),
            "No",
        ),
    ),
    "limits": Lesson(
        "Why round at random?",
        "You choose where the points fall, and you can see the deterministic centers but not the "
        "random ones.",
        "The guarantee must hold whatever the points do, so now you pick them, as the "
        "**adversary**. With $k = 3$ centers and 4 clusters, one cluster is always bare, and "
        "deterministic rounding lets you see which. Randomized rounding has the same mass, but you "
        "cannot see its draw. The mass has had six rounds to spread out.",
        boards.be_the_adversary,
        "Send the points to the cluster that has no center, a dozen times.",
        "Deterministic rounding misses in every round. The best fixed centers also leave a "
        "cluster bare, but they pick the one that you chose least, and so miss at most a quarter "
        "of the rounds. So the cumulative ratio is about $k + 1 = 4$ whenever you have chosen "
        "all four equally often, and higher in between. No deterministic learner can escape "
        "this. Randomized rounding leaves a different cluster bare from draw to draw, and ends "
        "below 1.5. It misses about a third of the rounds and not a quarter, since the cluster "
        "that you pick has the least mass.",
        Prediction(
            "You can force a ratio of 4 on deterministic rounding. And on randomized?",
            ("Below 2", "Also at 4", "Above 4"),
            "Below 2",
        ),
    ),
    "why": Lesson(
        "Why does it work?",
        "The cumulative ratio is a product of three factors, and the paper bounds each of them.",
        "The cumulative ratio of the paper's learner is a product of three factors, one for each "
        "of its parts, and the paper bounds each whatever the points do. Here they are measured "
        "for $k = 3$ on three steady towns, after a first round that misleads it into putting "
        "all its mass in one.",
        theorem.three_factors,
        "Play to the end. Watch the mass close in on the best fixed centers, and compare each "
        "factor with the proved one.",
        "The descent starts high, and falls as the mass closes in on the best fixed centers. The "
        "other two factors stay near 1, and can be lucky and below it. The proved factors are "
        "far larger, since they must hold against any adversary. What counts is that none grows "
        "with the number of rounds or of points. Multiply them, and you have the paper's "
        "theorem: in the long run the cumulative ratio is at most a constant times $k$ with "
        "deterministic rounding, and at most a constant with randomized rounding. Lesson 9 showed "
        "that no deterministic learner can do without that $k$. (The paper states $4k + 3$ for "
        "the rounding. $4k + 5$ is our correction.)",
        Prediction(
            "Which factor will fall most as the rounds go by?",
            ("The reduction", "The descent", "The rounding"),
            "The descent",
        ),
    ),
}
