"""Lets the browser cache Plotly's script. This folder is on the path of the tests' usual server.

Streamlit serves a component's files with no lifetime, so each of the tests' hundreds of page loads
would fetch and compile 5 MB again. That is a quarter of the work of a load.
"""

from starlette.datastructures import MutableHeaders

_set = MutableHeaders.__setitem__
MutableHeaders.__setitem__ = lambda headers, name, value: _set(
    headers, name, "max-age=3600" if (name, value) == ("Cache-Control", "public") else value
)
