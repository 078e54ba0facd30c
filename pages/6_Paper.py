"""The Paper page."""

from learnmedian.dashboard.page import show_page
from learnmedian.dashboard.views import paper

show_page("Paper", paper.show)
