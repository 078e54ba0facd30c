"""What the reader asks when it is unsure, and how its messages name a setting."""

import re
import shlex
from collections.abc import Mapping
from typing import Any, NamedTuple

_ADVICE = re.compile(r"set (?P<settings>(?:(?!\bset ).)*?) \(--[\w-]+(?:'[^']*'|[^()'])*\)")


class Answer(NamedTuple):
    """One way to settle a doubt: what it `means`, and the arguments of `read_table` for it."""

    means: str
    choices: dict[str, Any]


class Doubt(NamedTuple):
    """A guess too weak to advise from. A table can be read with it, but not planned from."""

    question: str
    answers: tuple[Answer, ...]

    def __str__(self) -> str:
        ways = (f"If {each.means}, {how_to_set(**each.choices)}." for each in self.answers)
        return " ".join([self.question, *ways])

    def of_sites(self) -> str:
        """The doubt as text, with the arguments that a list of sites takes."""
        answers = (
            each._replace(choices={f"sites_{name}": value for name, value in each.choices.items()})
            for each in self.answers
        )
        return str(self._replace(answers=tuple(answers)))


class AmbiguityError(ValueError):
    """The file can be read in several ways, so the user must choose one.

    `question` describes the ambiguity, and `option` is the argument of `read_table` that settles
    it. `answers` maps each possible value of that argument to its meaning.
    """

    def __init__(self, question: str, option: str, answers: dict[str, str]) -> None:
        flag = option.replace("_", "-")
        choices = " or ".join(f"--{flag} {value} for {text}" for value, text in answers.items())
        super().__init__(f"{question} Give {choices} (in Python, {option}=).")
        self.question, self.option, self.answers = question, option, answers

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.question, self.option, self.answers)


def how_to_set(option: str = "", **values: str | list[str]) -> str:
    """A phrase for Python and the shell: `set time (--time)`, or `set crs to X (--crs X)`."""
    if option:
        return f"set {option} ({_flag(option)})"
    texts = {name: shlex.quote(_joined(each)) for name, each in values.items()}
    said = " and ".join(f"{name} to {text}" for name, text in texts.items())
    return f"set {said} ({' '.join(f'{_flag(name)} {text}' for name, text in texts.items())})"


def on_unused_weight(name: str) -> str:
    """A sentence on a column that looks like a weight."""
    return (
        f"Each row counts once, though {name!r} looks like a weight. To count rows by it, "
        f"{how_to_set(weight=name)}."
    )


def with_controls(message: str, controls: Mapping[str, str], actions: Mapping[str, str]) -> str:
    """The message for a page: each phrase of `how_to_set` names one of `controls`, and no flag.

    `actions` has the words for whole settings, such as "strays to drop", that need other words.
    """

    def reworded(advice: re.Match[str]) -> str:
        names = rf"(^| and )({'|'.join(controls)})(?= to |$)"
        named = re.sub(names, lambda m: f"{m[1]}“{controls[m[2]]}”", advice["settings"])
        return actions.get(advice["settings"], f"set {named}")

    return _ADVICE.sub(reworded, message)


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _joined(value: str | list[str]) -> str:
    return value if isinstance(value, str) else ",".join(value)
