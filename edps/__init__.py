"""Vehicle model and deceleration planners."""

__version__ = "1.0.0"
