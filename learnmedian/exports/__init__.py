"""Taking a run away: its tables, and the code that repeats it."""
