"""Plotly figures, the player that animates them, and HTML reports. None of it uses Streamlit."""
