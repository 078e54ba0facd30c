"""Plotly figures, built from runs. Nothing here uses Streamlit."""
