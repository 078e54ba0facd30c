"""Editing a scenario in the Drift lab: gestures, undo history, drag handles and the sidebar."""
