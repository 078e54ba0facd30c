"""Variants of the paper's learner: another schedule of steps, or a change of the mass after each.

None of this is in the paper, and its bound covers no variant.
"""

from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.text import brief
from learnmedian.learners.user_code import reporting_errors

AfterStep = Callable[[Floats, Ints], Floats]
"""Takes the mass and the rows of this round's medians in it, and returns the mass to go on with."""

_LARGEST_STEP = 100  # in the mirror space, where a much larger one would overflow sinh


class Variant(NamedTuple):
    """How a learner differs from the paper's. The default does not differ.

    `step_size` gives the multiplier of the paper's step at step t, counted from 1. The functions in
    `after_step` are applied in turn after each projection, and so before rounding.
    """

    step_size: Callable[[int], float] | None = None
    after_step: tuple[AfterStep, ...] = ()

    def multiplier(self, t: int, usual: float) -> float:
        """The multiplier of step t, which is `usual` unless there is a schedule."""
        if self.step_size is None:
            return usual
        with reporting_errors(f"step_size failed in round {t:,}"):
            size: object = self.step_size(t)
        most = _LARGEST_STEP * t**0.5
        if isinstance(size, Real) and not isinstance(size, bool) and 0 <= float(size) <= most:
            return float(size)
        raise ValueError(
            f"step_size({t}) gave {brief(size)} in round {t:,}. It must give a number from 0 to "
            f"{_LARGEST_STEP}·√t, which is {most:,.0f} there."
        )

    def adjusted(self, mass: Floats, medians: Ints, k: int, t: int) -> Floats:
        """The mass after `after_step` in round t. Anything but mass that sums to k is an error."""
        for change in self.after_step:
            with reporting_errors(f"after_step failed in round {t:,}"):
                given = change(mass.copy(), medians.copy())
            try:
                mass = _checked(given, len(mass), k)
            except ValueError as error:
                raise ValueError(f"In round {t:,}, after_step gave {error}") from None
        return mass


def forgetful(share: float) -> Variant:
    """Our forgetful learner, which `forget`s this share of its mass in every round."""
    return Variant(after_step=(partial(forget, share=share),))


def forget(mass: Floats, medians: Ints, share: float) -> Floats:
    """y ← (1 − h)·y + h·e, where h is the `share` and e is 1 on each of the round's k medians.

    This is in the manner of fixed share (Herbster and Warmuth, 1998), but it shares with the latest
    medians and not with all candidates.
    """
    mass = (1 - share) * mass
    mass[medians] += share
    return mass


def _checked(given: object, count: int, k: int) -> Floats:
    """`given` as mass on `count` candidates. A `ValueError` says what it is instead."""
    cure = (
        f"Return an array like `mass`: {count:,} numbers, each 0 or more, that add up to k = {k}."
    )
    try:
        mass = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        mass = np.empty(())
    if mass.shape != (count,):
        what = f"an array of the shape {mass.shape}" if mass.ndim else brief(given)
        raise ValueError(f"{what}. {cure}")
    if not (mass >= 0).all():
        raise ValueError(f"a mass of {mass[~(mass >= 0)][0]:g}. {cure}")
    error = abs(mass.sum() / k - 1)
    if error > 1e-6:
        raise ValueError(f"mass that adds up to {mass.sum():g}. {cure}")
    # Rounding needs the sum to be exact, but mass that was left as it came must stay so.
    return mass * (k / mass.sum()) if error > 1e-13 else mass


PAPERS = Variant()
"""The paper's learner itself."""
