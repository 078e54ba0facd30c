"""The folder that results are written to."""

from collections.abc import Iterable
from pathlib import Path


def prepare_folder(folder: Path, names: Iterable[str] = (), source: Path | None = None) -> None:
    """Make the folder, unless writing files of these names into it would overwrite `source`."""
    if source and source.resolve() in [(folder / name).resolve() for name in names]:
        raise ValueError(f"Writing to {folder} would overwrite {source}. Choose another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(
            f"Cannot make the folder {folder}: {error.strerror}. Choose another."
        ) from None
