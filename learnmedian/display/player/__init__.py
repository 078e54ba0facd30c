"""The player: a script that animates Plotly figures in the browser, and the reels that it plays."""
