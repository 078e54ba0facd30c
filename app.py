"""The Explore page, and the way into the dashboard: `streamlit run app.py`."""

from learnmedian.dashboard.page import show_page
from learnmedian.dashboard.views import explore

show_page("Explore", explore.show)
