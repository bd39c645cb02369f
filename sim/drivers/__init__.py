"""Modelled drivers."""
