"""Pairing old centers with new ones, so that they travel the least distance in all."""

import numpy as np
import scipy

from learnmedian.core.base import TIE, Floats, Ints
from learnmedian.core.metrics import Metric


def match(old: Floats, new: Floats, metric: Metric) -> tuple[Ints, Ints, float]:
    """A minimum-cost matching of old centers to new ones.

    Returns the matched rows of `old`, the corresponding rows of `new`, and the total distance. Ties
    are broken so that a center that stays where it is gets matched to itself.
    """
    distances = metric.pairwise(old, new)
    nudge = TIE * distances.max() * (2 * (distances == 0) + np.eye(*distances.shape) / len(old))
    rows, columns = scipy.optimize.linear_sum_assignment(distances - nudge)
    return rows, columns, float(distances[rows, columns].sum())


def in_order_of(old: Floats, new: Floats, metric: Metric) -> Floats:
    """The new centers, reordered so that each has the row of the old center matched to it.

    If the numbers of old and new centers differ, `new` is returned as it is.
    """
    if len(old) != len(new):
        return new
    if sorted(old.tolist()) == sorted(new.tolist()):  # as in most rounds
        return old
    return new[match(old, new, metric)[1]]
