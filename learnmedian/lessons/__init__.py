"""The lessons: their text in `catalog`, and functions from their choices to their figures."""
