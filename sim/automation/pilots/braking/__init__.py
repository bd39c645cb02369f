"""The paper's way of driving: cruise, and hand each braking event to a planner."""
