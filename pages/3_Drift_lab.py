"""The Drift lab page."""

from learnmedian.dashboard.page import show_page
from learnmedian.dashboard.views import lab

show_page("Drift lab", lab.show)
