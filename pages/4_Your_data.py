"""The Your data page."""

from learnmedian.dashboard.page import show_page
from learnmedian.dashboard.views import data

show_page("Your data", data.show)
