"""The text of the lessons. tests/lessons/test_lessons.py checks each claim."""

from functools import partial

from learnmedian.lessons import adversary, figures, game, plain_median, regularizers
from learnmedian.lessons.lesson import Lesson

LESSONS = {
    "median": Lesson(
        "What is k-median?",
        "You have $k$ **centers** to place, here 3: think of shops. Each point, a customer, pays "
        "its distance to the nearest center, which is drawn as a line. The **cost** is the length "
        "of all the lines together, and $k$-median asks for the centers that make it least.",
        plain_median.place_centers,
        "Drag the three orange centers until the cost will go no lower. Then show the best "
        "centers.",
        "The best centers sit in the thick of their points, and not at their average: the two "
        "stragglers on the right pull on a center no harder than any near point does. That is what "
        "the word median says. So far you could see the points first. The next lesson takes that "
        "away.",
        {},
    ),
    "game": Lesson(
        "Can you beat the learner?",
        "Now the points come in **rounds**, and you must commit to 3 centers before you see them. "
        "So must the **learner**, the algorithm of the 2025 paper behind these pages. A "
        "round's **loss** is the cost, divided by what the best centers for that round would have "
        "paid. The lower total wins.",
        game.play_game,
        "Drag your centers to where you expect the next points, and commit. There are 12 rounds.",
        "Sooner or later a cluster jumps, and nobody could have known. You can follow it at once. "
        "The paper's learner moves by small steps, and three rounds later it still loses more than "
        "2. It is built not for speed but for a guarantee: whatever the points do, in the long run "
        "it stays within a fixed factor of the best centers that never move.",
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
        "other 19 rounds. The center that is best by loss never moves. The ratio has its own "
        "weakness: one very quiet round, whose optimum is tiny, can outweigh all the others. "
        "Whoever pays by the kilometre should set Objective to *total* on the other pages.",
        {"Each eastern point counts as": ("1", "10", "100", "1000")},
    ),
    "fractions": Lesson(
        "Why fractional centers?",
        "There are far too many sets of $k$ centers to keep score of, and no small step leads from "
        "one to another. So the learner keeps **mass**: $k$ centers, cut into fractions. Mass can "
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
        "After a round, each candidate feels a **pull** $g$, which is larger the more that mass "
        "there would have saved. A **regularizer** is the rule that then takes its mass from $y$ "
        r"to $x$. The left chart shows what three such rules add. Each comes from a curve $\phi$, "
        r"on the right: where $\phi$ bends sharply, mass moves little.",
        regularizers.one_update,
        "Drag the mass down to 0, and then up to 1. Watch what each regularizer adds to it.",
        "The squared norm adds the same to any mass. Negative entropy multiplies, so a mass of 0 "
        "gains nothing, and a new candidate can never get started. Hyperbolic entropy adds a "
        "little to a mass of 0, and from about $\\beta$ upwards multiplies much as entropy does.",
        {},
    ),
    "regularizers": Lesson(
        "Does the regularizer matter?",
        "Here the same learner runs three times on the same points, once with each regularizer. "
        "Each has a **step size**, which scales every pull, and a fair race gives each the step "
        "that suits it.",
        regularizers.race,
        "Play the drifting disc to its end, and then the steady clusters. Then give each "
        "regularizer its best step.",
        "Negative entropy never gives a new point mass, since zero times anything is zero, so no "
        "step saves it on the drift. At the paper's step the squared norm looks best on the drift "
        "and worst on the clusters, but that is the step's doing: at their best steps, it and "
        "hyperbolic entropy end within 2% of each other on both. The paper's reason is its proof, "
        "which for the squared norm fails as candidates pile up.",
        {"Workload": ("a drifting disc", "steady clusters"), "Step": figures.STEPS},
    ),
    "rounding": Lesson(
        "What does rounding cost?",
        "Real centers can do worse than the mass they come from. The paper proves that "
        "deterministic rounding pays at most $4k + 5$ times as much, which is 29 here, and "
        "randomized rounding 17 times as much in expectation. A **threshold** sets how far apart "
        "centers must be, so a rounding may open fewer than $k$. The proofs do not use the spare "
        "ones.",
        figures.rounding_cost,
        "Go to the last round. Under Thresholds, *search* finds the smallest that works; choose "
        "*proved*. Then fill up to $k$, by the authors' rule (oldest) and by ours (greedy).",
        "The mass ends at 1.18. With the proved thresholds, rounding alone opens about 2 of the 6 "
        "centers and ends at 2.46, or at random under 4 of them and ends at 1.64. Searching for "
        "the threshold wins most of that back, and so does filling up: both end at 1.40 with the "
        "oldest candidates, and below 1.25 with our greedy rule, which is not in the paper.",
        {"Thresholds": ("search", "proved"), "Fill up to k": ("none", "oldest", "greedy")},
    ),
    "below-one": Lesson(
        "How can a ratio fall below 1?",
        "The cumulative ratio compares the learner with the **best fixed centers**, which are "
        "chosen with hindsight but must stay put. The learner can move. Where the points move too, "
        "that can be worth more than hindsight.",
        figures.below_one,
        "Go to the last round, and read the ratio. Then try the steady square.",
        "When the clusters take turns the ratio ends below 0.8, though no single round's loss is "
        "ever below 1. On the steady square there is nothing to follow, and it ends above 1.",
        {"Workload": ("two clusters take turns", "a steady square")},
    ),
    "limits": Lesson(
        "Why round at random?",
        "A learner that never draws at random can be second-guessed. With $k$ centers and $k + 1$ "
        "clusters, one cluster is always bare, and an **adversary** who knows the learner's rule "
        "shows just that one.",
        adversary.second_guess,
        "Watch the adversary. Then take its place: always show a cluster that has no center.",
        "The adversary holds the ratio at about $k + 1 = 4$, and so can you. The best fixed "
        "centers also leave one cluster bare, but it is shown in only a quarter of the rounds. The "
        "same rounds hurt randomized rounding far less, since the adversary cannot know its draws.",
        {"View": ("the adversary", adversary.PLAY)},
    ),
    "hubs": Lesson(
        "Why not a ratio of 1?",
        "No learner can use a site that it has not seen. Here each round shows two leaves of each "
        "star. A leaf is 1 from its star's hub and 2 from any other leaf, and the hubs appear only "
        "in the last round.",
        partial(figures.lower_bound, construction="hidden hubs"),
        "Play to the end, and compare where the learner's centers and the best fixed centers are.",
        "The best fixed centers are the hubs, which hindsight knows of and the learner does not. "
        "From a leaf it pays nearly twice as much, so the ratio stays near 2 however long it "
        "learns.",
        {},
    ),
    "unseen": Lesson(
        "Why is there always some regret?",
        "No learner can be ready for a cluster that has never appeared. Here each round shows a "
        "new one, far from all before it. The **regret** is the learner's summed loss, less that "
        "of the best fixed centers.",
        partial(figures.lower_bound, construction="unseen clusters"),
        "Step through the five rounds, and watch the regret.",
        "Each unseen cluster adds about 2,000 to the regret, twice the distance between clusters. "
        "That is why the paper's bounds have a second term, which grows with that distance.",
        {},
    ),
    "trap": Lesson(
        "Why not just follow the leader?",
        "The **leader** is the center that would have been best so far. Finding it exactly is hard "
        "for many centers, so in practice it is found only roughly. On this tree the points move "
        "from arm to arm, in such a way that a roughly best center can always be a poor one.",
        partial(figures.lower_bound, construction="a leader's trap"),
        "Go to the last round, and compare the learner's curve with the approximate leader's.",
        "The worst approximate leader ends above 4, and the paper's learner below 2.",
        {},
    ),
    "recurrence": Lesson(
        "What if the past comes again?",
        "Crowds go to work and come home. A learner that only forgets is then always a step "
        "behind: the best guide to the next round is not the last, but the one a **period** ago. "
        "Our **adaptive** learner has several experts, and follows the one that has done best. "
        "Some of them look for such a cycle.",
        figures.recurring,
        "Step through a day late in the run, and see the centers arrive a round after the crowds. "
        "Then let the learner look for cycles, and step through it again.",
        "Nobody told it that a day has 6 rounds. It sees that rounds 6 apart are alike, and from "
        "then on its centers are there first: the ratio ends below 0.3 in place of above 0.8. The "
        "flights have dates, so the calendar suggests a day from the start. There it beats the "
        "best fixed centers only if it looks for cycles.",
        {"Workload": ("rush hours", "four weeks of flights"), "Look for cycles": ("off", "on")},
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

MOVED = {
    ("entropy", "a drifting disc"): "regularizers",
    ("entropy", "steady clusters"): "regularizers",
    ("limits", "hidden hubs"): "hubs",
    ("limits", "unseen clusters"): "unseen",
    ("limits", "a leader's trap"): "trap",
}
"""Redirects for the first release's URLs: from their `lesson` and `try` to the lesson to show."""
