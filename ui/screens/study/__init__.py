"""A study in the window: setting it up, its progress, and a participant's visit."""
