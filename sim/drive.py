"""The one step function. People, modelled drivers and replays all drive through it."""

from typing import Any

from edps.vehicle import Vehicle
from sim.car import IN_LANE_M, Car
from sim.route import Route
from sim.sample import NONE, STEPS_PER_S, Controls, LogEvent, Sample
from sim.settings import Settings

CONTROL_STEPS = 10_000  # controls are rounded as the log rounds them, so a replay is exact


class Drive:
    """One trip from rest. Call `step` until `ended` is set; `sample` is the latest state."""

    def __init__(self, route: Route, vehicle: Vehicle, settings: Settings) -> None:
        self.route, self.vehicle, self.settings = route, vehicle, settings
        self.ended: str | None = None  # "finish" or "max_time"
        self._car = Car(vehicle, route)
        self._steps = 0
        self._events: list[LogEvent] = []
        self._next_signal = 0
        self._in_lane = True
        self.sample = self._sample(0.0, 0.0, 0.0, False, 0.0, 0.0, 0.0)

    def step(self, controls: Controls) -> Sample:
        car, vehicle = self._car, self.vehicle
        steer = round(max(-1.0, min(1.0, controls.steer)) * CONTROL_STEPS) / CONTROL_STEPS
        throttle = round(max(0.0, min(1.0, controls.throttle)) * CONTROL_STEPS) / CONTROL_STEPS
        brake = round(max(0.0, min(1.0, controls.brake)) * CONTROL_STEPS) / CONTROL_STEPS
        traction_n, braking_n = throttle * car.traction_limit_n, brake * vehicle.full_brake_n
        limit_n = vehicle.regen_limit_n(car.speed_mps)
        car.advance(traction_n, braking_n, traction_n > 0)
        if self.settings.lane_keeping:
            car.keep_lane()
        else:
            car.steer(steer)
        self._steps += 1
        self.sample = self._sample(
            steer, throttle, brake, controls.assist_button, traction_n, braking_n, limit_n
        )
        if self._in_lane != (abs(car.lateral_m) <= IN_LANE_M):
            self._in_lane = not self._in_lane
            self.log("lane", inside=self._in_lane)
        if car.distance_m >= self.route.length_m:
            self.ended = "finish"
        elif self.settings.max_time_s and self.sample.time_s >= self.settings.max_time_s:
            self.ended = "max_time"
        return self.sample

    def planned_speeds(self) -> list[tuple[float, float]]:
        """The plan being followed, as (distance_m, speed_mps) points; empty without one."""
        return []

    def log(self, kind: str, **details: Any) -> None:
        """Add an event at the present time and place. Callers log pauses and faults here too."""
        time_s, distance_m = self._steps / STEPS_PER_S, round(self._car.distance_m, 2)
        self._events.append({"time_s": time_s, "distance_m": distance_m, "type": kind, **details})

    def take_events(self) -> list[LogEvent]:
        """The events since the last call."""
        events, self._events = self._events, []
        return events

    def _sample(self, steer, throttle, brake, button, traction_n, braking_n, limit_n):  # type: ignore
        car, signals, time_s = self._car, self.route.signals, self._steps / STEPS_PER_S
        while (n := self._next_signal) < len(signals) and car.distance_m > signals[n].position_m:
            self.log("crossing", position_m=signals[n].position_m, phase=signals[n].phase(time_s))
            self._next_signal += 1
        ahead = signals[n] if n < len(signals) else None
        regen_n = min(braking_n, limit_n)
        return Sample(
            time_s, car.distance_m, car.speed_mps, car.accel_mps2, car.slope_rad, car.lateral_m,
            car.heading_rad, steer, throttle, brake, int(button), traction_n, regen_n,
            braking_n - regen_n, limit_n, self.vehicle.gear(car.speed_mps), "driver", "off", 0,
            NONE, NONE, NONE, ahead.position_m - car.distance_m if ahead else NONE,
            ahead.phase(time_s) if ahead else "none",
        )  # fmt: skip
