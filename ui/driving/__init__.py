"""A drive against the clock, live or played back."""
