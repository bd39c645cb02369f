"""The table of planners. It imports nothing heavy, as the command line reads it for `--help`."""

from typing import NamedTuple


class Planner(NamedTuple):
    label: str
    module: str | None  # here, with `solve(event, vehicle)`; None if it plans whole roads


PLANNERS = {
    "edps": Planner("EDPS", "edps"),
    "optimal": Planner("Optimal", "optimal"),
    "constant": Planner("Constant", "constant"),
    "corridor": Planner("Corridor", None),
}
EVENT_PLANNERS = tuple(name for name, planner in PLANNERS.items() if planner.module)
