"""Compiling behind the pages. The first page compiles what it needs, and a thread does the rest."""

import gc
import threading

import streamlit as st
from threadpoolctl import threadpool_limits

from learnmedian.warmup import expected_wait, is_compiled, warm_up

_finished = threading.Event()


def notice() -> str:
    """Why a page may be slow, if it may."""
    if _finished.is_set() or is_compiled():
        return ""
    return f"Compiling the inner loops. {expected_wait()}"


@st.cache_resource(show_spinner=False)
def start() -> None:
    """Start the thread, once for the server."""
    threading.Thread(target=_finish, daemon=True).start()


def _finish() -> None:
    warm_up()
    threadpool_limits(1, "blas")  # its idle threads would spin on the core that a second run needs
    gc.freeze()  # Streamlit collects after every run, and need not search the libraries each time
    _finished.set()
