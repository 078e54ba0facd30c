"""A user's own learners, which only the server's command line can name."""

import argparse
import sys

import streamlit as st

from learnmedian.plugins import Plugin, load_learners


@st.cache_resource(show_spinner="Loading your learners…")
def guests() -> dict[str, Plugin]:
    """Those of `streamlit run app.py -- --learner mine.py:Mine`, by name."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--learner", action="append", default=[])
    return load_learners(parser.parse_known_args(sys.argv[1:])[0].learner)
