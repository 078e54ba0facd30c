"""How Streamlit's server holds uploads and downloads, where it has no setting for what we need."""

from time import monotonic

from starlette.formparsers import MultiPartParser
from streamlit.runtime import media_file_manager

from learnmedian.core.parameters import MAX_BYTES

GRACE_SECONDS = 60


class ExpiringMetadata(media_file_manager.MediaFileMetadata):
    """Lets a download be deleted only once no page has held it for `GRACE_SECONDS`.

    Whenever any visitor's script ends, Streamlit marks the files that no page holds, and deletes
    those that were marked before. No page holds a file that was made on a click. While somebody
    steers, it would be gone in a fifth of a second, which can be before the browser asks for it.
    """

    _marked_at: float | None = None

    def mark_for_delete(self) -> None:
        """Start the grace period, if it has not started."""
        if self._marked_at is None:
            self._marked_at = monotonic()

    @property
    def is_marked_for_delete(self) -> bool:
        """Whether the grace period is over."""
        return self._marked_at is not None and monotonic() - self._marked_at > GRACE_SECONDS


def configure_transfers() -> None:
    """Keep uploads off the disk, and keep a download until a slow browser has fetched it."""
    MultiPartParser.spool_max_size = 2 * MAX_BYTES  # by default, over 1 MB goes to a temporary file
    media_file_manager.MediaFileMetadata = ExpiringMetadata  # type: ignore[misc]
