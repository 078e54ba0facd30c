"""The visitor's own table: how it arrives, and what is said when it is gone."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from learnmedian.dashboard import link, widgets
from learnmedian.dashboard.settings import TABLE, UPLOAD, choose_workload
from learnmedian.tables.files import Opening
from learnmedian.tables.reader import Choices
from learnmedian.tables.sample import SAMPLE_NAME, sample_orders
from learnmedian.tables.sheet import Sheet
from learnmedian.tables.sources import Given, joint_name
from learnmedian.tables.table import Table
from learnmedian.workloads.workload import Workload


@dataclass
class Upload:
    """A visitor's files and what they have said about them. It lives in their session's memory."""

    sources: list[Given]
    pasted: str = ""
    is_sample: bool = False
    opening: Opening = field(default_factory=Opening)
    choices: Choices = field(default_factory=Choices)
    sheet: Sheet | None = None
    reading: tuple[Workload, Table] | None = None
    wants_centers: bool = False

    @property
    def name(self) -> str:
        """What to call it."""
        return joint_name(self.sources)

    def choose(self, option: str, value: Any) -> None:
        """Replace a guess. A change in how the file is opened starts the others afresh."""
        changes = {option: value}
        if option in Opening._fields:
            self.opening, self.sheet, self.choices = (
                self.opening._replace(**changes),
                None,
                Choices(),
            )
        else:
            if option in ("time", "coordinates"):  # what was chosen for the old columns may not fit
                changes["every" if option == "time" else "metric"] = None
            self.choices = self.choices._replace(**changes)
        self.reading, self.wants_centers = None, self.wants_centers and option == "strays"
        link.put(round=None)


def current_upload() -> Upload | None:
    """The table in use, with the controls for loading another. `None` if it has been lost.

    The link says that the visitor had a table of their own, so that the sample never takes the
    place of one that went with a lost session.
    """
    left, right = st.columns([3, 2])
    with left:
        widgets.file_drop(
            "Your table, in one file or several: CSV, Excel, Parquet, JSON, GeoJSON, GPX, KML, …",
            lambda files: _take(Upload([Given(*file) for file in files])),
            accept_multiple_files=True,
        )
    with right:
        _paste_box()
    with st.sidebar:
        in_use = st.container()
        st.caption(
            "Your table stays in memory, for this browser tab alone, until you close or reload the "
            "tab or are cut off for two minutes."
        )
        st.download_button(
            "Download the sample",
            sample_orders,
            SAMPLE_NAME,
            "text/csv",
            on_click="ignore",
        )
    link.withdraw("workload")  # this page shows the table, whichever workload the others have
    if UPLOAD not in st.session_state and link.text(UPLOAD) is None:
        st.session_state[UPLOAD] = _sample()
    upload: Upload | None = st.session_state.get(UPLOAD)
    if upload is None:
        st.warning(
            "Your table is no longer here. It is kept in memory only, and goes when the tab is "
            "reloaded or cut off for two minutes. Load it again above."
        )
        st.button("Show the sample instead", on_click=_forget)
    elif not upload.is_sample:
        in_use.markdown(f"In use: **{link.literal(upload.name)}**")
        in_use.button("Remove it", on_click=_forget)
    return upload


def _paste_box() -> None:
    """The box shows the table in use, if that was pasted."""

    def pasted(text: str) -> None:
        if text.strip("\n"):
            _take(Upload([Given("pasted.csv", text.strip("\n").encode())], text))

    upload = st.session_state.get(UPLOAD)
    text = upload.pasted if upload else ""
    if upload and st.session_state.get("pasted") != text:
        st.session_state["pasted"] = text
    typed = st.text_area(
        "Or paste it",
        text,
        height=96,
        key="pasted",
        on_change=lambda: pasted(st.session_state["pasted"]),
        placeholder="Cells from a spreadsheet, with the header",
    )
    if upload is None:  # the session is new, and any text in the box is the table that it lost
        pasted(typed or "")


def _sample() -> Upload:
    return Upload([Given(SAMPLE_NAME, sample_orders())], is_sample=True)


def _take(upload: Upload) -> None:
    st.session_state[UPLOAD] = upload
    choose_workload(TABLE, **{UPLOAD: "own"})


def _forget() -> None:
    st.session_state[UPLOAD] = _sample()
    link.put(**{UPLOAD: None})
    if link.text("workload") == TABLE:
        link.put(workload=None, round=None)
