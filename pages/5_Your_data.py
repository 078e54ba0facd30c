"""The Your data page."""

from learnmedian.dashboard.page import show_page
from learnmedian.dashboard.views.data import page

show_page("Your data", page.show)
