"""The street and all that stands by it."""
