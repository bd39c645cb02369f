"""Check a number that a user typed as an option."""

from edps.errors import InputError


def require_range(what: str, value: float, low: float, high: float, unit: str = "") -> None:
    """NaN is in no range."""
    if not low <= value <= high:
        unit = f" {unit}" if unit else ""
        shown = f"{value:,.10g}" if isinstance(value, float) else value
        raise InputError(f"{what} is {shown}{unit}. Give {low:,.10g} to {high:,.10g}{unit}.")
