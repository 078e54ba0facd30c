"""The glossary, the paper's theorems, and marking the glossary's terms in a text."""

import html
import re

GLOSSARY = {
    "Round": "One set of points. Round 0 gives the learner its first centers, and is not scored.",
    "Learner": "A rule that chooses centers from the rounds so far. k is how many it may place.",
    "Paper's learner": "Mirror descent on mass, then a rounding. Charts name it with its rounding, "
    "as in paper/deterministic.",
    "Learning-augmented": "Helped by a prediction. Here the prediction is the past rounds.",
    "Site": "A place where a point occurs in some round.",
    "Center": "One of the k places that serve a round's points.",
    "Cost": "The sum of the points' distances to their nearest centers.",
    "OPT of a round": "The least cost that any k sites have on that round.",
    "Loss": "Cost divided by the least that any k sites could have paid in that round.",
    "Best fixed centers": "The k sites with the least summed loss over the whole run, "
    "chosen afterwards. The paper calls them OPT in hindsight.",
    "Cumulative ratio": "The summed loss so far, divided by that of the best fixed centers. It is "
    "the ratio, for short.",
    "Competitive ratio": "A learner has the competitive ratio α if, in the long run, its loss "
    "is guaranteed to be at most α times that of the best fixed centers.",
    "Dynamic ratio": "The summed loss so far, divided by that of the best fixed mass for those "
    "rounds.",
    "Regret": "A learner's summed loss so far minus that of the best fixed centers.",
    "Median": "A center chosen from a round's own points, after seeing them.",
    "Reduction": "Replacing a round's points by its k medians, weighted by their points.",
    "Candidate": "A site that has been a median, and so may hold mass.",
    "Mass": "Fractions of centers on the candidates, adding up to k.",
    "Simplex": "All the ways to spread k units of mass over the sites. With d sites it has "
    "d − 1 dimensions.",
    "Convex": "A set is convex if it holds every mixture of any two of its members.",
    "Fractional cost": "A site's mean distance to its nearest unit of mass, which is called D.",
    "Rounding": "Turning mass into k real centers.",
    "Subgradient": "For each candidate, how more mass there would have changed the cost.",
    "Pull": "Minus the subgradient: what more mass would have saved.",
    "Regularizer": "The function that decides how a step of mirror descent changes the mass.",
    "Bregman divergence": "The distance between two masses that a regularizer defines.",
    "Projection": "Going to the nearest mass that adds up to k, by the Bregman divergence.",
    "Comparator": "The centers that a learner is compared with. In the proof they change with each "
    "phase.",
    "Bucket": "The medians that are nearest to one of the best fixed centers, from a stretch of "
    "rounds in which their total weight doubles.",
    "Phase": "A stretch of rounds in which the proof's comparator stands still.",
    "Threshold": "A candidate opens if all open centers are further than this times its fractional "
    "cost.",
    "Filling up": "Opening more centers, up to k, after a rounding has opened fewer.",
    "Step size": "How far mass moves in a round, as a multiple of the paper's step.",
    "Leader": "The centers that would have been best over the rounds so far.",
    "Mirror descent": "A step against the subgradient, shaped by a regularizer.",
    "Adversary": "Whoever picks the points, knowing the learner's rule and trying to hurt it.",
    "In expectation": "On average over the random draws.",
    "Forgetful learner": "Ours: the paper's learner, which after each step moves a share of its "
    "mass onto the round's medians. The paper's bound does not cover it.",
    "Adaptive learner": "Ours: it runs the paper's learner and others, and follows the best.",
    "Expert": "One of the strategies that the adaptive learner chooses among.",
    "Period": "The number of rounds after which the points fall in the same places again.",
    "Proved optimal": "No centers cost less than these. Without such a proof, we say how much "
    "lower the optimum could be, or “best found” if we cannot tell.",
}
GLOSSARY_TEXT = "\n\n".join(f"**{term}.** {meaning}" for term, meaning in GLOSSARY.items())

THEOREMS_TITLE = "What the paper proves about its learner"
THEOREMS = r"""
Write $L$ for the loss of the paper's learner, summed over $T$ rounds, $L^*$ for that of the best
fixed centers, and $\Delta$ for the largest distance between two sites divided by the smallest.
Whatever the rounds are, deterministic rounding has

$$
L \;\le\; O(k)\cdot L^* + O\big(k^4 \Delta \sqrt T \,\log T \,\log kT\big)
$$

and randomized rounding has

$$
\mathbb{E}\,L \;\le\; O(1)\cdot L^* + O\big(k^3 \Delta \sqrt T \,\log T \,\log kT\big).
$$

The second term grows more slowly than $T$, so in the long run only the factor before $L^*$
counts. Neither factor can be dropped: with such a second term, no deterministic learner has a
factor of $o(k)$, and no learner can promise one below 2. With a constant factor, the second term
cannot be $o(k\Delta)$.

These are bounds for the worst case, and most runs do far better. The proofs assume that distances
obey the triangle inequality, which a matrix of your own may not, and that all points have weight 1.
Uneven weights enlarge the second term. The proofs also assume the paper's own step size and
objective, free moves, and that no candidate is ever removed. Our adaptive learner has the paper's
learner among its experts, and so keeps the first bound in expectation, up to a constant factor.
"""

_MEANINGS = {
    term.lower(): f"{term}: {meaning[0].lower()}{meaning[1:]}" for term, meaning in GLOSSARY.items()
}
# Mathematics is matched first, so that it is passed over. "Round" is a verb too, and is left alone.
_TERMS = "|".join(sorted(_MEANINGS.keys() - {"round"}, key=len, reverse=True))
_PATTERN = re.compile(rf"\$[^$]+\$|(?<![\w-])({_TERMS})(?:e?s)?(?![\w-])", re.IGNORECASE)


def with_definitions(text: str) -> str:
    """Markdown in which the first use of each glossary term shows its definition on hover.

    The result holds HTML and is not escaped, so this must never be given a user's text.
    """
    seen = set()

    def marked(match: re.Match[str]) -> str:
        term = (match[1] or "").lower()
        if not term or term in seen:
            return match[0]
        seen.add(term)
        meaning = html.escape(_MEANINGS[term])
        return f'<span class="lm-term" tabindex="0" aria-description="{meaning}">{match[0]}</span>'

    return _PATTERN.sub(marked, text)
