"""From a table of demand to a decision about where k centers go."""
