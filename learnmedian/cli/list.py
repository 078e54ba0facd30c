"""`learnmedian list`."""

import argparse

from learnmedian.learners.catalog import LEARNERS
from learnmedian.workloads.catalog import WORKLOADS


def main(arguments: argparse.Namespace) -> None:
    """Print the workloads and the learners."""
    print("Workloads")
    for name, recipe in WORKLOADS.items():
        defaults = "".join(f" {each.name}={each.default}" for each in recipe.parameters)
        print(f"  {name:<18} {recipe.summary} [k={recipe.default_k}{defaults}]")
    print("\nLearners")
    for name, entry in LEARNERS.items():
        print(f"  {name:<18} {entry.summary}.")
    print(f"  {'MODULE:NAME':<18} One of your own, such as mine.py:Mine.")
