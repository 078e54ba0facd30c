"""Streams of rounds: the `Workload` type and the built-in ones."""
