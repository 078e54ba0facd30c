"""One module for each page, which lays out controls and figures."""
