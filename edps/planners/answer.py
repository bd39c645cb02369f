"""Hand a request to its planner."""

from edps.planners.events import plan
from edps.request import CorridorRequest, Reply, Request
from edps.vehicle.model import Vehicle


def answer(request: Request, vehicle: Vehicle) -> Reply:
    vehicle = vehicle.at_soc(request.soc)
    if isinstance(request, CorridorRequest):
        from edps.planners.corridor.search import plan_corridor

        return plan_corridor(request, vehicle)
    reason = "No event was given."
    for choice, event in enumerate(request.events):
        found = plan(event, vehicle, request.planner)
        if found.feasible:
            points = tuple(found.time_s.tolist()), tuple(found.speed_mps.tolist())
            return Reply(*points, choice, relaxed=found.relaxed)
        reason = found.reason
    return Reply(reason=reason)
