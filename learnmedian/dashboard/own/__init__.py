"""A visitor's own table and sites: how they arrive, and how the link keeps their choices."""
