"""The corridor planner: least net energy plus a price on time, over all the road in view."""
