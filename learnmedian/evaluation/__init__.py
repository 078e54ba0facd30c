"""Running learners over a workload, and scoring them against the optima."""
