"""Driving by the corridor planner, and its advice."""
