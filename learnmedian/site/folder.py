"""Writes a site into a folder that may hold an earlier site, and files that are not ours.

Each file that we write carries a hash of its contents: a script in its name, and the index in its
last line. So a file is ours exactly if its hash fits, and no list of files has to be kept. Hashed
names also keep a browser from mixing cached files of an earlier site with new ones.
"""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from learnmedian.evaluation.exports.folders import digest_of, prepare_folder, write_files

INDEX, FILES = "index.html", "learnmedian-files"
_SEALED = re.compile(rb"(.*)<!-- learnmedian (\w+) -->\s*", re.S)


class Script(NamedTuple):
    """A JavaScript file of the site. `kind` starts its name."""

    kind: str
    code: bytes

    @property
    def name(self) -> str:
        """Its file's name."""
        return f"{self.kind}.{digest_of(self.code)}.js"


class Site(NamedTuple):
    """The HTML of a site's index, and the scripts that it loads."""

    html: str
    scripts: Sequence[Script]


def check_folder(folder: Path) -> None:
    """Make the folder. Raises a `ValueError` if a site would overwrite a file that is not ours."""
    index = folder / INDEX
    if index.is_symlink() or (index.exists() and not _is_our_index(index)):
        raise ValueError(
            f"{index} was not written by learnmedian, or has been edited since, so it is left "
            f"alone. Move it away, or choose another folder, such as {folder / 'course'}."
        )
    prepare_folder(folder, [INDEX])
    prepare_folder(folder / FILES)


def write_site(site: Site, folder: Path) -> int:
    """Write the site, remove what only an earlier one needed, and return the site's size in bytes.

    The index is replaced after the new scripts are there and before the old ones go. So if this is
    interrupted, the folder holds a whole site, either the old or the new.
    """
    check_folder(folder)
    contents = {folder / FILES / script.name: script.code for script in site.scripts}
    index = site.html.encode()
    contents[folder / INDEX] = index + f"<!-- learnmedian {digest_of(index)} -->\n".encode()
    write_files(contents.items())
    for path in (folder / FILES).glob("*.js"):
        if path not in contents and _is_our_script(path):
            path.unlink()
    return sum(map(len, contents.values()))


def _is_our_index(path: Path) -> bool:
    sealed = _SEALED.fullmatch(path.read_bytes()) if path.is_file() else None
    return sealed is not None and sealed[2].decode() == digest_of(sealed[1])


def _is_our_script(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    return path.name == Script(path.name.partition(".")[0], path.read_bytes()).name
