"""The folder that results are written to."""

from collections.abc import Iterable
from pathlib import Path


def prepare_folder(folder: Path, names: Iterable[str] = (), sources: Iterable[Path] = ()) -> None:
    """Make the folder, unless writing files of these names into it would overwrite a source."""
    targets = [(folder / name).resolve() for name in names]
    for source in sources:
        if source.resolve() in targets:
            raise ValueError(
                f"Writing to {folder} would overwrite {source}. Choose another folder."
            )
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(
            f"Cannot make the folder {folder}: {error.strerror}. Choose another."
        ) from None
