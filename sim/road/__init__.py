"""The road that is driven: its layout, its signals and its course."""
