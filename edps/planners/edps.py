"""The paper's planner. `edps.paper.programme` holds the method."""

from edps.event import Event, NoPlanError, Solution
from edps.paper.programme import Programme
from edps.planners.constant import even_pulse
from edps.vehicle.model import Vehicle


def solve(event: Event, vehicle: Vehicle) -> Solution:
    even_pulse(event)  # refuses at once, with the reason, an event that no shape could meet
    if not (policy := Programme(event, vehicle).solve()):
        raise NoPlanError("No choice of deceleration times meets it within the limits.")
    return Solution(policy.speed_mps, policy.rules.relaxed)
