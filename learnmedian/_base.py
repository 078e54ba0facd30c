"""What every layer shares: array types, the limits, and small checks."""

import base64
import json
import zlib
from collections.abc import Callable, Collection
from numbers import Integral
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Progress = Callable[[str, float], None]
"""Told what is under way, and the share of it that is done."""

MAX_BYTES = 200 * 2**20
MAX_ROWS = 2_000_000
MAX_ROUNDS = 100_000
MAX_K = 100
MAX_COORDINATES = 512
MAX_SEED = 2**32 - 1

TIE = 1e-6
"""Costs this close, relatively, are a tie and go by position.

Shifting a grid of step 0.01 to 5,000,000 disturbs its distances by 1e-7, and must not
change a decision.
"""

_Array = TypeVar("_Array", bound=np.ndarray)


def frozen(array: _Array) -> _Array:
    """Make the array read-only, so that it can be shared."""
    array.flags.writeable = False
    return array


def same_array(one: np.ndarray, other: np.ndarray) -> bool:
    """Whether they match bit for bit. For small ones this is ten times as quick as NumPy's test."""
    return one.shape == other.shape and one.tobytes() == other.tobytes()


def sum_by(labels: np.ndarray, values: Floats, count: int = 0) -> Floats:
    """The total of the values under each label, for at least `count` labels from 0."""
    return np.asarray(np.bincount(labels, values, count), dtype=np.float64)


def quiet(task: str, share: float) -> None:
    """The `Progress` that tells nobody."""


def check_whole(name: str, value: object, low: int, high: int) -> int:
    """Return the value as an int, or refuse it by name."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise ValueError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}.")
    return int(value)


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    """Refuse a value that is not one of the choices."""
    if not np.isscalar(value) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}.")


def counted(number: int, noun: str) -> str:
    """A number with its noun: `1 round`, `2,000 rounds`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def number(value: float) -> str:
    """Three significant digits, or all the whole ones."""
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"


def to_word(value: object) -> str:
    """A value as one short word for a URL: deflated JSON in URL-safe base 64."""
    packed = zlib.compress(json.dumps(value, separators=(",", ":")).encode(), 9)
    return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def from_word(word: str, most: int) -> bytes:
    """At most so many bytes of the JSON in such a word."""
    try:
        return zlib.decompressobj().decompress(base64.urlsafe_b64decode(word + "=="), most)
    except zlib.error as error:
        raise ValueError(str(error)) from None


def as_text(name: str) -> str:
    """A name from the system as proper text. In the C locale, its accents arrive as raw bytes."""
    return name.encode(errors="surrogateescape").decode(errors="replace")
