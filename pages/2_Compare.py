"""The Compare page."""

from learnmedian.dashboard.page import show_page
from learnmedian.dashboard.views import compare

show_page("Compare", compare.show)
