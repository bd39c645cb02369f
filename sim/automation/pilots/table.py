"""The paper's decision table on the road: its answer, and whether that could be taken."""

from typing import Any, NamedTuple

from edps.paper.decision import Transition, decide
from edps.paper.envelope import Envelope
from sim.automation.knowledge.forecast import Motion
from sim.automation.pilots.demands import EARLY_S, Demand

# Why the table's target speed was not taken.
CROSSES_ON_RED = "crosses_on_red"
BEYOND_LIMITS = "beyond_limits"  # of deceleration and jerk, in the firm tier too
CONFLICTS = "conflicts"  # with another signal or a turn in view
NO_PLAN = "no_plan"  # the planner found none for it, and met another event


class Row(NamedTuple):
    """The table's target speed, and the condition that the signal is counted under."""

    condition: int
    target_mps: float

    def logged(self, refusal: str | None) -> dict[str, Any]:
        return {
            "condition": self.condition,
            "table_speed_mps": round(self.target_mps, 3),
            "table_followed": refusal is None,
            **({"table_refused": refusal} if refusal else {}),
        }


def table_row(demand: Demand, start: Motion, envelope: Envelope) -> Row | None:
    """Where the table sees no need to brake but there is one, the condition is corrected."""
    if not (signal := demand.signal):
        return None
    left_m = signal.position_m - start.distance_m
    row = decide(signal, start.time_s, left_m, start.speed_mps, envelope)
    condition = row.condition
    if condition is Transition.GREEN_TO_GREEN:
        if signal.phase(start.time_s) == "green":
            condition = Transition.GREEN_TO_RED
        elif demand.opening_s - start.time_s < signal.red_s + signal.yellow_s + EARLY_S:
            condition = Transition.RED_TO_GREEN  # it only misses the margin
        else:
            condition = Transition.RED_TO_RED
    return Row(int(condition), row.target_speed_mps)
