"""The algorithm of Hebbar, Ge, Kumar and Panigrahi (NeurIPS 2025). Read it in the paper's order:

1. `reduction.py` (section 2) replaces a round by k weighted points, R_t.
2. `descent.py` (section 3, Algorithm 1) moves the mass y: `subgradient_step`, `learning_rate`.
3. `regularizers.py` finishes that step: `update_step`, `projection_step`.
4. `rounding.py` (section 4) turns y into k centers: `deterministic_rounding`,
   `randomized_rounding`.
5. `learner.py` puts these together.

`variants.py` is not in the paper. It has the hooks by which a variant, such as our forgetful
learner, changes the step.

`candidates.py` stores the candidates R_≤t, which are the points of R_0 to R_t, with their
distances, and is there for speed alone. D(y, x) is the mean distance from a point x to its nearest
unit of mass. It is `assign_fractionally` in `solver/fractional.py`, since the optima use it too.
"""
