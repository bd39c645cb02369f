"""Pilots turn the road ahead into requests for a planner, and its replies into accelerations."""
