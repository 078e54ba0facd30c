"""Loading the visitor's table: uploading, pasting, adding and removing files, and reading them."""

import logging
from functools import partial

import pandas as pd
import streamlit as st

from learnmedian.core.notes import note_of
from learnmedian.dashboard.state import link, meter, widgets
from learnmedian.dashboard.state.settings import UPLOAD, choose_workload
from learnmedian.dashboard.state.upload import Upload
from learnmedian.dashboard.views.data.wording import for_page
from learnmedian.evaluation.settings import TABLE
from learnmedian.tables.formats.catalog import FORMAT_NAMES, open_sheet
from learnmedian.tables.inputs import TableInput, joint_name
from learnmedian.tables.options import FileOptions
from learnmedian.tables.sample import SAMPLE_NAME, sample_orders
from learnmedian.tables.sheet import Sheet, check_bytes

READ = "read"
"""The query parameter that holds the choices on how to read the table."""
OF_THE_TABLE = (READ, "current", "allowed", "keep", "within", "show")
"""The settings that mean nothing for a table with other columns."""
_ASIDE = "upload set aside"
_FORMATS = ", ".join([*FORMAT_NAMES[:8], "…"])  # as many as fit on one line


def current_upload() -> Upload | None:
    """The table in use, after adding any new files. `None` if it was lost with its session.

    The URL records that the visitor had a table of their own, so that the sample never silently
    replaces a lost one.
    """
    link.withdraw("workload")  # this page shows the table, whichever workload the others have
    if files := st.session_state.get("arrived"):
        meter.progress("Reading the file", 0.2, at_once=True)
        _absorb(files)
        del st.session_state["arrived"]
        st.rerun()  # so that the row of pages has the new link
    _follow_link()
    upload: Upload | None = st.session_state.get(UPLOAD)
    encoded = link.text(READ)
    if upload and encoded and encoded != upload.encoded and not upload.is_changed:
        upload.is_changed = not upload.restore(encoded)
    elif upload and upload.encoded and not encoded and not upload.is_changed:  # as after Back
        upload.forget_choices()
    return upload


def _follow_link() -> None:
    """Use the sample if the URL names no table of the visitor's own, as after going Back.

    Their table is then set aside, and comes back with a URL that names one.
    """
    session = st.session_state
    is_own = UPLOAD in session and not session[UPLOAD].is_sample
    if link.text(UPLOAD) is None and (is_own or UPLOAD not in session):
        if is_own:
            session[_ASIDE] = session[UPLOAD]
        session[UPLOAD] = _sample()
    elif link.text(UPLOAD) is not None and not is_own:
        session.pop(UPLOAD, None)
        if _ASIDE in session:
            session[UPLOAD] = session.pop(_ASIDE)


def write_choices(upload: Upload) -> None:
    """Write any changed choices on how to read the table into the URL, and rerun the page.

    Nothing happens until the table's files have been opened.
    """
    if upload.is_changed and upload.sheet:
        upload.encoded, upload.is_changed = upload.encode(), False
        link.put(**{READ: upload.encoded}, round=None, show=None)
        st.rerun()


def loading_controls(upload: Upload | None) -> None:
    """Draw the file uploader, the box to paste into, and buttons to remove the files in use."""
    is_own = upload is not None and not upload.is_sample
    label = f"Your table, in one file or several: {_FORMATS}"
    label = "Add a file with the same columns, or load another table" if is_own else label
    left, right = st.columns([3, 2])
    with left:
        _uploader(label)
    with right:
        _paste_box(upload)
    if upload and is_own:
        with st.container(horizontal=True):
            for place, each in enumerate(upload.sources if upload.sources[1:] else ()):
                remove = partial(_remove, upload, place)
                st.button(link.literal(f"Remove {each.name}"), f"remove {place}", on_click=remove)
            st.button("Start with another table", on_click=_forget)


def show_news(upload: Upload | None) -> None:
    """Draw a warning if the table was lost or replaced, or if the last file could not be added."""
    if upload is None:
        st.warning(
            "Your table is no longer here. It is kept in memory only, and is lost when the tab "
            "is reloaded or is disconnected for two minutes. Load it again above, and the link "
            "will bring back your choices."
        )
        st.button("Show the sample instead", on_click=_forget)
    elif upload.is_sample and (own := st.session_state.get(_ASIDE)):
        settings = dict.fromkeys(OF_THE_TABLE) | {UPLOAD: "own", READ: own.encoded or None}
        st.button(link.literal(f"Go back to {own.name}"), on_click=partial(link.put, **settings))
    elif news := st.session_state.get("news"):
        st.warning(for_page(news))
        with st.container(horizontal=True):
            if before := st.session_state.get("replaced"):
                st.button(link.literal(f"Go back to {before[0].name}"), on_click=_go_back)
            st.button("Dismiss", on_click=_tell)


def show_sidebar(upload: Upload | None) -> None:
    """Draw the sidebar, which says which table is in use and how long it is kept."""
    with st.sidebar:
        with st.container():
            if upload and not upload.is_sample:
                st.markdown(f"In use: **{link.literal(upload.name)}**")
                st.button("Remove it", on_click=_forget)
                _uploader("Add tomorrow's file")
        st.caption(
            "Your table is kept in memory, for this browser tab only. It is lost when you close "
            "or reload the tab, or are disconnected for two minutes. The link holds your choices "
            "and your sites, but none of your rows."
        )
        st.download_button(
            "Download the sample", sample_orders, SAMPLE_NAME, "text/csv", on_click="ignore"
        )


def _uploader(label: str) -> None:
    widgets.file_drop(
        label,
        lambda files: st.session_state.update(arrived=[TableInput(*file) for file in files]),
        accept_multiple_files=True,
    )


def _absorb(files: list[TableInput]) -> None:
    """Add files to the table if they have its columns, and else replace the table by them."""
    old: Upload | None = st.session_state.get(UPLOAD)
    if old is None or old.is_sample or old.sheet is None:
        _take(Upload(files))
        return
    try:
        check_bytes(sum(len(each.contents) for each in (*old.sources, *files)))
        old.extend(files)
    except ValueError as error:
        _replace(old, files, note_of(error))
    else:
        link.put(round=None, show=None)
        _tell()


def _replace(old: Upload, files: list[TableInput], reason: str) -> None:
    try:
        new = Upload(files, sheet=open_sheet(files, FileOptions()))
    except ValueError as error:
        _tell(f"{joint_name(files)} was not added, and your table is as it was. " + note_of(error))
        return
    before = old, {name: link.text(name) for name in OF_THE_TABLE}
    _take(new)
    _tell(f"{new.name} could not be added to {old.name}, so it has replaced that table. " + reason)
    st.session_state["replaced"] = before


def _paste_box(upload: Upload | None) -> None:
    """The box to paste a table into. It shows the table in use, if that was pasted.

    Rows that are pasted beside an uploaded table are added to it, as a file would be.
    """

    def pasted(text: str) -> None:
        in_use = st.session_state.get(UPLOAD)
        if not text.strip("\n") or (in_use and in_use.pasted == text):
            return
        file = TableInput("pasted.csv", text.strip("\n").encode())
        if in_use and in_use.sheet and not (in_use.is_sample or in_use.pasted):
            _absorb([_with_header(file, in_use.sheet)])
        else:
            _take(Upload([file], text))

    text = upload.pasted if upload else ""
    if upload and st.session_state.get("pasted") != text:
        st.session_state["pasted"] = text
    typed = st.text_area(
        "Or paste it",
        text,
        height=68,
        key="pasted",
        on_change=widgets.forward("pasted", pasted),
        placeholder="Cells from a spreadsheet, with the header",
    )
    if upload is None and (typed or "").strip("\n"):  # a new session: reload the pasted table
        pasted(typed or "")
        st.rerun()


def _with_header(file: TableInput, table: Sheet) -> TableInput:
    """Pasted rows with the table's header on top, if they have none and as many columns."""
    try:
        pasted = open_sheet([file], FileOptions())
    except ValueError:  # adding it will say why
        return file
    names, own = table.own_columns, pasted.own_columns
    is_headed = {name.casefold() for name in own} & {name.casefold() for name in names}
    if len(own) != len(names) or is_headed or not any(c.isdigit() for c in "".join(own)):
        return file
    header = pd.DataFrame(columns=names).to_csv(sep=pasted.delimiter or ",", index=False)
    return file._replace(contents=header.encode() + bytes(file.contents))


def read(upload: Upload) -> ValueError | None:
    """Fill in `upload.sheet` and `upload.reading` where they are missing.

    Returns `None` on success. If the table cannot be read, the error is returned and not raised.
    """
    size = sum(len(each.contents) for each in upload.sources)
    try:
        check_bytes(size)
        if upload.sheet is None:
            meter.progress("Reading the file", 0.2, at_once=size > 2_000_000)
            upload.open(meter.progress)
        if upload.reading is None:
            meter.progress("Reading the columns", 0.6, at_once=size > 2_000_000)
            upload.interpret()
    except ValueError as error:
        return error
    except Exception:  # the controls must stay, since they are the way out
        logging.getLogger(__name__).exception("Reading a table failed.")
        return ValueError(
            "The reader failed on this table with these choices, and the terminal has the details. "
            "Change a choice below, or load another table."
        )
    return None


def _sample() -> Upload:
    return Upload([TableInput(SAMPLE_NAME, sample_orders())], is_sample=True)


def _take(upload: Upload) -> None:
    """Make this the table in use. The URL's choices and sites are kept if they fit its columns."""
    upload.is_changed = not upload.restore(link.text(READ) or "")
    st.session_state[UPLOAD] = upload
    st.session_state.pop(_ASIDE, None)
    cleared = dict.fromkeys(OF_THE_TABLE) if upload.is_changed else {}
    choose_workload(TABLE, **{UPLOAD: "own"}, **cleared)
    _tell()


def _tell(news: str = "") -> None:
    st.session_state.update(news=news, replaced=None)


def _remove(upload: Upload, place: int) -> None:
    """Take a file away. `read` then opens the rest, which may still not fit together."""
    if upload.sources[1:]:  # a quick second click must not remove the last
        upload.sources = upload.sources[:place] + upload.sources[place + 1 :]
        upload.sheet = upload.reading = None
    link.put(round=None, show=None)


def _go_back() -> None:
    if before := st.session_state.get("replaced"):
        st.session_state[UPLOAD], settings = before
        link.put(**settings, round=None)
    _tell()


def _forget() -> None:
    st.session_state.pop(_ASIDE, None)
    st.session_state[UPLOAD] = _sample()
    link.put(**dict.fromkeys([UPLOAD, *OF_THE_TABLE]))
    if link.text("workload") == TABLE:
        link.put(workload=None, round=None)
    _tell()
