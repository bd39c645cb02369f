"""The one place where limits are enforced, whatever a planner or a held accelerator asks."""
