"""Commands for the planners alone."""
