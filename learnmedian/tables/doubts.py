"""What the reader asks when it is unsure."""

from typing import Any, NamedTuple

from learnmedian.core.notes import Note, how_to_set, joined


class Answer(NamedTuple):
    """One way to settle a doubt: what it `means`, and the arguments of `read_table` for it."""

    means: str
    choices: dict[str, Any]


class Doubt(NamedTuple):
    """A guess too weak to advise from. A table can be read with it, but not planned from."""

    question: str
    answers: tuple[Answer, ...]

    def __str__(self) -> str:
        return self.note

    @property
    def note(self) -> Note:
        """The question, and how to give each answer."""
        ways = (f"If {each.means}, " + how_to_set(**each.choices) + "." for each in self.answers)
        return joined([self.question, *ways])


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


def on_unused_weight(name: str) -> str:
    """A sentence on a column that looks like a weight."""
    return (
        f"Each row counts once, though {name!r} looks like a weight. To count rows by it, "
        + how_to_set(weight=name)
        + "."
    )
