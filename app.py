"""The Explore page, and the way into the dashboard: `streamlit run app.py`."""

from learnmedian.dashboard.component import start_loading

start_loading()  # so that the browser reads Plotly while Python imports the rest

from learnmedian.dashboard.page import show_page  # noqa: E402
from learnmedian.dashboard.views import explore  # noqa: E402

show_page("Explore", explore.show)
