"""From the addresses of a user's learners, such as `mine.py:Mine`, to learners that can be run.

Loading one runs the user's code, so only a command line or a program may give an address, and never
a link or an upload.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from learnmedian.core.metrics import Metric
from learnmedian.core.problem import Problem
from learnmedian.learners.catalog import LEARNERS, LearnerSpec, check_names
from learnmedian.learners.custom import CustomLearner
from learnmedian.learners.files import LearnerFile

_Learner = TypeVar("_Learner")


def learners_at(address: str) -> list[tuple[str, LearnerFile]]:
    """The named learners at `file.py:Name`, `module:Name` or `folder:Name`. No code is run.

    A folder gives one for each of its .py files, under the file's name. A malformed address, a
    missing file or an empty folder raises a `ValueError`.
    """
    place, _, attribute = address.rpartition(":")
    if not place or not attribute.isidentifier():
        raise ValueError(
            f"{address!r} is not the address of a learner. Give a file, a folder or a module, and "
            "a name in it, as in mine.py:Mine. `learnmedian list` names the built-in ones."
        )
    folder = Path(place).expanduser()
    is_package = (folder / "__init__.py").exists() and place.isidentifier()
    is_module = place.isidentifier() and Path(f"{place}.py").is_file()
    if not folder.is_dir() or is_package or is_module:
        return [(attribute, LearnerFile.of(place, attribute))]
    files = [f for f in sorted(folder.glob("*.[pP][yY]")) if f.is_file() and f.name[0] not in "._"]
    if not files:
        raise ValueError(f"The folder {place} has no .py files. Put one there for each learner.")
    return [
        (_name_of(f), replace(LearnerFile.of(str(f), attribute), found_at=address)) for f in files
    ]


def _name_of(file: Path) -> str:
    """A learner's name for a file: its name without .py, unless a built-in learner has that name.

    Commas and unprintable characters become underscores.
    """
    name = file.name if file.stem in LEARNERS or file.stem == "all" else file.stem
    return "".join(each if each.isprintable() and each != "," else "_" for each in name)


def learners_named(names: Iterable[str]) -> list[str | tuple[str, object]]:
    """What `run` takes for these values of --learner: built-in names, and (name, estimator)."""
    learners: list[str | tuple[str, object]] = []
    for name in dict.fromkeys(names):
        if name not in LEARNERS and ":" not in name:
            raise ValueError(
                f"--learner has an invalid choice: {name!r}. Choose from {', '.join(LEARNERS)}, or "
                "give one of your own as mine.py:Mine."
            )
        learners += [name] if name in LEARNERS else learners_at(name)
    return told_apart(learners)


def told_apart(learners: Sequence[_Learner]) -> list[_Learner | tuple[str, object]]:
    """The same learners, but files whose learners have the same name go by their addresses."""
    files = {
        n: each
        for n, each in enumerate(learners)
        if isinstance(each, tuple) and isinstance(each[-1], LearnerFile)
    }
    counts = Counter(name for name, _ in files.values())
    renamed = {n: (file.address, file) for n, (name, file) in files.items() if counts[name] > 1}
    return [renamed.get(n, each) for n, each in enumerate(learners)]


def load_learners(addresses: Iterable[str]) -> dict[str, LearnerFile]:
    """The learners at several addresses, by name. Each is built once, so that errors show early."""
    found = [pair for address in dict.fromkeys(addresses) for pair in learners_at(address)]
    check_names([LearnerSpec(name, 0, file) for name, file in found])
    for name, file in found:
        CustomLearner(name, file, Problem(3, Metric("euclidean")), 0)
    return dict(found)
