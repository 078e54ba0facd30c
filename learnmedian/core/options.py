"""The options of a run, each declared once.

An option's entry in `Options` gives its checks, its command-line flag, its name in the URL query
and its control in the dashboard. This module imports no third-party library, so `--help` can use
it and stay fast.
"""

import re
from dataclasses import dataclass, field, fields
from numbers import Integral
from typing import Any, ClassVar, NamedTuple

from learnmedian.core.parameters import MAX_K, Parameter, Switch, check_whole
from learnmedian.core.text import brief

METRICS = ("euclidean", "manhattan", "haversine")
DEFAULT_LEARNER = "adaptive"
FORGETTING_STOPS = (0.0, 0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 0.7, 1.0)
"""The values of `forgetting` that its dials and its sweep offer."""
GOAL, PAPER_LEARNER, FORGETFUL = GROUPS = (
    "Objective, moving and cycles",
    "The paper's learner",
    "Our forgetful learner",
)


class Option(NamedTuple):
    """The metadata of one field of `Options`: its valid values, its effects and how it is shown.

    Attributes:
        group: the heading under which its flag and its control stand.
        affects: "learners" if the paper's, the forgetful and the adaptive learners read it,
            "adaptive" or "forgetful" if only that learner reads it, or "optima" if it changes the
            optima as well. When the option changes, cached results that it does not affect are
            reused.
        as_buttons: whether its control is a row of buttons, and not a list.
        is_for_lessons: whether it serves only to compare with the paper's choice. If so, it has
            no control in the dashboard and no parameter in the estimator.
    """

    parameter: Parameter
    group: str
    affects: str = "learners"
    as_buttons: bool = False
    is_for_lessons: bool = False


@dataclass(frozen=True)
class _Period(Parameter):
    """A number of rounds from `low` to `high`, or "auto", or `None`."""

    choices: tuple[str, ...] = ("auto", "none")
    accepts_more: ClassVar[bool] = True

    def check(self, value: Any, where: str = "") -> Any:
        is_word = value is None or (isinstance(value, str) and value == "auto")
        if is_word or (isinstance(value, Integral) and self.low <= int(value) <= self.high):
            return value
        raise ValueError(
            f"{where}period must be a number of rounds from {self.low} to {self.high:,}, such as "
            "24 for a day of hourly rounds; or 'auto' to find it, or None for no cycle. "
            f"Not {brief(value)}."
        )

    def parse(self, text: str) -> Any:
        word = text.strip().lower()
        if word == "none":
            return None
        return self.check(int(word) if re.fullmatch("[0-9]{1,9}", word) else word)

    def to_text(self, value: Any) -> str:
        return str(value).lower()


def _option(parameter: Parameter, group: str, **traits: Any) -> Any:
    return field(default=parameter.default, metadata={"option": Option(parameter, group, **traits)})


@dataclass(frozen=True)
class Options:
    """The settings of a run besides k.

    The defaults follow the paper's experiments. Those of `fill`, `max_candidates`, `period` and
    `forgetting` are ours.
    """

    objective: str = _option(
        Parameter(
            "objective",
            "ratio",
            "With the ratio, as in the paper, each round's cost is divided by that round's "
            "optimum, so that all rounds count equally. With the total, the distances are simply "
            "added up, as if you paid by the kilometre.",
            choices=("ratio", "total"),
        ),
        GOAL,
        affects="optima",
        as_buttons=True,
    )
    move_cost: float = _option(
        Parameter(
            "move_cost",
            0.0,
            "The price of moving a center. At 10, moving it a kilometre costs as much as serving "
            "ten points that are each a kilometre away. All scores include this price, but only "
            "the adaptive learner takes it into account when it moves.",
            low=0,
            high=10**12,
        ),
        GOAL,
        affects="adaptive",
    )
    period: int | str | None = _option(
        _Period(
            "period",
            "auto",
            "The length of the cycle in the points, in rounds, for the adaptive learner. Type a "
            "number, such as 24 for a day of hourly rounds. With auto the learner finds the "
            "length itself, and with none it does not look for similar past rounds at all.",
            low=2,
            high=10_000,
        ),
        GOAL,
        affects="adaptive",
    )
    step_size: float = _option(
        Parameter(
            "step_size",
            1.0,
            "Multiplies the paper's learning rate. A larger step reacts faster to drift, but "
            "also to noise.",
            low=0.001,
            high=100,
        ),
        PAPER_LEARNER,
    )
    cap: bool = _option(
        Switch("cap", False, "Keep each mass at most 1, as the paper's analysis does."),
        PAPER_LEARNER,
    )
    thresholds: str = _option(
        Parameter(
            "thresholds",
            "search",
            "Search for a small rounding threshold that works, or use the proved one.",
            choices=("search", "proved"),
        ),
        PAPER_LEARNER,
    )
    fill: str = _option(
        Parameter(
            "fill",
            "greedy",
            "A rounding may open fewer than k centers. The rest go where they help most (greedy, "
            "which is our rule), on the oldest candidates (the authors' rule), or nowhere.",
            choices=("greedy", "oldest", "none"),
        ),
        PAPER_LEARNER,
    )
    max_candidates: int = _option(
        Parameter(
            "max_candidates",
            1000,
            "When there are more candidates than this, those with the least mass are removed.",
            low=1,
            high=5000,
        ),
        PAPER_LEARNER,
    )
    regularizer: str = _option(
        Parameter(
            "regularizer",
            "hyperbolic",
            "The paper's hyperbolic entropy, or for comparison the squared norm or negative "
            "entropy.",
            choices=("hyperbolic", "squared", "entropy"),
        ),
        PAPER_LEARNER,
        is_for_lessons=True,
    )
    forgetting: float = _option(
        Parameter(
            "forgetting",
            0.2,
            "The share of its mass that the forgetful learner moves onto each round's medians. At "
            "0 it is the paper's learner. Forgetting is our change, and the paper's bound does not "
            "cover it.",
            low=0,
            high=1,
        ),
        FORGETFUL,
        affects="forgetful",
    )

    @property
    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults, by name."""
        values = ((each, getattr(self, each.name)) for each in fields(self))
        return {each.name: value for each, value in values if value != each.default}

    def affecting(self, *affected: str) -> "Options":
        """These options, with each reset to its default unless its `affects` is in `affected`."""
        kept = {name: v for name, v in self.changed.items() if OPTIONS[name].affects in affected}
        return Options(**kept)

    def check(self, k: int) -> None:
        """Raise a `ValueError` if k or an option is invalid, or if `max_candidates` is below k."""
        check_whole("k", k, 1, MAX_K)
        most = int(OPTIONS["max_candidates"].parameter.high)
        check_whole("max_candidates", self.max_candidates, k, most)
        for name, option in OPTIONS.items():
            option.parameter.check(getattr(self, name))


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(Options)}
