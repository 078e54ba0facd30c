"""Exporting a run: its tables, and the code that repeats it."""
