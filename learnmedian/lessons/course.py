"""The words of the course: eleven lessons, each of which needs the one before.

The tests in tests/lessons and tests/browser/test_course.py check each claim.
"""

from learnmedian.lessons import blackboard, boards, figures, phase_figures, regularizers, theorem
from learnmedian.lessons.boards import GAME
from learnmedian.lessons.lesson import Lesson, Prediction

COURSE = {
    "median": Lesson(
        "What is k-median?",
        "Each point pays its distance to the nearest center, so drag the three centers to where "
        "the lines are shortest.",
        "You have $k$ **centers** to place, and here $k = 3$. Think of the centers as shops, and "
        "of the points as customers. Each customer pays the distance to the nearest shop, which "
        "is drawn as a line. The **cost** is the total length of the lines, and the problem is to "
        "find the centers with the least cost.",
        boards.place_centers,
        "Drag the three centers until the cost will go no lower. Then show the best centers.",
        "The two far points on the right shift their group's average a lot, but hardly shift its "
        "best center. A step towards a far point saves no more distance than a step towards a "
        "near one, so the best center is a median and not a mean. In this lesson you saw the "
        "points before you placed the centers. In the next one you will not.",
        "This is the offline k-median problem, and its least cost is called OPT (section 1).",
        Prediction(
            "Where is the best center for the right group and its two far points?",
            ("At their average", "Inside the dense part of the group", "Halfway to the far points"),
            "Inside the dense part of the group",
        ),
    ),
    "game": Lesson(
        "Can you beat the learner?",
        "Place your three centers before each round's points appear, and try to lose less than "
        "the paper's learner.",
        "Now the points come in **rounds**, and you must commit to 3 centers before you see a "
        "round. Your only prediction of the next round is the past rounds. An algorithm that uses "
        "such a prediction is called **learning-augmented**. You play against one from a paper of "
        "2025, which we call the **paper's learner**. The heat shows its **mass**: the fraction "
        "of a center that it keeps at each **site**. A site is a place where a point has occurred.",
        boards.play_game,
        f"Drag your centers to where you expect the next points, and commit, {GAME['rounds']} "
        "times. The lower summed **loss** wins.",
        "When a cluster jumps, the learner's mass flows after it, and a center follows a few "
        f"rounds later. (We made its steps {GAME['stepSize']} times as large as the paper's, so "
        "that this shows in a short game.) You can follow at once and win, because you trust the "
        "last round. The paper's learner is more cautious, and in return it has a guarantee. "
        "Whatever the points do, its loss in the long run is at most a factor times the loss of "
        "the **best fixed centers**, and that factor depends only on $k$. The best fixed centers "
        "are chosen with hindsight but never move, so here the learner even beats them.",
        "Each round is an *instance* of the online k-median problem (section 1).",
        Prediction(
            "If you place your centers well and then never move them, who wins?",
            ("I do", "The paper's learner"),
            "The paper's learner",
        ),
    ),
    "ratio": Lesson(
        "Why is the loss a ratio?",
        "One crowded round in twenty falls in another town, which can move the best center by "
        "cost, but not the best center by loss.",
        "A round's **loss** is its cost divided by that round's optimum. The goal is to keep the "
        "summed loss within a fixed factor of the summed loss of the **best fixed centers**. The "
        "factor that a learner can guarantee is its **competitive ratio**, and the factor that it "
        "has reached in one run is its **cumulative ratio**. Why divide by each round's optimum? "
        "Here $k = 1$, and 19 rounds fall in the western town and one in the eastern town.",
        figures.why_ratios,
        "Make the eastern round less crowded, and then more. Watch the two marks on the map.",
        "At 100, the best center by cost is in the east, and has a loss above 5 in each of the "
        "other 19 rounds. One huge round decides everything, and no learner could have foreseen "
        "it. Dividing by the optimum cancels the size of a round, so the best center by loss "
        "never moves. Dividing has its own weakness: if a round's points are very close together, "
        "its optimum is tiny, and missing them gives a huge loss. If you pay by the kilometre, "
        "the dashboard's other pages can add up costs instead.",
        r"The loss is $\rho$, and the competitive ratio is $\alpha$ (section 1.1).",
        Prediction(
            "If each eastern point counts as 1000, does the best center by loss move east too?",
            ("Yes", "No"),
            "No",
        ),
        {"Each eastern point counts as": ("1", "10", "100", "1000")},
        {"Each eastern point counts as": "100"},
    ),
    "fractions": Lesson(
        "Why fractional centers?",
        "When the points switch sides, the learner's **mass** crosses a little at a time, and its "
        "one real center jumps later.",
        "A learner should take only a small step after each round, so that no single round can "
        "mislead it. But a center stands on a site, and there is no small step from one site to "
        "another. So the learner keeps **mass**: $k$ centers, cut into fractions. All the ways to "
        "spread $k$ units over the sites form a **simplex**. That set is **convex**, which means "
        "that any mixture of two solutions is a solution, and so small steps are possible. "
        "**Rounding** then turns the mass into real centers. Here $k = 1$.",
        figures.why_fractions,
        "Go back to round 27, where the points switch sides. Play until the center jumps, and "
        "then choose a larger step size.",
        "Mass starts to cross in the very next round, and no round moves more than a fifth of it. "
        "The center stays behind for more than five rounds, and jumps when about half of the mass "
        "has crossed. With a **step size** of 3 it jumps sooner. So the mass is the learner's "
        "memory, and the centers are computed from the mass.",
        "The mass is the *fractional solution* $y_t$, in a *convex relaxation* (section 3).",
        Prediction(
            "How much of the mass must cross before the center jumps?",
            ("About a third", "About half", "All of it"),
            "About half",
        ),
        {"Step size": ("1", "3")},
    ),
    "catch": Lesson(
        "Catch me",
        "Drag a cluster on any map, and watch four learners chase it.",
        "Here the paper's learner runs without end, on points that you move. Our **forgetful "
        "learner** is the same, except that after each step it moves a share of its mass onto the "
        "best centers for that round. The paper's guarantee does not cover this change. "
        "**Previous** plays the centers that would have been best in the last round. **Frozen** "
        "keeps the best centers for the first round, in which one cluster was somewhere else.",
        boards.chase,
        "Drag a cluster far away, and watch the mass follow. Start again at a step size of 1, the "
        "paper's own, and compare. Then let a cluster stray, at 3 rounds a second, and turn the "
        "forgetting down to 0.01 and up to 1.",
        "Mass drains from the old place and builds up at the new one, and then a center jumps. A "
        r"larger step follows sooner. The step in round $t$ is proportional to $1/\sqrt t$, which "
        "lets the mass settle, but also makes the learner slow late in a run. Previous follows at "
        "once, because it trusts every round. When a cluster strays for one round, every learner "
        "misses it. Previous then moves after the stray cluster and misses the next round too, "
        "while the paper's learner stays. The forgetful learner lies between those two: with too "
        "little forgetting it arrives late, and with too much it chases the strays.",
        r"The size of the step is the *learning rate* $\eta_t$ of Algorithm 1 (section 3).",
        Prediction(
            "Which learner is the first to follow a cluster that you move?",
            ("The paper's learner", "Previous", "Frozen"),
            "Previous",
        ),
    ),
    "steps": Lesson(
        "The blackboard: every number of a step",
        "Type rounds of points on a line, and check each step of the learner by hand.",
        "A round has five steps. The **reduction** replaces the points by their own $k$ best "
        "centers, the **medians**, and gives each median a weight $w$, which is its number of "
        "points divided by the round's optimum. Each median finds the radius $M$ that holds one "
        "unit of mass. More mass on a site within that radius would have saved $w (M - "
        r"\text{distance})$, and the graph of this saving is the median's tent. The "
        r"**subgradient** $\nabla$ is minus the sum of the tents. **Mirror descent** adds mass "
        r"where the tents are high, with the learning rate $\eta = 1/(G\sqrt t)$, where $G$ is "
        r"the largest $|\nabla|$ so far. The **projection** takes mass from all sites, by one "
        r"shift $\lambda$, until $k$ units are left. Last, the **rounding** opens $k$ centers.",
        blackboard.blackboard,
        "Go back to round 1, and work out the row of site 9 by hand. Then step on, and find the "
        "round after which a center opens at 9. Last, type an example of your own.",
        "Only a site that has been a median can hold mass, so each round adds at most $k$ sites "
        "to the table, however many points it has. A new site enters with a mass of 0, and gains "
        "a little. A median that has a whole unit on its own site has $M = 0$, and so it has no "
        "tent. The mass on 9 grows for three rounds before the rounding opens a center there.",
        "This is Algorithm 1 (section 3), on the *bounded instance* $R_t$ of section 2.",
        Prediction(
            "Site 9 is new in round 1. How much mass does it get in that round?",
            ("None", "Less than half a unit", "A whole unit"),
            "Less than half a unit",
        ),
    ),
    "entropy": Lesson(
        "The dimension grows: why hyperbolic entropy?",
        "Every new site adds a dimension to the simplex, and each of the two usual rules for "
        "moving mass fails on that in its own way.",
        "In the textbook, mirror descent knows all its coordinates from the start. Here each "
        "round can bring new sites, so the **simplex** keeps gaining dimensions. The "
        "**regularizer** decides how a step changes the mass. It does so by defining a distance "
        "between two masses, which is called a **Bregman divergence**. We need two things of a "
        "regularizer. First, a new site must be able to grow from a mass of 0. Second, the "
        "**regret**, which is the extra loss that comes from learning, must depend on the number "
        "of sites only through its logarithm, because every round can add sites. Negative entropy "
        "fails the first condition, and the squared norm fails the second. **Hyperbolic entropy** "
        "is not the best in either of the first two examples, but it fails in neither: it adds a "
        "little to a small mass, and multiplies a large one.",
        regularizers.three_regularizers,
        "Play from the start, and watch the segment become a triangle. Then choose *many sites*, "
        "and compare how much mass each regularizer moves in one round.",
        "With many sites the squared norm moves nearly all its mass in each round, and its ratio "
        "approaches 2, so its regret grows in proportion to the number of rounds. Hyperbolic "
        "entropy adds less to each small mass as sites are added, so it moves less and less, and "
        "its ratio approaches 1. A smaller step rescues the squared norm in a run of this length, "
        "but any fixed step fails in the same way once there are enough sites. Negative entropy "
        "never leaves its first site, which happens to be as good as any other here.",
        r"The regularizer is the $\beta$-*hyperbolic entropy*, with $\beta = 1/d$ (section 3).",
        Prediction(
            "With many sites, which regularizer moves nearly all its mass in a single round?",
            ("Hyperbolic entropy", "The squared norm", "Negative entropy"),
            "The squared norm",
        ),
        {"Example": tuple(regularizers.LEADS), "Step size": figures.STEPS},
    ),
    "centers": Lesson(
        "How does mass become centers?",
        "Rounding opens whole centers, so that no site pays much more than its fractional cost.",
        "Real centers are whole, so the mass must be rounded. A site's **fractional cost** is its "
        "mean distance to its nearest unit of mass, and after rounding no site should pay much "
        "more than that. The paper has a deterministic rounding (ideas 1 to 3), and a randomized "
        "one that builds on it (ideas 4 to 6). Here $k = 3$.",
        boards.toy_rounding,
        "Go through the six ideas in order. In each, drag the mass and see what changes. In idea "
        "3, try to make a fourth site open.",
        r"In idea 6, site D has as much mass as any site, and yet gets no center at $\theta = "
        "0.3$. Rounding promises only that some center is near, compared with the site's "
        "fractional cost. Idea 3 shows where the factor $k$ comes from: to leave room for only $k$ "
        "balls, each must hold nearly a whole unit, and that takes a threshold of $2k + 2$. "
        "Randomized rounding needs only half a unit in each ball, and for that some threshold of "
        "at most 4 is always enough, whatever $k$ is.",
        "The factor that rounding loses is the *rounding loss* (section 4). Idea 3 is the lemma "
        "that at most $k$ centers open (appendix C.1).",
        Prediction("Does the site with the most mass always get a center?", ("Yes", "No"), "No"),
    ),
    "limits": Lesson(
        "Why round at random?",
        "You choose where the points fall, and you can see the deterministic centers but not the "
        "random ones.",
        "The guarantee must hold whatever the points do, so now you choose them, as the "
        "**adversary**. With $k = 3$ centers and 4 clusters, one cluster is always bare, which "
        "means that it has no center. With deterministic rounding you can see which cluster that "
        "is. Randomized rounding has the same mass, but you cannot see its random draw. The "
        "lesson opens after eight rounds that each went to the bare cluster.",
        boards.be_the_adversary,
        "Send the points to the bare cluster four more times. Then start again, and try to hurt "
        "randomized rounding as much.",
        "Deterministic rounding misses in every round: it has no center where the points fall. "
        "The best fixed centers also leave a cluster bare, but they pick the cluster that you "
        "chose least, and so they miss at most a quarter of the rounds. The cumulative ratio is "
        "therefore about $k + 1 = 4$ whenever you have chosen all four clusters equally often, "
        "and higher when you have not. No deterministic learner can escape this adversary. "
        "Randomized rounding leaves a random cluster bare in each round, which you cannot "
        "predict, and its ratio ends below 1.5.",
        "No deterministic learner has a competitive ratio of $o(k)$ (the first theorem of "
        "appendix F).",
        Prediction(
            "If you go on choosing the bare cluster, where does the randomized ratio end?",
            ("Below 2", "At 4", "Above 4"),
            "Below 2",
        ),
    ),
    "phases": Lesson(
        "Phases: competing with centers that have not appeared",
        "The best fixed centers may be sites that no round has shown yet, so the proof compares "
        "the learner with substitutes that it has seen.",
        "Mirror descent can only compete with a solution that is in its simplex, and a site that "
        "has not appeared is not in it. So the proof builds a **comparator** from sites that have "
        "appeared. For each best center, it cuts the medians near that center into **buckets**, "
        "in order of arrival. A bucket ends when the total weight $w$ of those medians passes "
        "$k$, $2k$, $4k$ and so on. The comparator plays the 1-median of the last finished "
        "bucket, and any site until there is one. Between two cuts it stands still, and that "
        "stretch is a **phase**. Two lemmas finish the argument. First, whenever the learner pays "
        "more than the comparator, its step reduces the Bregman divergence between its mass and "
        "the comparator, up to a small error from the step's size. That divergence is bounded, so "
        "the regret within a phase grows only like $\\sqrt T$. Second, over the whole run the "
        "comparator costs at most a constant times as much as the best fixed centers.",
        phase_figures.show_phases,
        "Play from the start, and watch the comparator close in on the rings. Count the phases. "
        "Then make the run ten times as long, and count again.",
        "The comparator is good even against an adversary. If a bucket's median is far from the "
        "best center, then the best center paid much for that bucket. The next bucket is only "
        "about twice as heavy, so the comparator's error there is a constant times that payment. "
        "The phases are few because the weights double. With the least distance between two sites "
        "as the unit, a round's weights add up to at most $k + 1$. So each center has at most "
        "about $\\log_2 T$ cuts, which makes $k \\log_2 T$ changes of phase. Ten times as many "
        "rounds add only about three for each center. So the regrets of all phases add up to "
        "about $\\sqrt T \\log T$, which is small beside $T$ in the end, though 600 rounds are "
        "not yet enough to show that. The learner never computes the phases: they exist only in "
        "the proof.",
        "The comparator is $z^{(p)}$, in the two lemmas of section 3, which appendix B proves.",
        Prediction(
            "If the run is ten times as long, how many phases are there?",
            ("The same number", "A few more", "Ten times as many"),
            "A few more",
        ),
        {"Rounds": ("60", "600")},
    ),
    "why": Lesson(
        "Why does it work?",
        "**Theorem.** Whatever the points do, the competitive ratio is $O(k)$ with deterministic "
        "rounding and $O(1)$ with randomized rounding.",
        "Write $L$ for the learner's summed loss over $T$ rounds, and $L^*$ for the summed loss "
        "of the best fixed centers. The theorem says that $L \\le O(k) \\cdot L^* + o(T)$ with "
        "deterministic rounding, and that $\\mathbb{E}\\,L \\le O(1) \\cdot L^* + o(T)$ with "
        "randomized rounding. The term $o(T)$ is the **regret**, which grows more slowly than "
        "$T$. The proof splits $L / L^*$ into the three factors in the chart, and bounds each. "
        "Here they are measured for $k = 3$ on three steady towns, after a first round that "
        "misleads the learner into putting all its mass in one town.",
        theorem.three_factors,
        "Play to the end. Watch the mass close in on the best fixed centers, and compare each "
        "factor with its proved limit.",
        "The descent's factor starts high, and falls as the mass closes in on the best fixed "
        "centers. The other two factors stay near 1, and by luck can be below it. The proved "
        "limits are far larger, since they must hold against any adversary. What matters is that "
        "no limit grows with the number of rounds or of points. Only the rounding's limit depends "
        "on $k$, and lesson 9 showed that no deterministic learner can avoid that.",
        "These are the two theorems of appendix D, which section 1.1 summarises.",
        Prediction(
            "Which factor will fall most as the rounds go by?",
            ("The descent", "The rounding", "The reduction"),
            "The descent",
        ),
    ),
}
