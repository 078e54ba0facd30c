"""Whether, when and how much a stream changed. docs/changes.md has the method."""
