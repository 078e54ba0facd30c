"""A command's words, quoted for each of the usual shells."""

import re
import shlex
import subprocess
from collections.abc import Callable, Sequence

_BARE = re.compile(r"[\w=./-]+", re.ASCII)


def _for_powershell(words: Sequence[str]) -> str:
    """Between single quotes only those are special, and the curly ones count too."""
    return " ".join(
        word if _BARE.fullmatch(word) else "'{}'".format(re.sub("['‘’‚‛]", r"\g<0>\g<0>", word))
        for word in words
    )


def _for_cmd(words: Sequence[str]) -> str:
    """Quotes are for the program. Carets keep cmd from acting on what quotes would not cover."""

    def quoted(word: str) -> str:
        text = subprocess.list2cmdline([word])
        return re.sub(r'["%!^&|<>()]', r"^\g<0>", text) if set(word) & set('"%!^&|<>()') else text

    return " ".join(map(quoted, words))


SHELLS: dict[str, Callable[[Sequence[str]], str]] = {
    "macOS and Linux": shlex.join,
    "PowerShell": _for_powershell,
    "Command Prompt": _for_cmd,
}
