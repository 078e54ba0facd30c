"""The update and projection steps of mirror descent, for the paper's regularizer and two others.

An update takes the mass y and the push −η∇, and returns a point of the mirror space. A
projection finds the one shift λ of that point whose masses, clipped to [0, cap], sum to k.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from learnmedian.core.base import Floats
from learnmedian.core.compiling import compiled


class Regularizer(NamedTuple):
    """A regularizer's part in mirror descent.

    `update(mass, push)` maps the mass to the mirror space and adds the step `push`, which is −η∇.
    `mass_at(mirror)` maps back to mass. `project(mirror, k, cap)` maps back onto the masses that
    sum to k and are each at most `cap`, and returns those masses and the shift λ.
    """

    update: Callable[[Floats, Floats], Floats]
    mass_at: Callable[[Floats], Floats]
    project: Callable[[Floats, int, float], tuple[Floats, float]]


def update_step(mass: Floats, push: Floats) -> Floats:
    """arcsinh(d·y) − η∇: a step in the mirror space of the hyperbolic entropy with β = 1/d.

    `mass` is y, d is the number of candidates, and `push` is −η∇.
    """
    return np.arcsinh(len(mass) * mass) + push


def hyperbolic_mass(mirror: Floats) -> Floats:
    """Map a point of the mirror space back to mass, x = sinh(mirror) / d, for d candidates.

    The result need not sum to k.
    """
    return np.sinh(mirror) / len(mirror)


def projection_step(mirror: Floats, k: int, cap: float) -> tuple[Floats, float]:
    """The Bregman projection of a point of the mirror space onto the masses that sum to k.

    Returns the masses y = clip(sinh(mirror + λ) / d, 0, cap) of the d candidates, and the shift λ.
    """
    top = float(mirror.max())
    # These shifts bracket the answer: at 0 every mass is 0, and at `high` each is k/d or more.
    high = top - float(mirror.min()) + float(np.arcsinh(k))
    mass, shift = _find_shift(np.exp(mirror - top), float(k), cap, 0.0, high, min(top, high))
    return mass, shift - top


@compiled
def _find_shift(
    powers: Floats, k: float, cap: float, low: float, high: float, shift: float
) -> tuple[Floats, float]:
    """Find the shift λ at which the masses clip(sinh(mirror + λ) / d, 0, cap) sum to k.

    This is Newton's method, with bisection whenever a step would leave the bracket.
    `powers` is exp(mirror − max(mirror)), so shifts here are λ + max(mirror). The search starts at
    `shift`, between `low` and `high`. Returns the masses and the final shift.
    """
    mass, half = np.zeros(len(powers)), 0.5 / len(powers)
    for _ in range(200):
        factor, total, slope = np.exp(shift), 0.0, 0.0
        for i in range(len(powers)):
            power = powers[i] * factor
            free = (power - 1 / power) * half
            mass[i] = min(max(free, 0.0), cap)
            total += mass[i]
            slope += (power + 1 / power) * half if 0 < free < cap else 0.0
        if abs(total - k) <= 1e-13 * k:
            break
        low, high = (low, shift) if total > k else (shift, high)
        newton = shift - np.log(total / k) * total / slope
        shift = newton if low < newton < high else (low + high) / 2
    for i in range(len(mass)):
        mass[i] = min(mass[i] * k / total, cap)
    return mass, shift


def _shifted(
    mass_at: Callable[[Floats], Floats], mirror: Floats, k: int, cap: float
) -> tuple[Floats, float]:
    def mass(shift: float) -> Floats:
        return np.clip(mass_at(mirror + shift), 0, cap)

    finite = mirror[np.isfinite(mirror)]
    low, high = -finite.max() - 50, min(k - finite.min(), 600)
    shift = scipy.optimize.brentq(lambda value: mass(value).sum() - k, low, high, xtol=1e-15)
    return mass(shift), shift


def _project_squared(mirror: Floats, k: int, cap: float) -> tuple[Floats, float]:
    return _shifted(np.positive, mirror, k, cap)


def _update_entropy(mass: Floats, push: Floats) -> Floats:
    return np.log(mass, out=np.full(len(mass), -np.inf), where=mass > 0) + push


def _project_entropy(mirror: Floats, k: int, cap: float) -> tuple[Floats, float]:
    return _shifted(np.exp, mirror, k, cap)


REGULARIZERS = {
    "hyperbolic": Regularizer(update_step, hyperbolic_mass, projection_step),
    "squared": Regularizer(np.add, np.positive, _project_squared),
    "entropy": Regularizer(_update_entropy, np.exp, _project_entropy),
}
