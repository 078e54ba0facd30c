"""Calling the lessons' JavaScript modules from a test."""

from pathlib import Path

from learnmedian import lessons
from learnmedian.display.player.embedding import bundle

LIVE = Path(lessons.__file__).parent / "live"


def call(page, module, function, argument=None):
    """The result of `function(argument)`, which is JavaScript that sees a module's names."""
    script = bundle(LIVE / module).replace("\nexport ", "\n")
    return page.evaluate(f"argument => {{ {script}\nreturn ({function})(argument) }}", argument)
