"""Today's sites and allowed sites, from small tables or by clicks on the map."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import streamlit as st

from learnmedian.core.notes import joined, note_of
from learnmedian.core.parameters import Parameter, Switch
from learnmedian.core.text import counted
from learnmedian.dashboard.messages import Message
from learnmedian.dashboard.state import link, widgets
from learnmedian.dashboard.state.site_list import SiteList
from learnmedian.dashboard.state.upload import Upload
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.data.loading import READ
from learnmedian.dashboard.views.data.wording import CONTROLS, for_page
from learnmedian.display.figures.plane import Plane
from learnmedian.evaluation.exports.files import coordinate_names
from learnmedian.planning.sites import ALLOWED, CURRENT, Sites, read_sites
from learnmedian.tables.inputs import TableInput
from learnmedian.tables.options import SITE_READING, ReadOptions
from learnmedian.workloads.workload import Workload

KEEP = Switch(
    "keep",
    False,
    "When this is on, today's sites stay open and count among the k centers. When it is off, "
    "they are used only for comparison.",
)
CLICK = Parameter(
    "click",
    "nothing",
    "Click the map to add a site of this kind. Click one again to remove it.",
    choices=("nothing", "current", "allowed"),
)
_TITLES = {"current": CURRENT, "allowed": ALLOWED}
_KINDS = {"nothing": "nothing", "current": "today's site", "allowed": "allowed site"}
_HELP = {
    "current": "Where your centers are now",
    "allowed": "The only places where a center may go",
}


class _News(NamedTuple):
    """What the last file or button did to the list `name`. It shows while the list is `encoded`.

    `ways_back` has the label of each button that it offers, and the list which that button sets.
    """

    name: str
    encoded: str | None
    text: str
    ways_back: dict[str, str | None]
    is_warning: bool = False


class SiteControls:
    """The controls for today's sites and the allowed sites, which are both stored in the URL.

    `sites` has each list under "current" or "allowed", and `problem` says why a list cannot be
    used, or is "". `keep` is whether today's sites must stay in the plan. `clicking` is the list
    that clicks on the map edit, or "" for neither.
    """

    def __init__(self, upload: Upload, workload: Workload) -> None:
        self._upload, self._workload, self.problem = upload, workload, ""
        self._lists = {
            name: SiteList(title, workload, upload.long_lists, link.text(name))
            for name, title in _TITLES.items()
        }
        self.sites: dict[str, Sites | None] = dict.fromkeys(_TITLES)
        for name, each in self._lists.items():
            try:
                self.sites[name] = each.read()
            except ValueError as error:
                self.problem = note_of(error)
        self.keep = link.get(KEEP) and self.sites["current"] is not None
        self.clicking = link.get(CLICK).replace("nothing", "")

    @property
    def key(self) -> tuple[object, ...]:
        """A cache key for all that a plan takes from these controls."""
        return (*map(link.text, _TITLES), self.keep)

    def click_control(self) -> None:
        """Show the switch for which kind of site a click on the map adds."""
        controls.control(
            CLICK, label="A click on the map adds", buttons=True, format_func=_KINDS.get
        )

    def on_click(self, plane: Plane, message: Message) -> dict[str, Any]:
        """Add a site where the map was clicked, or remove the site that is there.

        `message["place"]` has the click's map coordinates, and `message["pixel"]` the size of a
        pixel there. Returns the query parameters to change in the URL, or {} if clicks are set to
        add nothing.
        """
        if not self.clicking:
            return {}
        place, pixel = (np.array(message[name], float) for name in ("place", "pixel"))
        self._lists[self.clicking].click(plane, place, np.abs(pixel))
        return self._changed(self.clicking)

    def show(self) -> None:
        """Draw an uploader for each list of sites, with its count and a button to clear it."""
        columns = " and ".join(coordinate_names(self._workload)[:3])
        for name, column in zip(_TITLES, st.columns(2), strict=True):
            with column:
                label = f"{_TITLES[name]}. {_HELP[name]}: a table with {link.literal(columns)}."
                widgets.file_drop(label, partial(self._load, name))
                with st.container(horizontal=True, vertical_alignment="center"):
                    self._show_list(name)
        with st.container():
            self._show_news()
        if self._workload.metric.on_earth:
            with st.expander("If a list of sites is read wrongly", key="site reading"):
                st.caption("Fill in what applies, and then load the list again.")
                for option, column in zip(SITE_READING, st.columns(3), strict=True):
                    column.text_input(
                        CONTROLS[f"sites_{option}"],
                        key=f"sites {option}",
                        placeholder="such as EPSG:27700" if option == "crs" else "a column's name",
                    )

    def _show_list(self, name: str) -> None:
        if sites := self.sites[name]:
            st.markdown(counted(len(sites.points), "site"), width="content")
        if sites and name == "current":
            bound = widgets.bound("keep", self.keep, _keep)
            st.toggle("Keep them", self.keep, help=KEEP.help, **bound)
        if link.text(name):
            st.button(f"Clear {_TITLES[name].lower()}", on_click=partial(_clear, name))

    def _show_news(self) -> None:
        news: _News | None = st.session_state.get("site news")
        if not news or not news.text or link.text(news.name) != news.encoded:
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            (st.warning if news.is_warning else st.caption)(for_page(news.text))
            for label, encoded in news.ways_back.items():
                st.button(label, on_click=partial(_set, news.name, encoded))

    def _load(self, name: str, files: list[tuple[str, bytes]]) -> None:
        own = self._lists[name]
        before = own.encoded = link.text(name)
        try:
            typed: dict[str, Any] = {
                n: st.session_state.get(f"sites {n}", "").strip() or None for n in SITE_READING
            }
            reading = ReadOptions()._replace(**typed)
            sites = read_sites(TableInput(*files[0]), self._workload, _TITLES[name], reading)
        except ValueError as error:
            text = f"{files[0][0]} was not used. " + note_of(error)
            st.session_state["site news"] = _News(name, before, text, {}, is_warning=True)
            return
        alone = replace(own, encoded=None)
        alone.add(sites)
        said = list(sites.remarks)
        ways_back: dict[str, str | None] = {"Undo": before} if before else {}
        if others := own.add(sites):
            said.append(f"The sites in {files[0][0]} were added to the {others:,} that were there.")
            ways_back["Use only the file's sites"] = alone.encoded
        elif before:
            said.append(f"The sites in {files[0][0]} replaced those that were there.")
        news = _News(name, own.encoded, joined(said), ways_back, bool(sites.remarks))
        st.session_state["site news"] = news
        link.put(**self._changed(name))

    def _changed(self, name: str) -> dict[str, Any]:
        """The query parameters to change in the URL after the list `name` was edited.

        They include the choices on how to read the table, whose hash of the columns says which
        table the sites are for.
        """
        self._upload.encoded = self._upload.encode()
        return {name: self._lists[name].encoded, READ: self._upload.encoded, "show": None}


def _set(name: str, encoded: str | None) -> None:
    st.session_state.pop("site news", None)
    link.put(**{name: encoded}, show=None)


def _clear(name: str) -> None:
    if before := link.text(name):
        _set(name, None)
        text = f"{_TITLES[name]} were cleared."
        st.session_state["site news"] = _News(name, None, text, {"Undo": before})


def _keep(is_on: bool) -> None:
    link.put(keep="on" if is_on else None, show=None)
