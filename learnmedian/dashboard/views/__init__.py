"""The pages, and the controls, notes and downloads that they share."""
