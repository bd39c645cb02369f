"""Real cars' logs: read, cleaned and made into sessions."""
