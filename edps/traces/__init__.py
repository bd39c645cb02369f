"""Speed against time: cleaned of a logger's faults, scored for energy, and fitted to."""
