"""A message to the user that keeps its advice on settings as data, so that each host can word it.

In Python and in a shell, the advice names an argument and its flag. On a page it names a control.
"""

import shlex
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, Self


class Advice(NamedTuple):
    """Advice to set some arguments. A value of `None` is left for the user to choose."""

    values: Mapping[str, str | None]

    def __str__(self) -> str:
        words, flags = [], []
        for name, value in self.values.items():
            flag = "--" + name.replace("_", "-")
            words.append(name if value is None else f"{name} to {shlex.quote(value)}")
            flags.append(flag if value is None else f"{flag} {shlex.quote(value)}")
        return f"set {' and '.join(words)} ({' '.join(flags)})"


class Note(str):
    """Text as Python and the shell show it, which also has its `parts`: text and `Advice`.

    Adding a note to a string gives a note. An f-string or `str.join` gives plain text, in which the
    advice can no longer be worded for a page, so use `+` and `joined`.
    """

    parts: tuple[str | Advice, ...]

    def __new__(cls, *parts: str | Advice) -> Self:
        """Join the parts. Those of a note among them become this note's own."""
        note = super().__new__(cls, "".join(map(str, parts)))
        note.parts = tuple(
            each for part in parts for each in (part.parts if isinstance(part, Note) else [part])
        )
        return note

    def __add__(self, other: str) -> "Note":
        return Note(self, other)

    def __radd__(self, other: str) -> "Note":
        return Note(other, self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Note, self.parts

    def worded(self, word: Callable[[Advice], str]) -> str:
        """The text, with each piece of advice in the words that `word` gives it."""
        return "".join(word(each) if isinstance(each, Advice) else each for each in self.parts)


def how_to_set(option: str = "", **values: str | list[str]) -> Note:
    """Advice that reads `set time (--time)`, or `set crs to X (--crs X)`."""
    texts = {name: v if isinstance(v, str) else ",".join(v) for name, v in values.items()}
    return Note(Advice({option: None} if option else texts))


def joined(sentences: Iterable[str]) -> Note:
    """The sentences that are not empty, with spaces between them."""
    return Note(*[part for each in sentences if each for part in (" ", each)][1:])


def note_of(message: str | Exception) -> Note:
    """A text or an error's message, with any advice that it holds."""
    if isinstance(message, Exception):
        first = message.args[0] if len(message.args) == 1 else None
        return first if isinstance(first, Note) else Note(str(message))
    return Note(message)
