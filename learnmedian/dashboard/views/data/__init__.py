"""The Your data page: loading a table, correcting how it is read, and the plan for it."""
