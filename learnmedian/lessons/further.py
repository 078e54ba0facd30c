"""The words of the lessons that follow the course. tests/lessons checks each claim."""

from learnmedian.lessons import figures, regularizers
from learnmedian.lessons.lesson import Lesson, Prediction

FURTHER = {
    "regularizers": Lesson(
        "Does the regularizer matter?",
        "The same learner runs three times on the same points, once with each regularizer.",
        "Here the paper's learner runs three times on the same points, once with each regularizer. "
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
        Prediction(
            "Which does worst on the drifting disc?",
            ("Hyperbolic entropy", "The squared norm", "Negative entropy"),
            "Negative entropy",
        ),
        {"Workload": ("a drifting disc", "steady clusters"), "Step": figures.STEPS},
    ),
    "rounding": Lesson(
        "What does rounding cost?",
        "The three maps have the same mass, and differ only in how it is turned into centers.",
        "Deterministic rounding pays at most $4k + 5$ times as much as the mass, which is 29 here. "
        "(The paper states $4k + 3$, and $4k + 5$ is our correction.) Randomized rounding pays 17 "
        "times as much at most, in expectation. The **threshold** is how many times the filter "
        "widens its circles. A large one leaves fewer than $k$ centers, and the proofs do not use "
        "the spare ones.",
        figures.rounding_cost,
        "Play to the end. *Search* finds the smallest threshold that works; choose *proved*. Then "
        "fill up to $k$, by the authors' rule (oldest) and by ours (greedy).",
        "The mass ends at 1.18. With the proved thresholds, rounding alone opens about 2 of the 6 "
        "centers and ends at 2.46, or at random under 4 of them and ends at 1.64. Searching for "
        "the threshold wins most of that back, and so does filling up: both end at 1.40 with the "
        "oldest candidates, and below 1.25 with our greedy rule, which is not in the paper.",
        Prediction(
            "With the proved threshold, about how many times the mass's loss does deterministic "
            "rounding pay here?",
            ("2", "10", "29"),
            "2",
        ),
        {"Thresholds": ("search", "proved"), "Fill up to k": ("none", "oldest", "greedy")},
    ),
    "below-one": Lesson(
        "How can a ratio fall below 1?",
        "The ring is the best fixed center, which must stay put, while the learner's center may "
        "move.",
        "No round's loss is ever below 1. But the ratio compares a learner with the **best fixed "
        "centers**, which are chosen with hindsight and must stay put, and they have losses too.",
        figures.below_one,
        "Step through rounds 27 to 40, and read the two losses under the figure. Play to the end, "
        "and then try the steady square.",
        "From round 27 the paper's learner loses over 7 a round and its ratio still falls, since "
        "the best fixed center loses as much. Then it follows the points, which a fixed center "
        "cannot, and the ratio ends below 0.8. On the steady square there is nothing to follow, "
        "and it ends above 1.",
        Prediction(
            "Where does the ratio end when two clusters take turns?",
            ("Below 1", "At 1", "Above 1"),
            "Below 1",
        ),
        {"Workload": ("two clusters take turns", "a steady square")},
    ),
    "hubs": Lesson(
        "Why not a ratio of 1?",
        "The best centers here are sites that appear only in the last round, so no learner can "
        "use them.",
        "No learner can use a site that it has not seen. A **star** is a network with one site, "
        "its **hub**, in the middle, and roads of length 1 from there to its **leaves**. So two "
        "leaves are 2 apart. Here $k = 2$, and each round shows two random leaves of each of two "
        "stars. The hubs appear only in the last round.",
        figures.hidden_hubs,
        "Play to the end, and compare the centers with the best fixed centers, the rings.",
        "The best fixed centers are the hubs, which hindsight knows of and no learner does. From a "
        "leaf, every other leaf is twice as far as from the hub, so the ratio stays near 2 however "
        "long it learns.",
        Prediction("Does the ratio come down as it learns?", ("Yes", "No"), "No"),
    ),
    "unseen": Lesson(
        "Why is there always some regret?",
        "Each round shows a cluster that has never appeared before, so no center can be waiting "
        "there.",
        "No learner can be ready for a cluster that has never appeared. Here $k = 4$, and each "
        "round shows a new cluster, 10 away from all the others. The **regret** is a learner's "
        "summed loss, less that of the best fixed centers.",
        figures.unseen_clusters,
        "Step through the three rounds, and watch the regret.",
        "All four centers sit in the cluster of round 0, and a new cluster is always somewhere "
        "else. Each adds about 18 to the regret, nearly twice the distance between clusters. That "
        "is why the paper's bounds have a second term, which grows with that distance.",
        Prediction(
            "As it learns, how does the regret of each new round change?",
            ("It shrinks fast", "It stays about the same", "It doubles"),
            "It stays about the same",
        ),
    ),
    "trap": Lesson(
        "Why not just follow the leader?",
        "The square is a center that is always roughly the best so far, on a tree that is built "
        "to mislead it.",
        "The **leader** is the center that would have been best so far. Finding it exactly is hard "
        "for many centers, so in practice it is found only roughly: here, to within 4 times the "
        "best. On this tree the points move from arm to arm, and stay three times as long on each "
        "as on the last, so that a roughly best center can always be on the wrong arm.",
        figures.leader_trap,
        "Play to the end. Watch the square, the worst such leader, lag behind the points.",
        "The approximate leader's ratio grows from arm to arm, and ends above 7. The paper proves "
        "that on larger trees it grows without limit. The paper's learner ends below 2.",
        Prediction(
            "Can a center that is always within 4 times of the best so far end at a ratio above 4?",
            ("Yes", "No"),
            "Yes",
        ),
    ),
    "recurrence": Lesson(
        "What if the past comes again?",
        "A learner that notices a daily cycle can put its centers in place before the crowds "
        "arrive.",
        "Crowds go to work and come home. A learner that only forgets is then always a step "
        "behind: the best guide to the next round is not the last, but the one a **period** ago. "
        "Our **adaptive learner** has several experts, and follows the one that has done best. "
        "Some of them look for such a cycle.",
        figures.recurring,
        "Step through a day late in the run, and see the centers arrive a round after the crowds. "
        "Then let it look for cycles, and step through that day again.",
        "Nobody told it that a day has 6 rounds. It sees that rounds 6 apart are alike, and from "
        "then on its centers are there first: the ratio ends below 0.3 in place of above 0.8. The "
        "flights have dates, so the calendar suggests a day from the start. There it beats the "
        "best fixed centers only if it looks for cycles.",
        Prediction(
            "On the rush hours, how much of the loss does looking for cycles save?",
            ("About a tenth", "About a third", "Over half"),
            "Over half",
        ),
        {"Workload": ("rush hours", "four weeks of flights"), "Look for cycles": ("off", "on")},
    ),
    "choice": Lesson(
        "When should I use which learner?",
        "Four learners face the same points, and which does best depends on how the points change.",
        "**Leader** remembers everything, and **previous** only the last round. The paper's "
        "learner has a guarantee, and a step size to choose. Our **adaptive learner** runs all of "
        "these and some in between, and follows whichever has done best.",
        figures.which_learner,
        "Play each workload to its end, and rank the four. Then give the paper's learner its best "
        "step.",
        "On the square and among outliers, leader beats previous. On the birds, previous beats "
        "leader by more than half. The best step takes the paper's learner from 1.24 to 1.08 on "
        "the square and below 1 on the birds, but it differs on each and is known only "
        "afterwards. Adaptive is within 5% of the best on all three, with nothing to choose.",
        Prediction(
            "Does one of leader and previous beat the other on all three workloads?",
            ("Leader does", "Previous does", "Neither"),
            "Neither",
        ),
        {
            "Workload": ("a steady square", "migrating birds", "bursts of outliers"),
            "Step": figures.STEPS,
        },
    ),
}
