"""Other cars: seeded ones that follow and queue, and scripted ones that keep to a trace."""
