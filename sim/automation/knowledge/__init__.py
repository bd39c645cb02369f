"""What the automation knows: its own car, and what it is told of the road ahead."""
