"""The screen that writes a study's file."""
