"""The Streamlit pages, their Plotly figures, and the player that steps them."""
