"""Opening a page without a browser, and reading what it would show."""

import json
import re
import struct
from pathlib import Path

from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from learnmedian.dashboard.page import PAGES

# Each AppTest would otherwise search all installed packages for components, for a quarter second.
_COMPONENTS = BidiComponentManager()


def visit(page="Explore", **link):
    app = AppTest.from_file(str(Path(__file__).parents[2] / "app.py"), default_timeout=120)
    app._bidi_component_manager = _COMPONENTS
    app.switch_page(PAGES[page])
    app.query_params.update({name: str(value) for name, value in link.items()})
    return checked(app.run())


def checked(app):
    assert not app.exception and not any("internal error" in each.value for each in app.error)
    return app


def components(app, name):
    return [each for each in app.get("bidi_component") if each.proto.component_name == name]


def players(app):
    return components(app, "learnmedian_player")


def extras_of(packed):
    return json.loads(packed[-4 - struct.unpack("<I", packed[-4:])[0] : -4])


def news_of(app):
    """What the Drift lab sends ahead of its reel."""
    return extras_of(components(app, "learnmedian_channel")[0].proto.bytes)


def shows_picture(app):
    return bool(players(app)) and not app.error and not app.warning


def reel_of(app, player=0):
    """The JSON part of one of the page's players."""
    packed = players(app)[player].proto.bytes
    return json.loads(packed[4 : 4 + struct.unpack("<I", packed[:4])[0]])


def tool_of(app):
    """What the page's first player is given to drag or point at."""
    return extras_of(players(app)[0].proto.bytes)["tool"]


def traces_of(app, name, player=0):
    """The traces of a panel."""
    panels = [panel for column in reel_of(app, player)["columns"] for panel in column["panels"]]
    return json.loads(next(each["figure"] for each in panels if each["name"] == name))["data"]


def words_of(app, t=1):
    """The page's text, with its players at round t."""
    words = []
    for player in range(len(players(app))):
        reel = reel_of(app, player)
        titles = {p["name"]: p["title"] for column in reel["columns"] for p in column["panels"]}
        words += titles.values()
        if frames := reel["frames"]:
            words += [frames["counters"][t - 1], *frames["captions"][t - 1 : t]]
            words += [
                f"{titles.get(each['panel'], '')} {each['values'][t - 1]} {each['label']}"
                for each in frames["scores"]
            ]
    for kind in (app.main.subheader, app.main.markdown, app.main.caption, app.main.latex):
        words += [re.sub(r"</?span[^>]*>|\\(?=[:%.,])", "", each.value) for each in kind]
    return "\n".join([*words, *(table.value.to_string() for table in app.table)])
