"""A modelled driver: it sees what a person sees and works the same pedals and wheel."""

import math
from bisect import bisect_right
from dataclasses import dataclass

from edps.vehicle.model import Vehicle
from sim.car import FULL_LOCK_RAD, TRACTION_FADE_MPS, UNDERSTEER_SPEED_MPS, WHEELBASE_M
from sim.drivers.habits import Habits, effort, onset_speed_mps
from sim.road.route import Route
from sim.road.signals import RouteSignal
from sim.sample import NONE, STEP_S, Controls, Sample
from sim.settings import Settings

STEPS_PER_THOUGHT = 10
THOUGHT_S = STEPS_PER_THOUGHT * STEP_S

# All assumed.
FOOT_S = 0.2  # with neither pedal pressed, on the way from the accelerator to the brake
LEAD_S = FOOT_S + 2 * THOUGHT_S  # the part of a reaction spent in looking and in moving the foot
HARDEST_MPS2 = 6.0  # rather than begin a harder stop, the driver goes through
URGENT_MPS2 = 2.0
GENTLE_JERK_MPS3, URGENT_JERK_MPS3 = 3.0, 15.0
CRUISE_S = 1.5  # the time constant with which speed is corrected
EASE_OFF_S = 2.0  # the same, towards the speed at which braking will have to begin
OVERRUN_MPS = 0.8  # the car may roll this far above the wanted speed without the brake
CORNERING_MPS2 = 4.0
WALKING_MPS, HALTING_MPS2 = 1.0, 0.6
NEAR_ENOUGH_M = 3.0  # stopped this close to its mark, the driver does not roll up
TOUCH = 0.05  # the least accelerator with which to move off
LEAN = 0.15  # how much further the accelerator goes down while the planner has control
TRUSTING_BRISKNESS = 2.0  # inside the advised band, the driver leaves a stop this much later


@dataclass(slots=True)
class _Slowing:
    """A place to reach at a lower speed, and how the braking for it began."""

    mark_m: float
    speed_mps: float
    briskness: float
    first_excess: float = 0.0  # speed squared still to lose; 0 until braking begins
    first_need_mps2: float = 0.0


@dataclass(slots=True)
class _Lamp:
    """What the driver makes of one signal."""

    shown: str = "green"
    known: str = "green"  # follows `shown` after a reaction time
    known_at_s: float = math.inf
    heeds_yellow: bool = True
    stop: _Slowing | None = None


class ModelledDriver:
    """Call `controls` once a step. The same seed gives the same drive."""

    def __init__(self, route: Route, vehicle: Vehicle, settings: Settings, seed: int) -> None:
        self._route, self._vehicle, self._settings = route, vehicle, settings
        self._habits = habits = Habits(seed)
        self._signs = [_Slowing(*sign, habits.briskness()) for sign in self._slow_places()]
        self._sign_marks = [sign.mark_m for sign in self._signs]
        self._lamps: dict[float, _Lamp] = {}
        self._force_n = 0.0  # asked of the pedals; negative is braking
        self._brake_from_s = 0.0
        self._takes_over_s = math.inf
        self._control, self._held = "driver", 0.0
        self._steer = self._pedal = self._pedal_goal = 0.0  # the brake is a negative pedal
        self._steps_left = 0

    def controls(self, sample: Sample) -> Controls:
        if not self._steps_left or sample.control != self._control:
            self._think(sample)
        self._steps_left = left = self._steps_left - 1
        goal = self._pedal_goal
        self._pedal = pedal = goal + (self._pedal - goal) * left / (left + 1)
        if pedal >= 0:
            return Controls(self._steer, pedal, 0.0)
        return Controls(self._steer, 0.0, -pedal)

    def _think(self, sample: Sample) -> None:
        self._steps_left = STEPS_PER_THOUGHT
        if sample.control != self._control:
            self._control, self._held = sample.control, sample.throttle
        self._steer = self._steering(sample)
        self._watch_lamps(sample)
        accel_mps2 = self._cruise_mps2(sample)
        if self._has_the_brake(sample):
            accel_mps2 = min(accel_mps2, self._slowing_mps2(sample))
            self._pedal_goal = self._press(sample, accel_mps2)
            return
        pedal = max(self._press(sample, accel_mps2), 0.0)
        if sample.control == "planner":
            pedal = max(self._held, min(pedal, self._held + LEAN))
        self._pedal, self._pedal_goal = max(self._pedal, 0.0), pedal
        self._force_n = pedal * self._vehicle.traction_limit_n(sample.speed_mps)

    def _has_the_brake(self, sample: Sample) -> bool:
        """With assistance, only from a reaction after a request until the planner is back."""
        if self._settings.mode == "manual":
            return True
        if not sample.takeover_request and sample.assistance != "overridden":
            self._takes_over_s = math.inf
        elif self._takes_over_s == math.inf:
            self._takes_over_s = sample.time_s + self._habits.reaction_s() - LEAD_S
        return sample.time_s >= self._takes_over_s

    def _watch_lamps(self, sample: Sample) -> None:
        here_m, before = sample.distance_m, self._lamps
        self._lamps = {}
        for signal in self._route.signals_between(here_m, here_m + self._settings.sight_m):
            self._lamps[signal.position_m] = lamp = before.get(signal.position_m) or _Lamp()
            self._watch(signal, lamp, sample)

    def _watch(self, signal: RouteSignal, lamp: _Lamp, sample: Sample) -> None:
        habits, speed = self._habits, sample.speed_mps
        to_line_m = signal.position_m - sample.distance_m
        if (shown := signal.phase(sample.time_s)) != lamp.shown:
            if lamp.shown == "green":
                lamp.heeds_yellow = habits.stops_for_yellow(to_line_m / max(speed, 0.01))
            if lamp.known_at_s == math.inf:
                # A lamp that is red as the drive begins was seen before setting off.
                delay_s = habits.reaction_s() - LEAD_S if sample.time_s else 0.0
                lamp.known_at_s = sample.time_s + delay_s
            lamp.shown = shown
        if sample.time_s >= lamp.known_at_s:
            lamp.known, lamp.known_at_s = shown, math.inf
        if lamp.known == "green":
            lamp.stop = None
        elif lamp.stop is None and (lamp.heeds_yellow or lamp.known == "red"):
            room_m = to_line_m - speed * LEAD_S
            if speed * speed <= 2 * HARDEST_MPS2 * room_m:
                gap_m = min(habits.gap_m, room_m / 4) if speed else habits.gap_m
                lamp.stop = _Slowing(signal.position_m - gap_m, 0.0, habits.briskness())

    def _cruise_mps2(self, sample: Sample) -> float:
        wanted_mps = self._highest_mps(sample.distance_m)
        wanted_mps -= min(TRACTION_FADE_MPS, wanted_mps / 10)
        if self._advised(sample):
            low, high = sample.advice_low_mps, sample.advice_high_mps
            wanted_mps = min(wanted_mps, max(high - 0.5, (low + high) / 2, WALKING_MPS))
        short_mps = wanted_mps - sample.speed_mps
        if short_mps >= 0:
            return min(short_mps / CRUISE_S, self._habits.accel_mps2)
        vehicle = self._vehicle
        rolling = -vehicle.load_n(sample.speed_mps, sample.grade_rad) / vehicle.effective_mass_kg
        braking = max((short_mps + OVERRUN_MPS) / CRUISE_S, -URGENT_MPS2)
        return max(short_mps / CRUISE_S, min(rolling, braking))

    def _advised(self, sample: Sample) -> bool:
        return self._settings.advice and sample.advice_high_mps != NONE

    def _slowing_mps2(self, sample: Sample) -> float:
        """The lowest acceleration that any lamp, sign or bend in sight calls for."""
        here_m, marks, lowest = sample.distance_m, self._sign_marks, math.inf
        trusts = self._advised(sample) and sample.speed_mps <= sample.advice_high_mps
        for lamp in self._lamps.values():
            if lamp.stop:
                lowest = min(lowest, self._approach_mps2(lamp.stop, sample, trusts))
        last = bisect_right(marks, here_m + self._settings.sight_m)
        for sign in self._signs[bisect_right(marks, here_m) : last]:
            lowest = min(lowest, self._approach_mps2(sign, sample, False))
        return lowest

    def _approach_mps2(self, slowing: _Slowing, sample: Sample, trusts: bool) -> float:
        speed, target = sample.speed_mps, slowing.speed_mps
        room_m = max(slowing.mark_m - sample.distance_m - speed * THOUGHT_S, 0.05)
        if target == 0 and speed < WALKING_MPS and room_m < NEAR_ENOUGH_M:
            return -max(HALTING_MPS2, min(speed * speed / (2 * room_m), HARDEST_MPS2))
        excess = speed * speed - target * target
        if target:  # unlike a stop line, a sign is not worth a stab at the brake
            room_m = max(room_m, speed / 2)
        if excess <= 0:
            slowing.first_excess = 0.0
        if not slowing.first_excess:
            briskness = slowing.briskness * (TRUSTING_BRISKNESS if trusts else 1)
            spare_mps = onset_speed_mps(room_m, target, briskness) - speed
            if spare_mps >= 0:
                return spare_mps / EASE_OFF_S
            slowing.first_excess, slowing.first_need_mps2 = excess, excess / (2 * room_m)
        share = math.sqrt(excess / slowing.first_excess)
        return -excess / (2 * room_m) * effort(share, slowing.first_need_mps2)

    def _press(self, sample: Sample, accel_mps2: float) -> float:
        """The pedal for this acceleration, as far as a foot gets in one thought."""
        vehicle, speed, was_n = self._vehicle, sample.speed_mps, self._force_n
        mass_kg = vehicle.effective_mass_kg
        force_n = mass_kg * accel_mps2 + vehicle.load_n(speed, sample.grade_rad)
        if speed == 0 and accel_mps2 > 0:  # a stopped car holds until the accelerator is touched
            force_n, was_n = max(force_n, TOUCH * vehicle.drive_force_n), max(was_n, 0.0)
        elif speed == 0:
            force_n = min(force_n, -mass_kg * HALTING_MPS2)
        urgent = accel_mps2 < -URGENT_MPS2
        reach_n = mass_kg * THOUGHT_S * (URGENT_JERK_MPS3 if urgent else GENTLE_JERK_MPS3)
        if was_n > 0 > force_n and (urgent or was_n < reach_n):
            force_n, self._brake_from_s = 0.0, sample.time_s + THOUGHT_S / 2 + FOOT_S
        else:
            force_n = max(was_n - reach_n, min(force_n, was_n + reach_n))
        if force_n < 0 and sample.time_s < self._brake_from_s:
            force_n = 0.0
        most_n = vehicle.traction_limit_n(speed)
        self._force_n = force_n = max(-vehicle.full_brake_n, min(force_n, most_n))
        return force_n / (most_n if force_n >= 0 else vehicle.full_brake_n)

    def _steering(self, sample: Sample) -> float:
        speed = sample.speed_mps
        bend = self._route.curvature_at(sample.distance_m + speed * THOUGHT_S / 2)
        aim_m = max(4.0, 0.8 * speed)
        bend -= (sample.lateral_m / aim_m + 2 * sample.heading_rad) / aim_m
        understeer = 1 + (speed / UNDERSTEER_SPEED_MPS) ** 2
        return max(-1.0, min(1.0, math.atan(bend * WHEELBASE_M * understeer) / FULL_LOCK_RAD))

    def _highest_mps(self, distance_m: float) -> float:
        """The limit, or less in a bend that is too tight for it."""
        limit_mps = self._route.zone_at(distance_m).speed_mps
        bend = abs(self._route.curvature_at(distance_m))
        return min(limit_mps, math.sqrt(CORNERING_MPS2 / bend)) if bend else limit_mps

    def _slow_places(self) -> list[tuple[float, float]]:
        """Each place where the highest speed is lower than at the place before, and that speed."""
        route, places, before_mps = self._route, [], 0.0
        for place_m in sorted({*(z.start_m for z in route.zones), *route.curvature.distance_m}):
            if (speed_mps := self._highest_mps(place_m)) < before_mps:
                places.append((place_m, speed_mps))
            before_mps = speed_mps
        return places
