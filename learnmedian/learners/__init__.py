"""Learners, which commit to centers before each round and learn from it afterwards."""
