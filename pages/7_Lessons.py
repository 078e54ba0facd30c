"""The Lessons page."""

from learnmedian.dashboard.page import show_page
from learnmedian.dashboard.views import lessons

show_page("Lessons", lessons.show)
