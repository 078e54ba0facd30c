"""Named settings with their ranges, and the package's limits.

One `Parameter` checks a Python argument, a command-line flag, a value in a URL query and a field of
a file, and describes the control that the dashboard shows for it. This module imports no
third-party library, so `--help` can use it and stay fast.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, ClassVar

from learnmedian.core.text import brief

MAX_BYTES = 200 * 2**20
MAX_ROWS = 2_000_000
MAX_ROUNDS = 100_000
MAX_K = 100
MAX_SWITCHES = 100
MAX_COORDINATES = 512
MAX_SEED = 2**32 - 1


@dataclass(frozen=True)
class Parameter:
    """A named setting, with its default, its help text and its valid values.

    A valid value is one of `choices`. If `choices` is empty, it is a number from `low` to `high`
    inclusive, which must be whole if the default is an int.
    """

    name: str
    default: Any
    help: str
    low: float = 0
    high: float = 0
    choices: tuple[str, ...] = ()

    accepts_more: ClassVar[bool] = False
    """Whether `choices` are only suggestions, beside which other values may be typed."""

    @property
    def whole(self) -> bool:
        """Whether it takes only whole numbers."""
        return isinstance(self.default, int)

    def check(self, value: Any, where: str = "") -> Any:
        """Return the value if it is valid, and else raise a `ValueError`.

        `where` is put before the parameter's name in the message, to say where the value came from.
        """
        if self.choices:
            if isinstance(value, str) and value in self.choices:
                return value
            wanted = f"one of {', '.join(self.choices)}"
        else:
            number: Any = value
            kind = Integral if self.whole else Real
            is_number = isinstance(value, kind) and type(value) is not bool
            if is_number and self.low <= number <= self.high:
                return int(number) if self.whole else float(number)
            noun = "whole number" if self.whole else "number"
            wanted = f"a {noun} from {self.low:,} to {self.high:,}"
        raise ValueError(f"{where}{self.name} must be {wanted}, not {brief(value)}.")

    def parse(self, text: str) -> Any:
        """Convert text from a URL query or a flag to a valid value, or raise a `ValueError`."""
        try:
            value = type(self.default)(text)
        except ValueError:
            value = text
        return self.check(value)

    def to_text(self, value: Any) -> str:
        """The inverse of `parse`."""
        return str(value)


@dataclass(frozen=True)
class Switch(Parameter):
    """A boolean parameter, which is written as "on" or "off" in a URL query."""

    choices: tuple[str, ...] = ("off", "on")

    def check(self, value: Any, where: str = "") -> bool:
        if getattr(value, "ndim", 0) or value not in (False, True):
            raise ValueError(f"{where}{self.name} must be one of False, True, not {brief(value)}.")
        return bool(value)

    def parse(self, text: str) -> bool:
        return bool(super().check(text) == "on")

    def to_text(self, value: Any) -> str:
        return "on" if value else "off"


def check_values(
    parameters: Sequence[Parameter], given: Mapping[str, object], where: str = ""
) -> dict[str, Any]:
    """Every parameter's value by name: the given one after checking, or else the default.

    An invalid value or an unknown name raises a `ValueError`, whose message starts with `where`.
    """
    names = [parameter.name for parameter in parameters]
    for name in given:
        if name not in names:
            raise ValueError(
                f"{where}{name[:40]} is not known here. "
                + (f"Use {', '.join(names)}." if names else "There is nothing to set.")
            )
    return {p.name: p.check(given.get(p.name, p.default), where) for p in parameters}


def check_whole(name: str, value: object, low: int, high: int) -> int:
    """Return a whole number in the range as an int, or raise a `ValueError` that uses `name`."""
    return int(Parameter(name, 0, "", low, high).check(value))


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    """Raise a `ValueError` that uses `name`, unless the value is one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}.")
