"""The Study page."""

from learnmedian.dashboard.page import show_page
from learnmedian.dashboard.views.study import page

show_page("Study", page.show)
