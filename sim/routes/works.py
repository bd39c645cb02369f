"""Put road works on a route, where a take-over can be a fair trial."""

import math
from bisect import bisect_left, insort
from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass, replace
from random import Random

from edps.errors import InputError
from edps.files.ranges import require_range
from sim.road.route import Route, Takeover
from sim.road.schema import LEAD_S, MAX_LEAD_S, MAX_TAKEOVERS
from sim.route_file import route_from_table
from sim.routes.timing import stream

# All assumed.
WORKS_M = 80.0
ROAD_PER_WORKS_M = 600.0  # room to take over, pass the works and hand back
CLEAR_AFTER_M = 30.0
START_MPS2 = 2.0
ELSEWHERE_M = 150.0  # this far from where works stood before, they are a surprise again
STEP_M, RUN_UP_STEP_M = 10, 50


@dataclass(frozen=True)
class Works:
    count: int = 0
    silent: int = 0  # of those
    lead_s: float = LEAD_S

    def __post_init__(self) -> None:
        silent = f"Of {self.count} take-overs, the number that are silent"
        require_range(silent, self.silent, 0, max(self.count, 0))
        require_range("The request's lead", self.lead_s, 0, MAX_LEAD_S, "s")

    def on(self, route: Route, seed: int) -> Route:
        """They replace any that the route has, unless there are none."""
        how_many = f"On {route.length_m:,.0f} m, the number of take-overs"
        require_range(how_many, self.count, 0, room_for_works(route))
        if not self.count:
            return route
        draws = stream("silent", seed)
        # The first is the last to be silent: a failure tests trust, which takes a while to form.
        quiet = [*sorted(range(1, self.count), key=lambda _: draws.random()), 0][: self.silent]
        works = [Takeover(0, WORKS_M, self.lead_s, n in quiet) for n in range(self.count)]
        return _with_works(route, _placed(route, works, stream("works", seed)))


def room_for_works(route: Route) -> int:
    return min(MAX_TAKEOVERS, int(route.length_m / ROAD_PER_WORKS_M))


def move_works(route: Route, met_before: int) -> Route:
    """The same works in another order, away from where they stood in each earlier meeting.

    Where they stand in `route` plays no part, so a route that has been moved gives the same.
    """
    if not route.takeovers:
        return route
    if route.length_m / len(route.takeovers) / 2 < max(map(_needed_m, route.takeovers)) + STEP_M:
        raise InputError(
            f"The road works of {route.name} are too long or too many to be moved. Use fewer, "
            "or leave them in the same places (move_works = false)."
        )
    used_m: list[float] = []
    for meeting in range(met_before + 1):
        draws = stream("moved works", meeting)
        works = sorted((replace(each, position_m=0) for each in route.takeovers), key=astuple)
        chance = {index: draws.random() for index in range(len(works))}
        order = sorted(chance, key=chance.__getitem__)
        order.insert(0, order.pop(min(chance, key=lambda n: works[order[n]].silent)))
        works = _placed(route, [works[index] for index in order], draws, used_m)
        for each in works:
            insort(used_m, each.position_m)
    return _with_works(route, works)


def _placed(
    route: Route, works: Sequence[Takeover], draws: Random, used_m: Sequence[float] = ()
) -> list[Takeover]:
    """One in the later half of each equal share of the road, clear of signals and turns."""
    slow = [(signal.position_m, signal.position_m) for signal in route.signals]
    slow += [(turn.position_m, turn.end_m) for turn in route.turns]
    starts_m = [*sorted(start_m for start_m, _ in slow), route.length_m]
    ends_m = [0.0, *sorted(end_m for _, end_m in slow)]

    def merit(one: Takeover) -> tuple[bool, float, float, float]:
        at_m = one.position_m
        passed, speed_mps = bisect_left(ends_m, at_m), route.posted_limit_mps(at_m)
        is_clear = bisect_left(starts_m, at_m + _needed_m(one) + 1e-6) < passed
        # With this much road since it last slowed, a car is back at speed before the request.
        run_up_m = speed_mps**2 / (2 * START_MPS2) + speed_mps * one.lead_s
        run_up_m = RUN_UP_STEP_M * math.ceil(run_up_m / RUN_UP_STEP_M)
        near = bisect_left(used_m, at_m)
        apart_m = min([ELSEWHERE_M, *(abs(at_m - m) for m in used_m[max(near - 1, 0) : near + 1])])
        return is_clear, min((at_m - ends_m[passed - 1]) / run_up_m, 1), apart_m, draws.random()

    placed, share_m = [], route.length_m / len(works)
    for number, one in enumerate(works, 1):
        first_m, last_m = share_m * number - share_m / 2, share_m * number - _needed_m(one)
        places_m = range(max(int(first_m), 1), int(last_m), STEP_M)
        placed.append(max((replace(one, position_m=float(m)) for m in places_m), key=merit))
    return placed


def _needed_m(works: Takeover) -> float:
    return works.length_m + CLEAR_AFTER_M


def _with_works(route: Route, works: Sequence[Takeover]) -> Route:
    return route_from_table(route.table | {"takeovers": [*map(asdict, works)]}, route.name)
