"""From points on the Earth to a road: its line, bends and slopes."""
