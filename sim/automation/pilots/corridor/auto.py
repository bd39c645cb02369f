"""Drive by the corridor planner: plan again as the road comes into view, and splice plans."""

import math
from dataclasses import dataclass, replace

import numpy as np

from edps.planners.corridor.search import CRAWL_MPS, EASY_DECEL_MPS2
from edps.planners.corridor.stages import PAD_S, SMOOTHING_S
from edps.request import CorridorRequest
from edps.road import Zone
from sim.automation.guard.escape import HOLD_MPS2
from sim.automation.jerk import MAX_JERK_MPS3
from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.forecast import Motion, View
from sim.automation.knowledge.outlook import Outlook
from sim.automation.pilots.base import (
    CRUISE_JERK_MPS3,
    NO_BAND,
    STEPS_PER_THOUGHT,
    Log,
    Pilot,
)
from sim.automation.pilots.corridor.advice import speed_band
from sim.automation.pilots.reference import Reference
from sim.automation.planning import PlanSource
from sim.sample import NONE, STEP_S
from sim.settings import Settings

# A plan has this long to arrive; a longer view is planned while a shorter plan is being driven.
QUICK_LEAD_STEPS, QUICK_VIEW_M, LONGEST_VIEW_M = 30, 1200.0, 15_000.0
REPLAN_SHARE, LEAST_REPLAN_M = 0.1, 30.0  # of the view, newly seen
DRIVER_REPLAN_STEPS = 100  # a driver follows no plan, so it goes stale quickly
NEWS_STEPS = 50  # the least time between plans for changed signals or queues
HELD_UP_STEPS = 300  # and between plans behind a slower car
ADRIFT_M, ZONE_SLACK_MPS = 2.0, 0.2
COASTING_BAND_MPS2 = 0.04  # tracking errors this small are not worth touching a pedal for
BRAKING_MPS2 = 0.15  # beyond coasting: in `assist`, a plan that soon asks for this engages


@dataclass(frozen=True)
class _Asked:
    due_step: int
    start: Motion
    before: Reference  # the plan up to `start`
    end_m: float


class CorridorPilot(Pilot):
    """`_plan` is the planner's, with its corners; `reference` is the smoothed ride."""

    def __init__(
        self, outlook: Outlook, car: Ego, settings: Settings, plans: PlanSource, log: Log
    ) -> None:
        super().__init__(outlook, car, settings, plans, log)
        self._plan: Reference | None = None
        self._asked: _Asked | None = None
        self._asked_step = -DRIVER_REPLAN_STEPS
        self._planned_step = -HELD_UP_STEPS
        self._seen_m = 0.0  # the end of the view that was last planned
        self._news = 0  # of the outlook, when it was last planned
        self._may_act = False
        self._unanswered = False  # the last reply held no plan
        self._band = NO_BAND
        # The car must be able to stop in comfort for a red light that comes into view.
        delay_mps = EASY_DECEL_MPS2 * (SMOOTHING_S + QUICK_LEAD_STEPS * STEP_S)
        sighted = math.sqrt(delay_mps**2 + 2 * EASY_DECEL_MPS2 * settings.preview_m) - delay_mps
        self._sighted_mps = max(sighted, CRAWL_MPS) if self._has_traction else math.inf

    def command(self, step: int) -> float | None:
        self.keep_planning(step, may_act=True)
        car, reference = self.car, self.reference
        if not reference:
            if not self._has_traction:
                return None
            waiting = self._asked and car.speed_mps == 0 and not self._unanswered
            return HOLD_MPS2 if waiting else self._cruise(max(car.speed_mps, CRAWL_MPS))
        was_mps = self.planned_speed_mps
        accel, planned_mps = reference.follow(step * STEP_S, car.distance_m, car.speed_mps, 0.05)
        self.planned_speed_mps = planned_mps if planned_mps > 0.005 else 0.0
        passed = not self._has_traction and car.distance_m > self.target_m
        if passed and self._brakes_soon(Motion(step * STEP_S, car.distance_m, car.speed_mps)):
            passed = False  # it goes straight on to brake for the next event
        if passed or (not self._has_traction and was_mps == 0 < self.planned_speed_mps):
            self.reference, self.planned_speed_mps = None, NONE
            return None
        if self.planned_speed_mps == 0:
            return min(accel, -0.1) if car.speed_mps else HOLD_MPS2
        coasting = -car.load_n / car.vehicle.effective_mass_kg
        if abs(accel - coasting) < COASTING_BAND_MPS2 and car.speed_mps > 1:
            accel = coasting
        # A driver may be pulling far harder than any plan, which has no time to fade that out.
        pulling = not self._has_traction and car.accel_mps2 > max(accel, 0)
        jerk_mps3 = MAX_JERK_MPS3 if pulling else CRUISE_JERK_MPS3
        return self._ease(min(accel, self.settings.cruise_accel_mps2), jerk_mps3)

    @property
    def brakes(self) -> bool:
        if not self.reference:
            return False
        _, speed, accel = self.reference.at(self.car.step * STEP_S)
        return accel < -BRAKING_MPS2 or speed < 0.005

    @property
    def braking_until_m(self) -> float:
        here_m = self.car.distance_m
        return min(self.outlook.next_line_m(here_m), self.route.zone_at(here_m).end_m)

    def keep_planning(self, step: int, may_act: bool = False) -> None:
        """Without `may_act`, plans are only for advice."""
        self._may_act = may_act
        if self._asked and step >= self._asked.due_step:
            self._adopt(self._asked, step)
        if step % STEPS_PER_THOUGHT == 0:
            self._think(step)

    def band(self, step: int) -> tuple[float, float]:
        """The steady speeds that meet the greens that the plan aims for."""
        if step % STEPS_PER_THOUGHT == 0:
            now = Motion(step * STEP_S, self.car.distance_m, self.car.speed_mps)
            view = self.outlook.expected(now.distance_m, min(self.settings.preview_m, QUICK_VIEW_M))
            self._band = speed_band(now, view, self._plan) if self._plan else NO_BAND
        return self._band

    def rest(self) -> None:
        super().rest()
        self._asked, self._asked_step = None, -DRIVER_REPLAN_STEPS

    def _think(self, step: int) -> None:
        car, time_s = self.car, step * STEP_S
        if reference := self.reference:
            adrift = abs(reference.at(time_s)[0] - car.distance_m) > ADRIFT_M
            if adrift or time_s > reference.end.time_s:
                self.rest()
        if self._asked or (self.held_up and step - self._planned_step < HELD_UP_STEPS):
            return
        driving = self.reference and self._has_traction
        reach_m = min(self.settings.preview_m, LONGEST_VIEW_M if driving else QUICK_VIEW_M)
        end_m = min(car.distance_m + reach_m, self.route.length_m)
        if self.reference:
            news = self.outlook.expected(self._seen_m + 1e-6, end_m - self._seen_m)
            event_seen = reach_m <= QUICK_VIEW_M / 2 and (news.signals or news.zones[1:])
            last_stretch = end_m == self.route.length_m > self._seen_m
            enough_m = max(REPLAN_SHARE * reach_m, min(LEAST_REPLAN_M, reach_m / 4))
            changed = self.outlook.news != self._news and step - self._asked_step >= NEWS_STEPS
            if not (changed or event_seen or last_stretch or end_m - self._seen_m >= enough_m):
                return
        elif step - self._asked_step < (
            QUICK_LEAD_STEPS if self._has_traction else DRIVER_REPLAN_STEPS
        ):
            return
        self._planned_step = step
        self._ask(step, end_m)

    def _ask(self, step: int, end_m: float) -> None:
        car, time_s = self.car, step * STEP_S
        lead_steps = QUICK_LEAD_STEPS * max(
            math.ceil((end_m - car.distance_m) / QUICK_VIEW_M - 1e-9), 1
        )
        # The ride looks half the smoothing time ahead, so the new plan joins that much later.
        start_s = time_s + lead_steps * STEP_S + SMOOTHING_S / 2
        before = self._plan if self.reference and self._plan else self._carrying_on(time_s, start_s)
        start_m, speed, accel = before.at(start_s)
        self._asked_step, self._seen_m, self._news = step, end_m, self.outlook.news
        if end_m - start_m < 1:
            return
        start = Motion(start_s, start_m, speed if speed > 1e-3 else 0.0)
        view = self.outlook.expected(start_m, end_m - start_m)
        # A slow zone that the plan has just left is one that the smoothed ride is still in.
        behind_m = start_m - speed * PAD_S
        zones = self.outlook.expected(behind_m, end_m - behind_m).zones
        view = View(view.signals, zones)
        self._ticket = self._plans.ask(self._request(start, accel, view, end_m))
        self._asked = _Asked(step + lead_steps, start, before, end_m)

    def _request(self, start: Motion, accel: float, view: View, end_m: float) -> CorridorRequest:
        time_s, origin_m, speed = start
        route_ends = end_m >= self.route.length_m
        return CorridorRequest(
            speed_mps=speed,
            accel_mps2=accel,
            length_m=end_m - origin_m,
            signals=tuple(
                replace(s, position_m=s.position_m - origin_m, offset_s=s.into_cycle_s(time_s))
                for s in view.signals
            ),
            zones=tuple(
                Zone(
                    max(zone.start_m - origin_m, 0.0),
                    max(min(zone.end_m, end_m) - origin_m, 0.0),
                    min(
                        zone.speed_mps - min(ZONE_SLACK_MPS, zone.speed_mps / 2), self._sighted_mps
                    ),
                    zone.kind,
                )
                for zone in view.zones
            ),
            grade=self.route.grade.between(origin_m, end_m),
            time_price_w=self.settings.time_price_kw * 1e3,
            route_ends=route_ends,
            soc=self.car.soc,
            cruise_accel_mps2=self.settings.cruise_accel_mps2,
        )

    def _carrying_on(self, time_s: float, until_s: float) -> Reference:
        """The car's present motion, drawn out a little either way."""
        car = self.car
        times = np.linspace(-SMOOTHING_S, until_s - time_s, 12)
        top_mps = max(self.route.zone_at(car.distance_m).speed_mps, car.speed_mps)
        speeds = np.clip(car.speed_mps + car.accel_mps2 * times, 0, top_mps)
        behind_m = Reference(Motion(0, 0, 0), times, speeds).at(0)[0]
        return Reference(Motion(time_s, car.distance_m - behind_m, 0), times, speeds)

    def _adopt(self, asked: _Asked, step: int) -> None:
        self._asked = None
        reply, details = self._collect()
        self._log("plan", planner="corridor", position_m=round(asked.end_m, 2), **details)
        self._unanswered = not reply.time_s
        if self._unanswered:
            self._seen_m = min(self._seen_m, self.car.distance_m)  # ask again
            return
        time_s = step * STEP_S
        self._plan = asked.before.spliced(
            time_s - SMOOTHING_S, asked.start.time_s, reply.time_s, reply.speed_mps
        )
        if self._may_act and (
            self._has_traction or self.reference or self._brakes_soon(asked.start)
        ):
            self.reference = self._plan.smoothed(time_s, SMOOTHING_S)

    def _brakes_soon(self, start: Motion) -> bool:
        """Whether the plan brakes before another could take its place. If so, it notes for what."""
        assert self._plan
        vehicle, route = self.car.vehicle, self.route
        for after_s in np.arange(0.05, DRIVER_REPLAN_STEPS * STEP_S + 0.5, 0.25):
            place_m, speed, accel = self._plan.at(start.time_s + after_s)
            coasting = -vehicle.load_n(speed, route.slope_rad(place_m)) / vehicle.effective_mass_kg
            if accel < min(coasting - BRAKING_MPS2, -BRAKING_MPS2):
                here, *ahead = route.zones_between(place_m, max(self._seen_m, place_m))
                slower_m = next((z.start_m for z in ahead if z.speed_mps < speed), here.end_m)
                self.target_m = min(self.outlook.next_line_m(place_m), slower_m, self._seen_m)
                return True
        return False
