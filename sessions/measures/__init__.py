"""Measures for each signal and turn, and the tidy tables across sessions."""
