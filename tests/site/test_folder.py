"""Writing over an earlier site leaves nothing stale, and touches nothing that is not ours."""

from pathlib import Path

import pytest

from learnmedian.site.folder import FILES, INDEX, Script, Site, write_site

SHARED, PRIVATE, NEW = (Script("replay", f"{word};\n".encode()) for word in ("a", "b", "c"))
BEFORE, AFTER = Site("<p>one\n", [SHARED, PRIVATE]), Site("<p>two\n", [SHARED, NEW])


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_a_site_over_another_is_a_fresh_one_beside_the_users_files(tmp_path, line_end):
    used, fresh = tmp_path / "used", tmp_path / "fresh"
    write_site(BEFORE, used)
    for name, data in contents(used).items():  # as Git may check them out
        (used / name).write_bytes(data.replace(b"\n", line_end))
    (used / FILES / "old.js").mkdir()
    own = ["CNAME", "notes.js", f"{FILES}/mine.js", f"{FILES}/replay.{'0' * 12}.js"]
    own += [f"{FILES}/old.js/inner.js"]
    for name in own:
        (used / name).write_text(name)
    write_site(AFTER, used)
    size = write_site(AFTER, fresh)
    assert contents(used) == contents(fresh) | {name: name.encode() for name in own}
    assert size == sum(map(len, contents(fresh).values())) and len(contents(fresh)) == 3


@pytest.mark.parametrize("case", ["another's", "edited", "a link", "a folder"])
def test_an_index_that_is_not_ours_stops_it(tmp_path, case):
    write_site(BEFORE, tmp_path)
    index = tmp_path / INDEX
    ours = index.rename(tmp_path / "kept.html")
    if case == "a link":
        index.symlink_to(ours)
    elif case == "a folder":
        index.mkdir()
    else:
        index.write_text(ours.read_text().replace("one", "1") if case == "edited" else "<p>mine")
    before = contents(tmp_path)
    with pytest.raises(ValueError, match=r"index.html was not written by learnmedian.*Move it"):
        write_site(AFTER, tmp_path)
    assert contents(tmp_path) == before


def test_a_full_disk_leaves_the_old_site_whole(tmp_path, monkeypatch):
    write_site(BEFORE, tmp_path)
    before, write = contents(tmp_path), Path.write_bytes

    def fail_in_the_index(path, data):
        write(path, data[:3] if path.parent == tmp_path else data)
        if path.parent == tmp_path:
            raise OSError("No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"index\.html: No space"):
        patch.setattr(Path, "write_bytes", fail_in_the_index)
        write_site(AFTER, tmp_path)
    assert contents(tmp_path) == before
