"""A study: its file, the order of its conditions, and each participant's progress."""
