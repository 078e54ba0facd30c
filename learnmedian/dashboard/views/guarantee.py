"""The paper's main theorems, for the pages that explain its learner."""

import streamlit as st

from learnmedian.dashboard.widgets import folded

_THEOREMS = r"""
Write $L$ for the learner's loss summed over $T$ rounds, $L^*$ for that of the best fixed centers
in hindsight, and $\Delta$ for the largest distance between two sites over the smallest. Whatever
the rounds are, deterministic rounding has

$$
L \;\le\; O(k)\cdot L^* + O\big(k^4 \Delta \sqrt T \,\log T \,\log kT\big)
$$

and randomized rounding has

$$
\mathbb E\,L \;\le\; O(1)\cdot L^* + O\big(k^3 \Delta \sqrt T \,\log T \,\log kT\big).
$$

The second term grows more slowly than $T$, so in the long run only the factor before $L^*$
counts. Neither factor can be dropped: with such a second term, no deterministic learner has a
factor of $o(k)$, and no learner at all has one below 2. With a constant factor, the second term
cannot be $o(k\Delta)$.

These are bounds for the worst case, and most runs do far better. They are proved for points of
weight 1, the paper's own step and ratio, free moves, and no retired candidates. Uneven weights
enlarge the second term. Our adaptive learner has the paper's among its experts, and so keeps the
first bound in expectation, up to a constant factor.
"""


def show_guarantee() -> None:
    """The theorems, folded away."""
    folded("What the paper proves about its learner", "guarantee", lambda: st.markdown(_THEOREMS))
