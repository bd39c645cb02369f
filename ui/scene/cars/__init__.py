"""Other cars, and the ghost of a second session."""
