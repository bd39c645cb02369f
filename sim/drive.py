"""The one step function. People, modelled drivers and replays all drive through it."""

import math
from typing import Any

from edps.vehicle.model import Vehicle
from sim.automation.handover import State
from sim.automation.planning import LocalPlans, PlanSource
from sim.automation.system import Automation
from sim.car import IN_LANE_M, Car
from sim.road.route import Route
from sim.road.signals import RouteSignal
from sim.sample import NONE, STEPS_PER_S, Controls, LogEvent, Sample
from sim.settings import Settings

CONTROL_STEPS = 10_000  # controls are rounded as the log rounds them, so a replay is exact
SHOWN_PLAN_M = 1000.0


class Drive:
    """One trip from rest. Call `step` until `ended` is set; `sample` is the latest state.

    The same controls and the same replies from `plans` always give the same samples.
    """

    def __init__(
        self, route: Route, vehicle: Vehicle, settings: Settings, plans: PlanSource | None = None
    ) -> None:
        self.route, self.vehicle, self.settings = route, vehicle, settings
        self.ended: str | None = None  # "finish" or "max_time"
        self._car = Car(vehicle, route)
        self._steps = 0
        self._last_step = round((settings.max_time_s or 0) * STEPS_PER_S) or math.inf
        self._events: list[LogEvent] = []
        self._automation = Automation(
            route, self._car, settings, plans or LocalPlans(vehicle), self._log_step
        )
        self._signals = iter(route.signals)
        self._signal = next(self._signals, None)
        self._in_lane = True
        self.sample = self._sample(0.0, 0.0, 0.0, False, 0.0, 0.0, 0.0)

    def step(self, controls: Controls) -> Sample:
        car, settings = self._car, self.settings
        steer, throttle, brake, button = controls
        steer = _rounded(steer, -1.0) if steer else 0.0
        throttle = _rounded(throttle, 0.0) if throttle else 0.0
        brake = _rounded(brake, 0.0) if brake else 0.0

        automated = self._automation.forces(self._steps, throttle, brake, button)
        traction_n, braking_n, moving_off = automated or (
            throttle * car.traction_limit_n,
            brake * self.vehicle.full_brake_n,
            throttle > 0,
        )
        if traction_n and braking_n:  # one motor cannot drive and regenerate at once
            shared_n = min(traction_n, braking_n)
            traction_n, braking_n = traction_n - shared_n, braking_n - shared_n
        limit_n = self.vehicle.regen_limit_n(car.speed_mps)
        car.advance(traction_n, braking_n, moving_off)
        if settings.lane_keeping or (automated and settings.mode == "auto"):
            car.keep_lane()
        else:
            car.steer(steer)
        self._steps += 1

        while (signal := self._signal) and car.distance_m > signal.position_m:
            self._cross(signal)
        if self._in_lane != (-IN_LANE_M <= car.lateral_m <= IN_LANE_M):
            self._in_lane = not self._in_lane
            self.log("lane", inside=self._in_lane)
        if car.distance_m >= self.route.length_m:
            self.ended = "finish"
        elif self._steps >= self._last_step:
            self.ended = "max_time"
        self.sample = self._sample(steer, throttle, brake, button, traction_n, braking_n, limit_n)
        return self.sample

    def planned_speeds(self) -> list[tuple[float, float]]:
        """The plan being followed, as (distance_m, speed_mps) points; empty without one."""
        reference, here_m = self._automation.pilot.reference, self._car.distance_m
        if not reference or self._automation.state is not State.ENGAGED:
            return []
        return reference.points(here_m - SHOWN_PLAN_M, here_m + SHOWN_PLAN_M)

    def log(self, kind: str, **details: Any) -> None:
        """Add an event at the present time and place. Callers log pauses and faults here too."""
        time_s, distance_m = self._steps / STEPS_PER_S, round(self._car.distance_m, 2)
        self._events.append({"time_s": time_s, "distance_m": distance_m, "type": kind, **details})

    def take_events(self) -> list[LogEvent]:
        """The events since the last call."""
        events, self._events = self._events, []
        return events

    def _log_step(self, kind: str, **details: Any) -> None:
        """Log from inside a step, at the time of the first sample that shows the effect."""
        self.log(kind, **details)
        self._events[-1]["time_s"] = (self._steps + 1) / STEPS_PER_S

    def _cross(self, signal: RouteSignal) -> None:
        automation = self._automation
        condition = automation.pilot.condition_at(signal.position_m)
        decided = condition and automation.state in (State.ARMED, State.ENGAGED)
        self.log(
            "crossing",
            position_m=signal.position_m,
            phase=signal.phase(self._steps / STEPS_PER_S),
            **({"condition": condition} if decided else {}),
        )
        self._signal = next(self._signals, None)

    def _sample(
        self,
        steer: float,
        throttle: float,
        brake: float,
        button: bool,
        traction_n: float,
        braking_n: float,
        limit_n: float,
    ) -> Sample:
        car, automation, signal = self._car, self._automation, self._signal
        time_s, engaged = self._steps / STEPS_PER_S, automation.state is State.ENGAGED
        regen_n = braking_n if braking_n < limit_n else limit_n
        fields = (
            time_s,
            car.distance_m,
            car.speed_mps,
            car.accel_mps2,
            car.slope_rad,
            car.lateral_m,
            car.heading_rad,
            steer,
            throttle,
            brake,
            1 if button else 0,
            traction_n,
            regen_n,
            braking_n - regen_n,
            limit_n,
            self.vehicle.gear(car.speed_mps),
            "planner" if engaged else "driver",
            automation.state,
            1 if automation.requested_step else 0,
            automation.pilot.planned_speed_mps if engaged else NONE,
            *automation.advice,
            signal.position_m - car.distance_m if signal else NONE,
            signal.phase(time_s) if signal else "none",
            NONE,
            NONE,
            0.0,
            NONE,
        )
        return tuple.__new__(Sample, fields)  # quicker than calling Sample


def _rounded(control: float, lowest: float) -> float:
    if not lowest <= control <= 1:
        return 1.0 if control > 1 else lowest if control < lowest else 0.0  # NaN is no input
    return round(control * CONTROL_STEPS) / CONTROL_STEPS
