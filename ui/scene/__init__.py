"""What the driver sees: the road and the instruments."""
