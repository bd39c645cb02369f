"""The window, and what screens are made of."""
