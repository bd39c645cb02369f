"""The one way for a force:

the pilot's wish -> the guard -> arbitration with the pedals -> the jerk limit -> the car
"""

import math
from typing import NamedTuple

from sim.automation.arbitration import PRESSED_BRAKE, arbitrate
from sim.automation.guard.escape import HOLD_MPS2
from sim.automation.guard.guard import EMERGENCIES, MAX_DECEL_MPS2, Guard, Verdict
from sim.automation.handover import (
    ENGAGED,
    IN_CONTROL,
    INPUTS,
    OFF,
    OVERRIDDEN,
    STOPPING,
    WATCHING,
    Cause,
    State,
)
from sim.automation.jerk import MOST_CHANGE_MPS2, JerkLimit, settling_mps2
from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.feed import Feed
from sim.automation.knowledge.outlook import Outlook
from sim.automation.pilots.base import Log
from sim.automation.pilots.crew import Crew
from sim.automation.planning import PlanSource
from sim.automation.requests import Requests
from sim.automation.supervisor import RELEASE_STEPS, Supervisor
from sim.car import Car
from sim.sample import STEP_S, Controls
from sim.settings import Settings

TOP_SPEED_SLACK_MPS = 0.02


class Lingering(NamedTuple):
    """Braking that was under way at a take-over, and goes on."""

    stopping: bool  # it is a minimum-risk stop
    until_m: float


class Automation:
    def __init__(
        self, feed: Feed, car: Car, settings: Settings, plans: PlanSource, log: Log
    ) -> None:
        self._feed, self._car, self._log = feed, car, log
        self._auto = auto = settings.mode == "auto"
        self._ego = ego = Ego(car, feed.map)
        self._outlook = Outlook(feed, ego, settings.preview_m)
        self.crew = Crew(self._outlook, ego, settings, plans, log)
        self.requests = Requests(feed.map.takeovers, car, ego, auto, log)
        self.supervisor = Supervisor(settings, self.requests, car, log, self._changed)
        self._guard, self._jerk = Guard(self._outlook, ego, auto), JerkLimit()
        self._verdict: tuple[Verdict, int] | None = None  # the guard's latest, and its step
        self._rearm_m = 0.0
        self._lingers: Lingering | None = None
        self._holds = False  # the last force was the automation's, not the pedals'
        self._pull_mps2 = car.vehicle.drive_force_n / car.vehicle.effective_mass_kg
        self._brake_mps2 = car.vehicle.full_pedal_mps2
        self._may_sleep = not (auto or settings.advice or feed.map.takeovers)
        self.moving_off = False
        self.steers = auto

    def force_n(self, step: int, controls: Controls, pedals_n: float) -> float:
        """The force to ask of the car, given what the pedals alone would ask."""
        supervisor, ego = self.supervisor, self._ego
        self.moving_off = controls.throttle > 0
        if (
            supervisor.state is OFF
            and self._may_sleep
            and not (controls.assist_button or self._holds)
        ):
            return pedals_n
        if supervisor.state is OVERRIDDEN and self._car.distance_m > self._rearm_m:
            supervisor.change(Cause.EVENT_PASSED)
        supervisor.watch(step, controls)
        acting = supervisor.state in WATCHING or self._lingers is not None
        if not (acting or self._holds or self.crew.advises):
            return pedals_n
        self._feed.time_s = step * STEP_S
        ego.update(step)
        wish = self.crew.wish(self._feed.lead, acting)
        if not acting:
            return self._let_go(step, controls, pedals_n)
        if supervisor.state is STOPPING or (self._lingers and self._lingers.stopping):
            wish = min(wish, self.requests.stopping_mps2())
        return self._act(
            step, controls, pedals_n, wish if wish > -MAX_DECEL_MPS2 else -MAX_DECEL_MPS2
        )

    def request_takeover(self, step: int) -> None:
        if self._auto and self.supervisor.state is ENGAGED:
            self.requests.ask(step, "operator")

    def _act(self, step: int, controls: Controls, pedals_n: float, wish: float) -> float:
        ego, guard, brake = self._ego, self._guard, controls.brake
        vehicle, load_n = ego.vehicle, ego.load_n
        mass_kg, drives = vehicle.effective_mass_kg, self._auto and not self._lingers
        if drives:
            ceiling_n = vehicle.traction_limit_n(ego.speed_mps)
        else:
            ceiling_n = self._eased_to_top_speed(pedals_n)
        free = (ceiling_n - load_n) / mass_kg  # what the car would do with no limit from here
        if ego.speed_mps == 0 and not (drives or controls.throttle):
            free = min(free, 0.0)

        verdict = guard.limit_speed(wish if wish < free else free)
        wanted = verdict.accel_mps2 if verdict else wish
        if drives or self._holds or wanted < free:
            accel = self._limited(step, controls, self._arbitrated(wanted, free, ceiling_n, brake))
            accel = accel if drives or accel < free else free  # a lifted foot is never kept waiting
        else:
            accel = free
        escape = None
        if guard.is_near(accel, self._feed.lead):
            escape = guard.check(accel, ceiling_n if drives else self._car.pedals_n(0.0, brake))
        if escape:
            verdict, wanted = escape, escape.accel_mps2
            accel = self._arbitrated(wanted, free, ceiling_n, brake)
            if escape.action not in EMERGENCIES:
                accel = self._limited(step, controls, accel)
            accel = accel if drives or accel < free else free
        if verdict:
            self._note(verdict, step)

        if not self._auto:
            self._assist(wanted < free or escape is not None or self.crew.has_plan, wanted, brake)
        elif self._lingers:
            self._linger(self._lingers, controls, wanted)
        self._holds = drives or accel != free
        if not self._holds:
            return ceiling_n
        self.moving_off = accel > 0
        force_n = mass_kg * accel + load_n
        return force_n if force_n > -vehicle.full_brake_n else -vehicle.full_brake_n

    def _arbitrated(self, wanted: float, free: float, ceiling_n: float, brake: float) -> float:
        ego = self._ego
        mass_kg, load_n = ego.vehicle.effective_mass_kg, ego.load_n
        if ego.speed_mps == 0 and wanted <= 0:  # on the brakes, never on the motor
            wanted = HOLD_MPS2 - max(load_n, 0.0) / mass_kg
        if not brake:
            return wanted if wanted < free else free
        force_n = arbitrate(mass_kg * wanted + load_n, ceiling_n, brake, ego.vehicle.full_brake_n)
        return free if force_n == ceiling_n else (force_n - load_n) / mass_kg

    def _limited(self, step: int, controls: Controls, accel: float) -> float:
        """The pedals go on one scale, which only the feet can move."""
        pedals_mps2 = controls.throttle * self._pull_mps2 - controls.brake * self._brake_mps2
        return self._jerk.limit(step, self._ego.commanded_mps2, pedals_mps2, accel)

    def _assist(self, needed: bool, wanted: float, brake: float) -> None:
        harder_mps2 = self._harder_mps2(brake, wanted) if brake >= PRESSED_BRAKE else -math.inf
        if needed or self.supervisor.state is ENGAGED:
            self.supervisor.assist(needed, harder_mps2, self._ego.speed_mps)
            self.crew.yield_to_brake(brake, harder_mps2)

    def _harder_mps2(self, brake: float, wanted: float) -> float:
        """By how much the brake pedal asks for more than the automation's braking."""
        coasting = -self._ego.load_n / self._ego.vehicle.effective_mass_kg
        return brake * self._brake_mps2 + min(wanted - coasting, 0)

    def _linger(self, braking: Lingering, controls: Controls, wanted: float) -> None:
        """It lasts until the driver's is stronger, they accelerate, or the event is past."""
        _, throttle, brake, _ = controls
        own_mps2 = min(wanted, self._ego.commanded_mps2 + MOST_CHANGE_MPS2)
        if (
            not (braking.stopping or self._is_braking())
            or self._car.distance_m > braking.until_m
            or (brake >= PRESSED_BRAKE and self._harder_mps2(brake, own_mps2) > 0)
            or self.supervisor.overrides.accelerates(throttle)
        ):
            self._lingers = None
            self.crew.rest()

    def _is_braking(self) -> bool:
        verdict = self._recent_verdict()
        return self.crew.brakes or (verdict is not None and verdict.action != "limiter")

    def _recent_verdict(self) -> Verdict | None:
        recent = self._verdict and self._ego.step - self._verdict[1] < RELEASE_STEPS
        return self._verdict[0] if self._verdict and recent else None

    def _let_go(self, step: int, controls: Controls, pedals_n: float) -> float:
        """Ease from the automation's last force to the driver's."""
        if not self._holds:
            return pedals_n
        ego = self._ego
        mass_kg = ego.vehicle.effective_mass_kg
        free = (pedals_n - ego.load_n) / mass_kg
        accel = self._limited(step, controls, free)
        fades = self._auto and controls.brake < PRESSED_BRAKE
        self._holds = accel < free or (accel > free and fades)
        return mass_kg * accel + ego.load_n if self._holds else pedals_n

    def _eased_to_top_speed(self, pedals_n: float) -> float:
        """The car's own cap sets in too sharply to be met at the end of a hand-back."""
        ego = self._ego
        room_mps = self._car.top_speed_mps - TOP_SPEED_SLACK_MPS - ego.speed_mps
        if room_mps > 4 or pedals_n <= 0:
            return pedals_n
        eased_n = ego.vehicle.effective_mass_kg * settling_mps2(room_mps) + ego.load_n
        return min(pedals_n, max(eased_n, 0.0))

    def _note(self, verdict: Verdict, step: int) -> None:
        last = self._recent_verdict()
        if not last or last.action != verdict.action:
            self._log("guard", action=verdict.action)
        self._verdict = verdict, self._ego.step
        if verdict.action in EMERGENCIES and not self._lingers:
            self.requests.ask(step, "emergency", EMERGENCIES[verdict.action])

    def _changed(self, before: State, cause: Cause) -> None:
        state = self.supervisor.state
        self.steers = self._auto and state in IN_CONTROL
        if cause is Cause.ACCELERATOR and before in IN_CONTROL:
            if self._red_ahead():
                self._log("warning", reason="red_light_ahead")
            self._rearm_m = self._event_m()
        if state in WATCHING:
            self._lingers = None
        elif self._auto and cause in INPUTS and cause is not Cause.ACCELERATOR:
            if before is STOPPING:
                self._lingers = Lingering(True, math.inf)
            elif before is ENGAGED and self._is_braking():
                self._lingers = Lingering(False, self.crew.braking_until_m)
        if state not in WATCHING and not self._lingers:
            self.crew.rest()

    def _red_ahead(self) -> bool:
        ego = self._ego
        for signal in self._outlook.certain(ego.distance_m, math.inf).signals[:1]:
            now_s, left_m = ego.step * STEP_S, signal.position_m - ego.distance_m
            arrival_s = now_s + left_m / max(ego.speed_mps, math.sqrt(left_m), 1.0)
            return "red" in (signal.phase(now_s), signal.phase(arrival_s))
        return False

    def _event_m(self) -> float:
        """The place of the event that the driver has taken over for."""
        ego, road = self._ego, self._outlook.map
        place_m = max(self.crew.target_m, ego.distance_m + 2 * ego.speed_mps * self.crew.follows)
        if verdict := self._recent_verdict():
            if verdict.action == "limiter":
                # A limit may run for miles, and the signals along it must still be watched.
                self._guard.waived_until_m = verdict.until_m
                return max(place_m, ego.distance_m + 2 * ego.speed_mps)
            place_m = max(place_m, verdict.until_m)
        zone = road.zone_at(place_m)
        if zone.start_m == place_m:
            self._guard.waived_until_m = zone.end_m
        return place_m
