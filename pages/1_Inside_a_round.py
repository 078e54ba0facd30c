"""The Inside a round page."""

from learnmedian.dashboard.page import show_page
from learnmedian.dashboard.views import inside

show_page("Inside a round", inside.show)
