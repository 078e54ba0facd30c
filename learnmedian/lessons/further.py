"""The words of the lessons that follow the course. tests/lessons checks each claim."""

from learnmedian.lessons import figures, one_round
from learnmedian.lessons.lesson import Lesson, Prediction

FURTHER = {
    "stages": Lesson(
        "One round on a map, stage by stage",
        "In each round the learner pays, works out where mass would have helped, and moves mass "
        "there.",
        "The blackboard showed a step on a line. Here is one round in the plane, with $k = 3$. "
        "The algorithm has three parts: the **reduction** (stage 3), the **descent** (stages 4 to "
        "7) and the **rounding** (stage 8).",
        one_round.one_stage,
        "Go through the eight stages in order.",
        "The reduction turns any round, however large, into $k$ weighted points. The descent "
        "moves a little mass to where it would have saved those points most. The rounding turns "
        "the mass into centers. One round moves little mass. But a crowd has been in the "
        "south-east since round 4, and this round adds just enough there for a center to follow.",
        "The three parts are sections 2, 3 and 4.",
        Prediction(
            "How much of the mass moves in one round?",
            ("A little", "About half", "Nearly all"),
            "A little",
        ),
        {"Stage": tuple(one_round.CHOICES)},
    ),
    "rounding": Lesson(
        "What does rounding cost?",
        "The three maps have the same mass, and differ only in how it is turned into centers.",
        "Deterministic rounding pays at most $4k + 5$ times the fractional cost, and $4k + 5 = "
        "29$ here. (The paper states $4k + 3$, and $4k + 5$ is our correction.) Randomized "
        "rounding pays 17 times as much at most, in expectation. The filter drops a site if a "
        "center is within the **threshold** times its fractional cost. A large threshold opens "
        "fewer than $k$ centers, and the proofs do not use the spare ones.",
        figures.rounding_cost,
        "Play to the end. *Search* finds the smallest threshold that works; choose *proved*. Then "
        "fill up to $k$, by the authors' rule (oldest) and by ours (greedy).",
        "The mass ends at a ratio of 1.18. With the proved thresholds, deterministic rounding "
        "opens about 2 of the 6 centers, and ends at 2.46. Randomized rounding opens fewer than "
        "4, and ends at 1.64. Searching for the threshold wins most of that back, and so does "
        "filling up. Both roundings end at 1.40 when they fill up with the oldest candidates, and "
        "below 1.25 with our greedy rule, which is not in the paper.",
        "The factor is the *rounding loss* (section 4). The search is from section 5.",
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
        "From round 27 the paper's learner has a loss above 7 in each round. Its ratio still "
        "falls, since the best fixed center loses as much. Then the learner follows the points, "
        "which a fixed center cannot, and the ratio ends below 0.8. On the steady square there is "
        "nothing to follow, and the ratio ends above 1.",
        "The experiments on drift have such ratios (section 5).",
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
        "The best fixed centers are the hubs, which can be chosen only with hindsight. The "
        "learner must use leaves, and two leaves are twice as far apart as a leaf and the hub. So "
        "the ratio stays near 2, however long the run is.",
        "No learner has a competitive ratio of $1 + \\varepsilon$ (the second theorem of appendix "
        "F).",
        Prediction("Does the ratio come down as the rounds go by?", ("Yes", "No"), "No"),
    ),
    "unseen": Lesson(
        "Why is there always some regret?",
        "Each round shows a cluster that has never appeared before, so no center can be waiting "
        "there.",
        "No learner can be ready for a cluster that has never appeared. Here $k = 4$, and each "
        "round shows a new cluster, 10 away from all the others. The **regret** is a learner's "
        "summed loss minus that of the best fixed centers.",
        figures.unseen_clusters,
        "Step through the three rounds, and watch the regret.",
        "All four centers sit in the cluster of round 0, and a new cluster is always somewhere "
        "else. Each round adds about 18 to the regret, nearly twice the distance between "
        "clusters. That is why the paper's bounds have a second term, which grows with that "
        "distance.",
        "The regret is at least $\\Omega(k \\Delta)$ (the third theorem of appendix F).",
        Prediction(
            "As the rounds go by, how does the regret of each new round change?",
            ("It shrinks fast", "It stays about the same", "It doubles"),
            "It stays about the same",
        ),
    ),
    "trap": Lesson(
        "Why not just follow the leader?",
        "The square is a center that is always approximately the best so far, on a tree that is "
        "built to mislead it.",
        "The **leader** is the center that would have been best so far. Finding it exactly is "
        "hard for many centers, so in practice it is found only approximately. Here its cost may "
        "be up to 4 times that of the exact leader. On this tree the points move from arm to "
        "arm, and stay three times as long on each arm as on the one before. That allows an "
        "approximate leader to be on the wrong arm all the time.",
        figures.leader_trap,
        "Play to the end. The square is the worst approximate leader. Watch it lag behind the "
        "points.",
        "The approximate leader's ratio grows from arm to arm, and ends above 7. The paper proves "
        "that on larger trees it grows without limit. The paper's learner ends below 2.",
        "This is *approximate follow-the-leader* (the last theorem of appendix F).",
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
        "behind: the best guide to the next round is not the last, but the round one **period** "
        "ago. Our **adaptive learner** has several experts, and follows the one that has done "
        "best. Some of them look for such a cycle.",
        figures.recurring,
        "Step through a day late in the run, and see the centers arrive a round after the "
        "crowds. Then let the learner look for cycles, and step through that day again.",
        "The learner is not told that a day has 6 rounds. It notices that rounds 6 apart are "
        "alike, and from then on its centers arrive before the crowds. Its ratio ends below 0.3, "
        "where it was above 0.8. The flights have dates, so the learner tries a daily cycle from "
        "the start. On the flights it beats the best fixed centers only if it looks for cycles.",
        "The paper has no such learner, and its bounds make no use of cycles.",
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
        "leader by more than half. The best step size takes the paper's learner from 1.24 to 1.08 "
        "on the square, and below 1 on the birds. But that step size differs for each workload, "
        "and is known only afterwards. Adaptive is within 5% of the best learner on all three, "
        "and has no step size to choose.",
        "Leader is *follow the leader* (section 3). The adaptive learner is not in the paper.",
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
