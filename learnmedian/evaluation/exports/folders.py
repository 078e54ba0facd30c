"""Saving results so that nothing is lost: check first, write drafts, and then swap them in.

The last line of a result's HTML page lists the result's files, each with a hash. So when a new
result replaces an earlier one, we know which of the files in the folder are ours to remove.
"""

import hashlib
import os
import re
import secrets
import shutil
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from learnmedian.core.base import Progress, quiet
from learnmedian.core.text import listed

_PAGES = ("report.html", "replay.html")
_LIST = re.compile(rb"<!-- learnmedian wrote((?: \w[\w.-]*=\w+)*) -->\s*\Z")


def prepare_file(path: Path, example: str, sources: Iterable[Path] = ()) -> None:
    """`prepare_folder` for one file. If `path` is a folder, the error suggests `example` in it."""
    if path.is_dir():
        raise ValueError(f"{path} is a folder. Name a file, such as {path / example}.")
    if not _is_device(path):
        prepare_folder(path.parent, [path.name], sources)


def prepare_folder(folder: Path, names: Iterable[str] = (), sources: Iterable[Path] = ()) -> None:
    """Make the output folder, and raise a `ValueError` unless files of these names can go there.

    Call it before the work. `sources` are the input files, which must not be overwritten.
    """
    inputs = {each.resolve(): each for each in sources}
    for path in (folder / name for name in names):
        if source := inputs.get(path.resolve()):
            raise ValueError(
                f"Writing to {folder} would overwrite {source}. Choose another folder."
            )
        if path.is_dir() or (path.exists() and not os.access(path, os.W_OK)):
            cause = "a folder" if path.is_dir() else "read-only"
            raise ValueError(f"Cannot write {path}, which is {cause}. Choose another folder.")
    verb = "write to" if folder.is_dir() else "make"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
            trial.write(b"\n")  # a full disk lets an empty file be made
    except OSError as error:
        raise ValueError(
            f"Cannot {verb} the folder {folder}: {error.strerror}. Choose another."
        ) from None


def write_files(files: Iterable[tuple[Path, bytes]]) -> None:
    """Write each file's contents. If any of that fails, all the earlier files stay as they were.

    A failure raises an `OSError` that names the file.
    """
    drafts: dict[Path, Path] = {}
    try:
        for path, data in files:
            with _naming(path):
                if _is_device(path):
                    path.write_bytes(data)
                    continue
                draft = drafts[path] = path.resolve().with_name(f".{secrets.token_hex(6)}.part")
                draft.write_bytes(data)
                if path.exists():
                    shutil.copymode(path, draft)
        for path, draft in drafts.items():
            with _naming(path):
                draft.replace(path.resolve())
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def write_result(
    folder: Path,
    makers: Mapping[str, Callable[[], bytes]],
    sources: Iterable[Path] = (),
    others: Iterable[str] = (),
    progress: Progress = quiet,
) -> None:
    """Save a result in a folder, and remove what is left of any earlier result that it overwrites.

    `makers` make the files' contents, by name, and the last one makes the result's HTML page.
    `others` are names that such a result can also have. A file of such a name that is not known to
    be ours stays, with a warning. `sources` are input files, which are never touched.
    """
    prepare_folder(folder, makers, sources := list(sources))
    inputs = [each.resolve() for each in sources]
    replaced = [each for page in _PAGES if (each := _listed_in(folder / page)).keys() & makers]
    write_files((folder / name, data) for name, data in _with_list(makers, progress))
    for name, digest in (item for each in replaced for item in each.items()):
        path = folder / name
        if name not in makers and not path.is_symlink() and path.resolve() not in inputs:
            with suppress(OSError):
                if digest_of(_LIST.sub(b"", path.read_bytes())) == digest:
                    path.unlink()
    if left := [name for name in others if name not in makers and (folder / name).exists()]:
        warnings.warn(
            f"{folder} also holds {listed(left)}, which this result did not write. A file that may "
            "be yours is left alone. Delete it if it is from an earlier result.",
            stacklevel=3,
        )


def digest_of(data: bytes) -> str:
    """A short hash of a file's contents. It ignores line ends, which Git on Windows may change."""
    return hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest()[:12]


def _with_list(
    makers: Mapping[str, Callable[[], bytes]], progress: Progress
) -> Iterator[tuple[str, bytes]]:
    """Each file's name and contents, with the list of them all at the end of the last."""
    entries = ""
    for number, (name, make) in enumerate(makers.items()):
        progress("Writing", number / len(makers))
        entries += f" {name}={digest_of(data := make())}"
        is_last = number == len(makers) - 1
        yield name, data + f"<!-- learnmedian wrote{entries} -->\n".encode() * is_last


def _listed_in(page: Path) -> dict[str, str]:
    """The hash of each file that a page lists, by name. A page that is not ours lists none."""
    with suppress(OSError):
        if found := _LIST.search(page.read_bytes()[-4000:]):
            return dict(each.split("=") for each in found[1].decode().split())
    return {}


def _is_device(path: Path) -> bool:
    """Whether this is a pipe or a device, such as /dev/stdout, which cannot be swapped."""
    return path.exists() and not path.is_file() and not path.is_dir()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise type(error)(f"Cannot write {path}: {cause}. Choose another folder.") from None
