"""Cars drawn by a seed, which follow, queue, turn off and join."""
