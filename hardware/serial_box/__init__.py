"""Pedal boxes on a serial line."""
