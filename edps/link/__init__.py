"""The planner on a second computer: protocol, server and client."""
