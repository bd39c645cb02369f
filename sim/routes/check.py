"""Summarise a route, and find where it will trouble a driver or a vehicle."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from edps.profile import slope_rad
from edps.road import Signal
from edps.units import GRAVITY_MPS2, KPH, Floats
from edps.vehicle.model import Vehicle
from sim.car import FULL_LOCK_RAD, GRIP_MPS2, UNDERSTEER_SPEED_MPS, WHEELBASE_M
from sim.road.geometry import centre_line, curvatures
from sim.road.route import Route
from sim.road.signals import RouteSignal

# The medians for drivers caught by a yellow in Gates et al. 2007, Transp. Res. Record 2030.
REACTION_S, STOPPING_MPS2 = 1.0, 3.0
CHANGE_OF_SPEED_MPS2 = 2.0
STEP_M = 5.0

Kind = Literal["climb", "descent", "bend", "dilemma"]


@dataclass(frozen=True)
class Concern:
    kind: Kind
    start_m: float
    end_m: float
    message: str


def summarise(route: Route) -> dict[str, Any]:
    rises_m = np.diff(
        centre_line(route, route.length_m / math.ceil(route.length_m / STEP_M)).elevation_m
    )
    percent = route.grade.along(_places(route))
    gaps_m = np.diff([signal.position_m for signal in route.signals])
    cycles_s = [signal.cycle_s for signal in route.signals]
    return {
        "name": route.name,
        "length_m": route.length_m,
        "speed_limit_kph": round(route.speed_limit_mps / KPH, 6),
        "limits": len(route.limits),
        "climb_m": round(float(rises_m.clip(0).sum()), 1),
        "descent_m": round(float((-rises_m).clip(0).sum()), 1),
        "min_grade_percent": round(float(percent.min()), 2),
        "max_grade_percent": round(float(percent.max()), 2),
        "signals": len(route.signals),
        "min_signal_gap_m": round(float(gaps_m.min()), 2) if len(gaps_m) else None,
        "min_cycle_s": min(cycles_s, default=None),
        "max_cycle_s": max(cycles_s, default=None),
        "turns": len(route.turns),
        "min_turn_kph": min((round(t.speed_mps / KPH, 6) for t in route.turns), default=None),
    }


def find_concerns(route: Route, vehicle: Vehicle) -> list[Concern]:
    """Those that can end a drive come first."""
    places_m = _places(route)
    limits_mps = _limits_mps(route, places_m)
    found = _slopes(route, vehicle, places_m) + _bends(route, places_m, limits_mps)
    lines_m = [signal.position_m for signal in route.signals]
    speeds_mps = np.interp(lines_m, places_m, _driven_mps(places_m, limits_mps)).tolist()
    dilemmas = (_dilemma(route, *each) for each in zip(route.signals, speeds_mps, strict=True))
    return found + [concern for concern in dilemmas if concern]


def _places(route: Route) -> Floats:
    """Even steps, and every point at which something peaks or changes."""
    marked = [*route.grade.distance_m, *route.curvature.distance_m, route.length_m]
    marked += [zone.start_m for zone in route.zones]
    even = np.arange(0, route.length_m, STEP_M)
    return np.union1d(even, np.minimum(marked, route.length_m))


def _limits_mps(route: Route, places_m: Floats) -> Floats:
    starts_m, speeds_mps = np.array([(zone.start_m, zone.speed_mps) for zone in route.zones]).T
    limits: Floats = speeds_mps[starts_m.searchsorted(places_m, side="right") - 1]
    return limits


def _driven_mps(places_m: Floats, limits_mps: Floats) -> Floats:
    """The speed of a car that starts from rest, meets only greens and keeps to every limit."""
    squared, gain = np.append(0, limits_mps[1:] ** 2), 2 * CHANGE_OF_SPEED_MPS2 * places_m
    speeding_up = np.minimum.accumulate(squared - gain) + gain
    slowing_down = np.minimum.accumulate((squared + gain)[::-1])[::-1] - gain
    speeds: Floats = np.sqrt(np.minimum(speeding_up, slowing_down).clip(0))
    return speeds


def _stretches(places_m: Floats, excess: Floats) -> list[tuple[float, float, int]]:
    """Where `excess` is positive: each start, end, and the index of its worst point."""
    cuts = np.flatnonzero(np.diff(excess > 0, prepend=False, append=False)).tolist()
    return [
        (float(places_m[a]), float(places_m[b - 1]), a + int(excess[a:b].argmax()))
        for a, b in zip(cuts[::2], cuts[1::2], strict=True)
    ]


def _slopes(route: Route, vehicle: Vehicle, places_m: Floats) -> list[Concern]:
    percent = route.grade.along(places_m)
    load_n = vehicle.loads_n(np.zeros_like(places_m), slope_rad(route.grade, places_m))
    found = []
    for start_m, end_m, worst in _stretches(places_m, load_n - vehicle.drive_force_n):
        message = (
            f"{vehicle.name} cannot climb {percent[worst]:.1f} % from rest: it takes "
            f"{load_n[worst]:,.0f} N and the drive gives {vehicle.drive_force_n:,.0f} N."
        )
        found.append(Concern("climb", start_m, end_m, message))
    for start_m, end_m, worst in _stretches(places_m, -load_n - vehicle.full_brake_n):
        message = f"The brakes of {vehicle.name} cannot hold it on {percent[worst]:.1f} %."
        found.append(Concern("descent", start_m, end_m, message))
    return found


def _bends(route: Route, places_m: Floats, limits_mps: Floats) -> list[Concern]:
    per_m = abs(curvatures(route, places_m))
    by_lock = math.tan(FULL_LOCK_RAD) / WHEELBASE_M / (1 + (limits_mps / UNDERSTEER_SPEED_MPS) ** 2)
    excess = per_m - np.minimum(by_lock, GRIP_MPS2 / limits_mps**2)
    found = []
    for start_m, end_m, worst in _stretches(places_m, excess):
        message = (
            f"A driver cannot steer round a radius of {1 / per_m[worst]:.0f} m at the "
            f"{limits_mps[worst] / KPH:.0f} km/h allowed there."
        )
        found.append(Concern("bend", start_m, end_m, message))
    return found


def _dilemma(route: Route, signal: RouteSignal, speed_mps: float) -> Concern | None:
    """Where a driver who sees the green end can neither stop nor reach the line before red."""
    reds_s = (signal.red_s,) if isinstance(signal, Signal) else signal.reds_s
    if not any(reds_s) or speed_mps == 0:
        return None
    level_m = speed_mps * (REACTION_S + speed_mps / (2 * STOPPING_MPS2))
    approach = np.linspace(max(signal.position_m - level_m, 0), signal.position_m, 9)
    by_slope = GRAVITY_MPS2 * float(np.sin(slope_rad(route.grade, approach)).mean())
    needed_s = REACTION_S + speed_mps / (2 * max(STOPPING_MPS2 + by_slope, 0.5))
    near_m, far_m = speed_mps * signal.yellow_s, min(speed_mps * needed_s, signal.position_m)
    if far_m - near_m < 1:
        return None
    message = (
        f"Dilemma zone before the signal at {signal.position_m:,.0f} m: at "
        f"{speed_mps / KPH:.0f} km/h the yellow needs {math.ceil(needed_s * 10) / 10:g} s "
        f"and has {signal.yellow_s:g} s."
    )
    return Concern("dilemma", signal.position_m - far_m, signal.position_m - near_m, message)
