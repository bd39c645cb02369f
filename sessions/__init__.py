"""Recorded drives: writing, reading, measuring and comparing them."""
