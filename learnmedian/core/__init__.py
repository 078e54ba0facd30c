"""What every layer builds on: the problem and its options, rounds, metrics and compiling."""
