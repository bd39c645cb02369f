"""Commands for a vehicle's energy."""
