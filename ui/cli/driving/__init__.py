"""Commands that drive, or show a drive."""
