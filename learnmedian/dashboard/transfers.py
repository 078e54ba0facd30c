"""How Streamlit's server holds uploads and downloads, where it has no setting for what we need.

Both patches reach into internals, which any release may rename. So each is tried by itself, and one
that fails costs only its own feature.
"""

import logging
from time import monotonic

from learnmedian.core.parameters import MAX_BYTES

GRACE_SECONDS = 60


def configure_transfers() -> None:
    """Keep uploads off the disk, and keep a download until a slow browser has fetched it."""
    losses = {
        _keep_uploads_in_memory: "A large upload may pass through a temporary file",
        _keep_downloads_longer: "A download may expire before a slow browser has fetched it",
    }
    for patch, loss in losses.items():
        try:
            patch()
        except Exception as error:
            logging.getLogger(__name__).warning("%s, as Streamlit has changed: %r", loss, error)


def _keep_uploads_in_memory() -> None:
    from starlette.formparsers import MultiPartParser

    # By default, over 1 MB goes to a temporary file. Reading the limit shows that it still exists.
    MultiPartParser.spool_max_size = max(MultiPartParser.spool_max_size, 2 * MAX_BYTES)


def _keep_downloads_longer() -> None:
    from streamlit.runtime import media_file_manager

    for name in ("mark_for_delete", "is_marked_for_delete"):
        getattr(media_file_manager.MediaFileMetadata, name)  # raises if it has been renamed

    class ExpiringMetadata(media_file_manager.MediaFileMetadata):
        """Lets a download be deleted only once no page has held it for `GRACE_SECONDS`.

        Whenever any visitor's script ends, Streamlit marks the files that no page holds, and
        deletes those that were marked before. No page holds a file that was made on a click. While
        somebody steers, it would be gone in a fifth of a second, which can be before the browser
        asks for it.
        """

        _marked_at: float | None = None

        def mark_for_delete(self) -> None:
            if self._marked_at is None:
                self._marked_at = monotonic()

        @property
        def is_marked_for_delete(self) -> bool:
            return self._marked_at is not None and monotonic() - self._marked_at > GRACE_SECONDS

    media_file_manager.MediaFileMetadata = ExpiringMetadata  # type: ignore[misc]
