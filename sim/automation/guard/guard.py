"""The guard lets an acceleration through if the car would still have an escape afterwards.

Otherwise it takes the escape that the car has now. So a car that has one never loses it.
"""

import math
from typing import NamedTuple

from edps.event import FIRM
from edps.road import CROSSING_MARGIN_S, Signal
from edps.units import GRAVITY_MPS2
from sim.automation.guard.escape import INSTANT_MPS3, Margins, after_step, escape
from sim.automation.jerk import MAX_JERK_MPS3, settling_mps2, slowing_m
from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.forecast import Motion, View
from sim.automation.knowledge.outlook import Outlook
from sim.sample import STEP_S
from sim.traffic.seen import Lead

MAX_DECEL_MPS2 = FIRM.max_decel_mps2 - 0.05  # so that a changing slope cannot pass the limit
LIMITER_DECEL_MPS2 = 2.0
NEARLY_STOPPED_MPS = 0.5
LIMITER_SLACK_MPS = 0.02  # so that cruise control at the limit does not wake the limiter
LEAD_BRAKES_MPS2, LEAST_GAP_M = 6.0, 1.1

USUAL = Margins(MAX_DECEL_MPS2 - 0.2, CROSSING_MARGIN_S + STEP_S, 0.3, late_s=0.1)
FIRMER = Margins(MAX_DECEL_MPS2, USUAL.crossing_s, 0.15, 0.1, spare_mps2=0.3)
LAST_RESORT = Margins(MAX_DECEL_MPS2, 2 * STEP_S, 0.03, 0.15, spare_mps2=0.6)


class Verdict(NamedTuple):
    accel_mps2: float
    action: str  # "limiter", "escape", or one of EMERGENCIES
    until_m: float  # the place that the action is for


EMERGENCIES = {
    "full_braking": "Too close to stop within 5 m/s2: braking fully.",
    "clearing": "Too close to stop: clearing the junction.",
    "too_fast": "Too close to slow for the turn or limit in time.",
}


class Guard:
    def __init__(self, outlook: Outlook, ego: Ego, has_traction: bool) -> None:
        self._outlook, self._ego, self._has_traction = outlook, ego, has_traction
        self._zone = outlook.map.zones[0]
        self._next_m = -1.0  # the next signal or change of zone
        self._clear_m = 0.0  # the landmark after that, if that is a signal
        self._open_until_s = self._look_again_s = 0.0  # of that signal
        self._obstacle_m, self._stopping_m = math.inf, 0.0  # as `is_near` found them
        self.waived_until_m = 0.0  # the driver chose to pass the limit in force up to here
        # Weak brakes on the steepest descent may give less than the limit.
        descent = math.sin(math.atan(max(-min(outlook.map.grade.values), 0) / 100))
        able_mps2 = max(ego.vehicle.full_pedal_mps2 - GRAVITY_MPS2 * descent, 0.5)
        share = min(able_mps2 / MAX_DECEL_MPS2, 1.0)
        self._tiers = [
            margins._replace(brake_mps2=margins.brake_mps2 * share)
            for margins in (USUAL, USUAL._replace(late_s=0.0), FIRMER, LAST_RESORT)
        ]

    def limit_speed(self, accel: float) -> Verdict | None:
        """Keep to the zone that the car is in. Call this first in each step."""
        ego = self._ego
        if ego.distance_m >= self._next_m:
            self._pass_landmark()
        room_mps = self._zone.speed_mps + LIMITER_SLACK_MPS - ego.speed_mps
        if room_mps > 4 or (accel <= 0 <= room_mps) or ego.distance_m < self.waived_until_m:
            return None
        allowed = max(settling_mps2(room_mps), -LIMITER_DECEL_MPS2)
        return Verdict(allowed, "limiter", self._zone.end_m) if allowed < accel else None

    def is_near(self, accel: float, lead: Lead | None) -> bool:
        """False if `accel` plainly leaves an escape, as it mostly does. If true, call `check`."""
        ego, brake = self._ego, self._tiers[0].brake_mps2
        distance_m, speed, free_m = ego.distance_m, ego.speed_mps, self._next_m
        self._obstacle_m = math.inf
        if lead:  # where it would stop, if it braked hard now
            self._obstacle_m = distance_m - ego.ahead_m + lead.gap_m - LEAST_GAP_M
            self._obstacle_m += lead.speed_mps * lead.speed_mps / (2 * LEAD_BRAKES_MPS2)
            free_m = min(free_m, self._obstacle_m)
        if (speed + 8) * (speed + 8) < 2 * brake * (free_m - distance_m):  # whatever `accel` is
            return False
        self._stopping_m = slowing_m(speed + 0.05, accel, 0.0, brake) + speed * STEP_S + 0.4
        reach_m = distance_m + self._stopping_m
        if reach_m < free_m:
            return False
        return reach_m >= min(self._clear_m, self._obstacle_m) or not self._passes_anyway(accel)

    def check(self, accel: float, most_n: float) -> Verdict | None:
        """What to do instead of `accel`, or None if it may go through.

        `most_n` is the force that an escape can count on: in `assist`, that of a lifted foot.
        """
        ego, usual, obstacle_m = self._ego, self._tiers[0], self._obstacle_m
        distance_m, speed = ego.distance_m, ego.speed_mps
        # Whatever lies beyond twice the stopping distance can wait until this stretch is passed.
        view = self._outlook.certain(distance_m, 2 * self._stopping_m + 2)
        now = Motion(ego.step * STEP_S, distance_m, speed)
        steady = min((most_n - ego.load_n) / ego.vehicle.effective_mass_kg, 0.0)
        kept: tuple[float, ...] = (steady, accel)
        if accel >= steady and not self._has_traction:
            kept = (steady,)
        after = after_step(now, accel)
        moving = accel if after.speed_mps else 0.0
        if escape(after, moving, view, usual, kept, obstacle_m - usual.stop_short_m) is not None:
            return None
        until_m = min(self._next_m, obstacle_m)
        kept = (steady, ego.accel_mps2)[: len(kept)]
        for margins in self._tiers:
            before_m = obstacle_m - (0.0 if margins.spare_mps2 else margins.stop_short_m)
            if (found := escape(now, ego.accel_mps2, view, margins, kept, before_m)) is not None:
                return Verdict(found, "escape", until_m)
        return self._emergency(now, view, kept, obstacle_m)

    def _passes_anyway(self, accel: float) -> bool:
        """The usual case, spared the search: the line ahead is open however the car gets there.

        A car that reaches it at all, slowing evenly, takes at most twice as long as at its speed.
        """
        ego = self._ego
        now_s, left_m = ego.step * STEP_S, self._next_m - ego.distance_m
        if now_s > self._look_again_s:
            signals = self._outlook.certain(self._next_m, 0.0).signals
            self._look_again_s = now_s + 0.1
            self._open_until_s = _open_until_s(signals[0], now_s) if signals else 0.0
        slowest_mps = ego.speed_mps - accel * accel / MAX_JERK_MPS3 * (accel < 0)
        return 2 * left_m < (self._open_until_s - now_s) * slowest_mps and slowest_mps > 0

    def _pass_landmark(self) -> None:
        here_m, next_line_m = self._ego.distance_m, self._outlook.next_line_m
        self._zone = self._outlook.map.zone_at(here_m)
        self._next_m = min(self._zone.end_m, next_line_m(here_m))
        self._clear_m = min(self._zone.end_m, next_line_m(self._next_m + 1e-6))
        self._look_again_s = 0.0

    def _emergency(
        self, now: Motion, view: View, kept: tuple[float, ...], obstacle_m: float
    ) -> Verdict:
        ego, vehicle = self._ego, self._ego.vehicle
        lines, last = View(view.signals, view.zones[:1]), self._tiers[-1]
        if escape(now, ego.accel_mps2, lines, last, kept, obstacle_m) is not None:
            return Verdict(-last.brake_mps2, "too_fast", self._next_m)
        full = (vehicle.full_brake_n + vehicle.load_n(0, ego.slope_rad)) / vehicle.effective_mass_kg
        first_m = min(view.signals[0].position_m if view.signals else math.inf, obstacle_m)
        at_once = Margins(max(full, 0.5), 0, 0, jerk_mps3=INSTANT_MPS3)
        in_the_way = slowing_m(now.speed_mps, 0, 0, last.brake_mps2) > obstacle_m - now.distance_m
        if in_the_way or escape(now, 0.0, lines, at_once, ()) is not None:
            # A stop that ends a few centimetres long is over before anyone could take over.
            action = "full_braking" if now.speed_mps > NEARLY_STOPPED_MPS else "escape"
            return Verdict(-full, action, first_m)
        return Verdict(0.0, "clearing", first_m)


def _open_until_s(signal: Signal, now_s: float) -> float:
    """The last time at which it may be crossed, if it may be now."""
    if not signal.may_cross(now_s, USUAL.crossing_s):
        return 0.0
    closes_s = now_s - signal.into_cycle_s(now_s) + signal.green_s + signal.yellow_s
    return closes_s - USUAL.crossing_s - USUAL.late_s if signal.red_s else math.inf
