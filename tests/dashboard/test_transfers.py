"""The lifetime of a download, in Streamlit's own file manager, at any version that we allow."""

from pathlib import PurePosixPath

import pytest
from starlette.formparsers import MultiPartParser
from streamlit.runtime import media_file_manager as module
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.media_file_storage import MediaFileStorageError
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from learnmedian.dashboard import transfers


def test_a_download_outlasts_many_runs_and_is_then_deleted(monkeypatch):
    transfers.configure_transfers()
    storage = MemoryMediaFileStorage("/media")
    manager = MediaFileManager(storage)
    url = manager.execute_deferred(manager.add_deferred(lambda: b"x,y", "text/csv", "1.0"))
    name = PurePosixPath(url).name

    def end_a_run(at):
        monkeypatch.setattr(transfers, "monotonic", lambda: at)
        manager.remove_orphaned_files()

    for second in range(transfers.GRACE_SECONDS):
        end_a_run(at=second)
    assert storage.get_file(name).content == b"x,y"
    end_a_run(at=transfers.GRACE_SECONDS + 1)
    with pytest.raises(MediaFileStorageError):
        storage.get_file(name)


@pytest.mark.parametrize("renamed", ["spool_max_size", "MediaFileMetadata"])
def test_a_patch_that_fails_costs_only_its_own_feature(renamed, monkeypatch, caplog):
    monkeypatch.setattr(MultiPartParser, "spool_max_size", 1)
    monkeypatch.setattr(module, "MediaFileMetadata", before := module.MediaFileMetadata)
    monkeypatch.delattr(MultiPartParser if renamed == "spool_max_size" else module, renamed)
    transfers.configure_transfers()
    (line,) = caplog.messages
    assert renamed in line
    if renamed == "spool_max_size":
        assert module.MediaFileMetadata is not before
    else:
        assert MultiPartParser.spool_max_size > 1
