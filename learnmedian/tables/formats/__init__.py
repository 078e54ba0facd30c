"""A small reader for each format. Each turns bytes into sheets, and guesses no column's role."""
