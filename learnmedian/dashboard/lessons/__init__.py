"""The lessons: their words in `catalog`, and their live figures in the other modules."""
