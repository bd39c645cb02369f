"""Shares the car between driver and planner."""
