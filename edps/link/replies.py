"""A plan from another process is not trusted until it has been checked against its request."""

import numpy as np

from edps.event import FIRM, MAX_PLAN_STEP_S, Event, distances_m
from edps.request import CorridorRequest, Reply, Request
from edps.units import Floats

SPEED_SLACK_MPS, TIME_SLACK_S, DISTANCE_SLACK_M, LIMIT_SLACK = 0.01, 0.01, 0.25, 1.02
MAX_CORRIDOR_S = 86_400.0


def fault_in(reply: Reply, request: Request) -> str | None:
    """What is wrong with a reply, if anything. Having no plan is a valid answer."""
    if not reply.time_s:
        return None
    time_s, speed = np.array(reply.time_s), np.array(reply.speed_mps)
    if len(time_s) != len(speed) or len(time_s) < 2:
        return "it needs a speed for each time, and two at least"
    if time_s[0] != 0 or np.diff(time_s).min() < 1e-6 or not 0 <= speed.min() <= speed.max() < 200:
        return "its times must rise from 0, and its speeds be those of a car going forwards"
    if isinstance(request, CorridorRequest):
        return (
            _corridor_fault(time_s, speed, request) if reply.choice == 0 else "its choice is not 0"
        )
    if not 0 <= reply.choice < len(request.events):
        return "it chose an event that was not given"
    return event_fault(time_s, speed, request.events[reply.choice])


def event_fault(time_s: Floats, speed: Floats, event: Event) -> str | None:
    step_s = np.diff(time_s)
    accel = np.diff(speed) / step_s
    between_s = np.concatenate([step_s[:1], (step_s[1:] + step_s[:-1]) / 2, step_s[-1:]])
    jerk = np.diff(accel, prepend=0, append=0) / between_s
    faults = {
        "its steps are too long": step_s.max() > MAX_PLAN_STEP_S + 1e-6,
        "it starts at another speed": abs(speed[0] - event.speed_mps) > SPEED_SLACK_MPS,
        "it misses the target speed": abs(speed[-1] - event.target_speed_mps) > SPEED_SLACK_MPS,
        "it takes another time": abs(time_s[-1] - event.time_s) > TIME_SLACK_S,
        "it covers another distance": abs(distances_m(time_s, speed)[-1] - event.distance_m)
        > DISTANCE_SLACK_M,
        "its speed rises": accel.max() > SPEED_SLACK_MPS,
        "it passes the deceleration limit": -accel.min() > event.max_decel_mps2 * LIMIT_SLACK,
        "it passes the jerk limit": abs(jerk).max() > event.max_jerk_mps3 * LIMIT_SLACK,
    }
    return next((fault for fault, found in faults.items() if found), None)


def _corridor_fault(time_s: Floats, speed: Floats, request: CorridorRequest) -> str | None:
    if abs(speed[0] - request.speed_mps) > SPEED_SLACK_MPS:
        return "it starts at another speed"
    if time_s[-1] > MAX_CORRIDOR_S or abs(distances_m(time_s, speed)[-1] - request.length_m) > 1:
        return "it covers another distance, or takes over a day"
    if (abs(np.diff(speed)) > FIRM.max_decel_mps2 * np.diff(time_s) + SPEED_SLACK_MPS).any():
        return "it passes the limit on changes of speed"
    return None
