"""Running learners on workloads, and scoring and exporting the results."""
