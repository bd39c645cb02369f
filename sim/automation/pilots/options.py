"""From a demand to braking events that are legal and possible, nearest the paper's answer first."""

import math
from dataclasses import dataclass

import numpy as np

from edps.event import FIRM, MAX_PLAN_S, TIERS, Event, NoPlanError
from edps.planners.constant import even_pulse
from edps.profile import Profile
from edps.road import STOP_SHORT_M, Signal
from sim.automation.forecast import Motion, View
from sim.automation.guard import MAX_DECEL_MPS2, Margins, escape
from sim.automation.pilots.demands import COMMITTED_S, EARLY_S, EASY_MPS2, Demand
from sim.automation.pilots.reference import Reference

# phi, the mean speed's place between target and start speed: 0.5 is even, less is early braking.
BALANCED, LOPSIDED = (0.4, 0.45, 0.5, 0.55, 0.6), (0.35, 0.65, 0.3, 0.7, 0.25)
OPTIONS_PER_TIER = 5
SLOWEST_ROLL_MPS = 1.5  # any slower, and the car stops instead
ZONE_SLACK_MPS, ZONE_SHORT_M = 0.05, 1.0  # room for tracking error
AFTERWARDS = Margins(EASY_MPS2, EARLY_S, STOP_SHORT_M, 0.0)


@dataclass(frozen=True)
class Option:
    event: Event
    tier: str
    even: Reference  # the even-braking profile for it, which stands in if the planner's will not do


def options_for(
    demand: Demand, target_mps: float, start: Motion, view: View, grade: Profile
) -> tuple[list[Option], tuple[Signal, float] | None]:
    """The options; and another signal that ruled some out, with when it would have been met."""
    shapes = (
        _signal_shapes(demand, target_mps, start) if demand.signal else _zone_shapes(demand, start)
    )
    shapes = [shape for shape in shapes if shape[1] > 0 and 0 < shape[2] <= MAX_PLAN_S]
    found: list[Option] = []
    blocker = None
    for name, decel, jerk in TIERS:
        before = len(found)
        for speed, length_m, time_s in shapes:
            stretch = grade.between(start.distance_m, start.distance_m + length_m)
            limits = min(decel, MAX_DECEL_MPS2), jerk
            event = Event(start.speed_mps, speed, length_m, time_s, *limits, stretch)
            try:
                times = event.times_s()
                lost = even_pulse(event).speed_lost_mps(times)
            except NoPlanError:
                continue
            even = Reference(start, times, np.maximum(start.speed_mps - lost, speed))
            legal, conflict = check(even, view, demand.position_m)
            blocker = blocker or conflict
            if legal:
                found.append(Option(event, name, even))
            if len(found) - before == OPTIONS_PER_TIER:
                break
    return found, blocker


def direct_braking(demand: Demand, start: Motion) -> Reference | None:
    """One deceleration with no ramps, for the last few metres, where no jerk limit can be kept."""
    if demand.decel_mps2 > FIRM.max_decel_mps2:
        return None
    time_s = (start.speed_mps - demand.speed_mps) / demand.decel_mps2
    if demand.signal:
        time_s = min(time_s, demand.opening_s - start.time_s)
    end_mps = max(start.speed_mps - demand.decel_mps2 * time_s, 0.0)
    return Reference(start, [0, time_s], [start.speed_mps, end_mps if end_mps > 1e-6 else 0.0])


def check(
    reference: Reference, view: View, target_m: float
) -> tuple[bool, tuple[Signal, float] | None]:
    """Whether a profile suits every other event in view; if not, any signal that is to blame."""
    end = reference.end
    for zone in view.zones[1:]:
        on_the_way = zone.start_m < end.distance_m
        if on_the_way and reference.passing(zone.start_m).speed_mps > zone.speed_mps:
            return False, None
    for signal in view.signals:
        if signal.position_m <= end.distance_m and signal.position_m != target_m:
            time_s = reference.passing(signal.position_m).time_s
            if not signal.may_cross(time_s, COMMITTED_S, COMMITTED_S + 0.1):
                return False, (signal, time_s)
    rest = view.beyond(end.distance_m)
    rest = View([signal for signal in rest.signals if signal.position_m != target_m], rest.zones)
    if end.speed_mps == 0 or escape(end, rest, AFTERWARDS, (0.0,)) is not None:
        return True, None
    for signal in rest.signals:
        time_s = reference.passing(signal.position_m).time_s
        if not signal.may_cross(time_s, EARLY_S, EARLY_S):
            return False, (signal, time_s)
    return False, None


def _zone_shapes(demand: Demand, start: Motion) -> list[tuple[float, float, float]]:
    """(target speed, distance, time) of each way to reach a zone."""
    target = demand.speed_mps - min(ZONE_SLACK_MPS, demand.speed_mps / 2)
    length_m = demand.position_m - ZONE_SHORT_M - start.distance_m
    shares = sorted((*BALANCED, *LOPSIDED), key=lambda phi: abs(phi - 0.5))
    drop = start.speed_mps - target
    return [(target, length_m, length_m / (target + phi * drop)) for phi in shares]


def _signal_shapes(
    demand: Demand, target_mps: float, start: Motion
) -> list[tuple[float, float, float]]:
    """Roll over the line as the signal opens, or stop before it."""
    speed = start.speed_mps
    left_m, left_s = demand.position_m - start.distance_m, demand.opening_s - start.time_s
    stop_m, mean = max(left_m - STOP_SHORT_M, left_m / 2), left_m / left_s
    shapes: list[tuple[float, float, float]] = []
    for shares in (BALANCED, LOPSIDED):
        rolls = [(mean - phi * speed) / (1 - phi) for phi in shares]
        stops_s = [stop_m / (phi * speed) for phi in shares]
        if shares is BALANCED:  # the table's own answer, where it lies among these
            rolls += [target_mps] * (rolls[-1] < target_mps < rolls[0])
            stops_s += [left_s] * (stops_s[-1] < left_s < stops_s[0])
        found = [(roll, left_m, left_s) for roll in rolls if SLOWEST_ROLL_MPS <= roll < speed]
        found += [(0.0, stop_m, time_s) for time_s in stops_s]
        shapes += found
    # Arriving after the signal opens wastes time, so that comes last.
    return sorted(
        shapes,
        key=lambda shape: (
            max(shape[2] - left_s - 1, 0),
            not _is_balanced(shape, speed),
            abs(shape[0] - target_mps),
            abs(shape[2] - left_s),
        ),
    )


def _is_balanced(shape: tuple[float, float, float], speed: float) -> bool:
    target, length_m, time_s = shape
    phi = (length_m / time_s - target) / (speed - target)
    return math.isclose(phi, 0.5, abs_tol=BALANCED[-1] - 0.5 + 1e-6)
