"""Wheels, pedals and keyboards, turned into `Controls`."""
