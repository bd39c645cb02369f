"""Making routes: import, generate and check."""
