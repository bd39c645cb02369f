"""The operator's side of a lab: a window of their own, and markers for other instruments."""
