"""Scenarios: Gaussian clusters and the effects that make them drift, as a JSON format."""
