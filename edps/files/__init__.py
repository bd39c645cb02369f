"""The one way in for files that people save or type."""
