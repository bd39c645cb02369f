"""What a car asks of a planner while driving, wherever that planner runs."""

from dataclasses import dataclass

from edps.event import Event
from edps.profile import Profile
from edps.road import Signal, Zone


@dataclass(frozen=True)
class BrakingRequest:
    """Plan the first of these events that can be met."""

    planner: str
    events: tuple[Event, ...]


@dataclass(frozen=True)
class CorridorRequest:
    """Plan the road ahead. Places count from the car, and times from the start of the plan."""

    speed_mps: float
    accel_mps2: float
    length_m: float
    signals: tuple[Signal, ...]
    zones: tuple[Zone, ...]  # in order, without gaps, from 0 to `length_m`
    grade: Profile
    time_price_w: float
    route_ends: bool = False  # at `length_m`


Request = BrakingRequest | CorridorRequest


@dataclass(frozen=True)
class Reply:
    """Speed over time, linear between points; or no points, and the reason."""

    time_s: tuple[float, ...] = ()
    speed_mps: tuple[float, ...] = ()
    choice: int = 0  # which of a braking request's events it meets
    reason: str = ""
