"""The table of planners. It imports nothing heavy, as the command line reads it for `--help`."""

from typing import NamedTuple


class Planner(NamedTuple):
    label: str
    module: str | None  # here, with `solve(event, vehicle)`; None if it plans whole roads
    slow: bool = False  # a request can outlast a frame


PLANNERS = {
    "edps": Planner("EDPS", "edps", slow=True),
    "edps-fast": Planner("EDPS fast", "fast"),
    "optimal": Planner("Optimal", "optimal", slow=True),
    "constant": Planner("Constant", "constant"),
    "corridor": Planner("Corridor", None, slow=True),
}
EVENT_PLANNERS = tuple(name for name, planner in PLANNERS.items() if planner.module)
