"""The one place where limits are enforced, whatever a planner or a held accelerator asks.

The guard lets an acceleration through if the car would still have an escape afterwards: a way,
within the braking limit, to slow for each zone and to stop at each signal or pass it in time.
Otherwise it takes the escape that the car has now. So a car that has one never loses it.
"""

import math
from typing import NamedTuple

from edps.event import FIRM
from edps.road import CROSSING_MARGIN_S
from edps.units import GRAVITY_MPS2
from sim.automation.forecast import Motion, View, arrivals, look_ahead, needed_decel
from sim.car import Car
from sim.road.route import Route
from sim.sample import STEP_S

MAX_DECEL_MPS2 = FIRM.max_decel_mps2 - 0.02  # so that rounding in the log cannot pass the limit
HOLD_MPS2 = -1.5  # the command that keeps a stopped car still
LIMITER_GAIN_PER_S, LIMITER_DECEL_MPS2 = 4.0, 2.0
RUNAWAY_MPS = 0.05  # traction fades out at the top speed, so only a slope takes a car past it


class Margins(NamedTuple):
    brake_mps2: float
    crossing_s: float
    stop_short_m: float
    overspeed_mps: float = 0.0
    anywhere_short: bool = False  # any stop before the line will do, if no better can be had


USUAL = Margins(MAX_DECEL_MPS2 - 0.2, CROSSING_MARGIN_S + STEP_S, 0.3)
LAST_RESORT = Margins(MAX_DECEL_MPS2, 2 * STEP_S, 0.15, 0.15, anywhere_short=True)


class Verdict(NamedTuple):
    accel_mps2: float
    action: str  # "limiter", "escape", or one of EMERGENCIES
    until_m: float  # the place that the action is for


EMERGENCIES = {
    "full_braking": "Too close to stop within 5 m/s2: braking fully.",
    "clearing": "Too close to stop: clearing the junction.",
    "too_fast": "Too close to slow for the turn or limit in time.",
}


def escape(now: Motion, view: View, margins: Margins, accels: tuple[float, ...]) -> float | None:
    """The next acceleration of an escape that keeps one of `accels` until it must brake."""
    time_s, distance_m, speed = now
    brake, margin_s, short_m, overspeed, anywhere_short = margins
    caps = [(zone.start_m, zone.speed_mps + overspeed) for zone in view.zones[1:]]
    if any(needed_decel(speed, cap, place_m - distance_m) > brake for place_m, cap in caps):
        return None
    for halt_m in (*(signal.position_m - short_m for signal in view.signals), math.inf):
        if needed_decel(speed, 0, halt_m - distance_m) > brake:
            continue
        for accel in (*accels, -brake / 2, -brake):
            times = arrivals(now, accel, view, brake, halt_m)
            if all(
                signal.may_cross(at_s, margin_s, margin_s)
                if at_s < math.inf
                # Stopping closer to the line than planned is fine only while it may be crossed.
                else anywhere_short or signal.may_cross(time_s, margin_s, margin_s)
                for signal, at_s in zip(view.signals, times, strict=False)
            ):
                return _next_accel(now, accel, [*caps, (halt_m, 0.0)], brake)
    return None


def _next_accel(now: Motion, accel: float, caps: list[tuple[float, float]], brake: float) -> float:
    """`accel`, unless one more step of it would be too late to brake for a cap."""
    _, distance_m, speed = now
    after = _after_step(now, accel)
    for place_m, cap in caps:
        if needed_decel(after.speed_mps, cap, place_m - after.distance_m) > brake:
            accel = min(accel, -needed_decel(speed, cap, place_m - distance_m))
    return accel if speed > 0 or accel > 0 else HOLD_MPS2


def _after_step(now: Motion, accel: float) -> Motion:
    time_s, distance_m, speed = now
    after = max(speed + accel * STEP_S, 0.0)
    return Motion(time_s + STEP_S, distance_m + (speed + after) / 2 * STEP_S, after)


class Guard:
    def __init__(self, route: Route, car: Car, preview_m: float, has_traction: bool) -> None:
        self._route, self._car, self._preview_m = route, car, preview_m
        self._has_traction = has_traction
        self._zone = route.zones[0]
        self._next_m = -1.0  # the next signal or change of zone
        self.waived_until_m = 0.0  # the driver chose to pass the limit in force up to here
        # Weak brakes on the steepest descent may give less than the limit.
        descent = math.sin(math.atan(max(-min(route.grade.values), 0) / 100))
        able_mps2 = max(car.vehicle.full_pedal_mps2 - GRAVITY_MPS2 * descent, 0.5)
        share = min(able_mps2 / MAX_DECEL_MPS2, 1.0)
        self._usual, self._last_resort = (
            margins._replace(brake_mps2=margins.brake_mps2 * share)
            for margins in (USUAL, LAST_RESORT)
        )

    def check(self, time_s: float, accel: float) -> Verdict | None:
        """What to do instead of `accel`, or None if it may go through."""
        car, verdict = self._car, None
        distance_m, speed = car.distance_m, car.speed_mps
        if distance_m >= self._next_m:
            self._pass_landmark()
        room_mps = self._zone.speed_mps - speed
        if accel > room_mps * LIMITER_GAIN_PER_S and (
            verdict := self._limit_speed(room_mps, accel)
        ):
            accel = verdict.accel_mps2
        stopping_m = (speed + 0.1) ** 2 / (2 * self._usual.brake_mps2) + 1
        if distance_m + stopping_m < self._next_m:
            return verdict

        # Whatever lies beyond twice the stopping distance can wait until this stretch is passed.
        view = look_ahead(self._route, distance_m, min(2 * stopping_m, self._preview_m))
        now = Motion(time_s, distance_m, speed)
        # Without the accelerator, an escape must work with the driver's foot lifted.
        push_n = (car.traction_limit_n if self._has_traction else 0.0) - car.load_n
        steady = min(push_n / car.vehicle.effective_mass_kg, 0.0)
        accels = (steady, accel) if accel < steady or self._has_traction else (steady,)
        if escape(_after_step(now, accel), view, self._usual, accels) is not None:
            return verdict
        firmer = self._last_resort._replace(crossing_s=USUAL.crossing_s)
        for margins in (self._usual, firmer, self._last_resort):
            found = escape(now, view, margins, (steady, car.accel_mps2)[: len(accels)])
            if found is not None:
                return Verdict(found, "escape", self._next_m)
        return self._emergency(now, view)

    def _limit_speed(self, room_mps: float, accel: float) -> Verdict | None:
        zone = self._zone
        if zone.speed_mps >= self._route.top_speed_mps:
            if room_mps > -RUNAWAY_MPS / 2:
                return None
            room_mps += RUNAWAY_MPS
        elif self._car.distance_m < self.waived_until_m:
            return None
        allowed = max(room_mps * LIMITER_GAIN_PER_S, -LIMITER_DECEL_MPS2)
        return Verdict(allowed, "limiter", zone.end_m) if allowed < accel else None

    def _emergency(self, now: Motion, view: View) -> Verdict:
        car, brake = self._car, self._last_resort.brake_mps2
        if escape(now, View(view.signals, view.zones[:1]), self._last_resort, (0.0,)) is not None:
            return Verdict(-brake, "too_fast", self._next_m)
        full = (
            car.vehicle.full_brake_n + car.vehicle.load_n(0, car.slope_rad)
        ) / car.vehicle.effective_mass_kg
        first = view.signals[0].position_m
        if escape(now, View(view.signals, view.zones[:1]), Margins(full, 0, 0), ()) is not None:
            return Verdict(-full, "full_braking", first)
        return Verdict(0.0, "clearing", first)

    def _pass_landmark(self) -> None:
        distance_m = self._car.distance_m
        self._zone = self._route.zone_at(distance_m)
        self._next_m = min(self._zone.end_m, self._route.next_signal_m(distance_m))
