"""The lessons: their words in `catalog`, and functions from their choices to their figures."""
