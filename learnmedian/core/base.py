"""Array types and helpers, the tolerance for ties, and the progress callback."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Progress = Callable[[str, float], None]
"""A callback that takes a description of the current task, and the share done, from 0 to 1."""


TIE = 1e-6
"""The relative difference within which costs tie. A tie goes to the lowest index.

Shifting a grid of step 0.01 to 5,000,000 disturbs its distances by 1e-7, and must not
change a decision.
"""

_Array = TypeVar("_Array", bound=np.ndarray)


def frozen(array: _Array) -> _Array:
    """Make the array read-only, so that it can be shared, and return it."""
    array.flags.writeable = False
    return array


def same_array(one: np.ndarray, other: np.ndarray) -> bool:
    """Whether two arrays match bit for bit. On small ones this is far faster than `array_equal`."""
    return one.shape == other.shape and one.tobytes() == other.tobytes()


def sum_by(labels: np.ndarray, values: Floats, count: int = 0) -> Floats:
    """The sum of the values for each label 0, 1, 2, …, padded with zeros to length `count`."""
    return np.asarray(np.bincount(labels, values, count), dtype=np.float64)


def quiet(task: str, share: float) -> None:
    """A `Progress` callback that does nothing."""
