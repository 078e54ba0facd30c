"""A named setting with its range. The same one checks arguments, links, files and controls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from learnmedian._base import MAX_ROUNDS, MAX_ROWS


@dataclass(frozen=True)
class Parameter:
    """One of `choices`, or else a number from `low` to `high` of the same type as the default."""

    name: str
    default: Any
    help: str
    low: float = 0
    high: float = 0
    choices: tuple[str, ...] = ()

    @property
    def whole(self) -> bool:
        """Whether it takes only whole numbers."""
        return isinstance(self.default, int)

    def check(self, value: object, where: str = "") -> Any:
        """Return the value, or refuse it under its name, which `where` goes before."""
        if self.choices:
            if isinstance(value, str) and value in self.choices:
                return value
            wanted = f"one of {', '.join(self.choices)}"
        else:
            number: Any = value
            is_number = (
                isinstance(value, Integral if self.whole else Real) and type(value) is not bool
            )
            if is_number and self.low <= number <= self.high:
                return int(number) if self.whole else float(number)
            wanted = f"a {'whole ' * self.whole}number from {self.low:,} to {self.high:,}"
        raise ValueError(f"{where}{self.name} must be {wanted}, not {brief(value)}.")

    def parse(self, text: str) -> Any:
        """`check` for a value that was written as text."""
        try:
            value = type(self.default)(text)
        except ValueError:
            value = text
        return self.check(value)


def check_values(
    parameters: Sequence[Parameter], given: Mapping[str, object], where: str = ""
) -> dict[str, Any]:
    """A checked value for every parameter, with defaults for those not given."""
    names = [parameter.name for parameter in parameters]
    for name in given:
        if name not in names:
            raise ValueError(
                f"{where}{name[:40]} is not known here. "
                + (f"Use {', '.join(names)}." if names else "There is nothing to set.")
            )
    return {p.name: p.check(given.get(p.name, p.default), where) for p in parameters}


def rounds_parameter(default: int) -> Parameter:
    """The length T of a workload."""
    return Parameter("rounds", default, "How many rounds are scored, after round 0.", 1, MAX_ROUNDS)


def check_size(points: float, coordinates: int = 2) -> None:
    """Refuse a workload that would be too large, before it is made."""
    if points > MAX_ROWS:
        raise ValueError(
            f"That makes {points:,.0f} points, past the limit of {MAX_ROWS:,}. "
            "Choose fewer rounds or fewer points in each."
        )
    if points * coordinates > 25 * MAX_ROWS:
        raise ValueError(
            f"That makes {points * coordinates:,.0f} numbers, past the limit of {25 * MAX_ROWS:,}. "
            "Choose fewer rounds, points or dimensions."
        )


def brief(value: object) -> str:
    """A value short enough to quote in a message."""
    text = repr(value)
    return text if len(text) <= 40 else f"{text[:39]}…"
