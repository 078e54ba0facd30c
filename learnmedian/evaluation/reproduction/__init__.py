"""The paper's experiments, and running them again."""
