"""The one way for a force:

the pilot's wish -> the guard -> arbitration with the pedals -> the jerk limit -> the car
"""

import math

from sim.automation.arbitration import PRESSED_BRAKE, arbitrate
from sim.automation.guard.escape import HOLD_MPS2
from sim.automation.guard.guard import EMERGENCIES, MAX_DECEL_MPS2, Guard, Verdict
from sim.automation.handover import (
    ENGAGED,
    IN_CONTROL,
    INPUTS,
    OVERRIDDEN,
    STOPPING,
    WATCHING,
    Cause,
    State,
)
from sim.automation.jerk import JerkLimit, settling_mps2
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

BRAKING_MPS2 = -0.05  # a wish below this is braking that a take-over must not cut short
TOP_SPEED_SLACK_MPS = 0.02


class Automation:
    def __init__(
        self, feed: Feed, car: Car, settings: Settings, plans: PlanSource, log: Log
    ) -> None:
        self._feed, self._car, self._settings, self._log = feed, car, settings, log
        self._auto = auto = settings.mode == "auto"
        self._ego = ego = Ego(car, feed.map)
        self._outlook = Outlook(feed, ego, settings.preview_m)
        self.crew = Crew(self._outlook, ego, settings, plans, log)
        self.requests = Requests(feed.map.takeovers, car, ego, auto, log)
        self.supervisor = Supervisor(settings, self.requests, log, self._changed)
        self._guard, self._jerk = Guard(self._outlook, ego, auto), JerkLimit()
        self._verdict: tuple[Verdict, int] | None = None  # the guard's latest, and its step
        self._rearm_m = 0.0
        self._lingers: State | None = None  # the state whose braking goes on after a take-over
        self._letting_go = False  # the jerk limit is still on its way to the pedals' force
        self.moving_off = False
        self.steers = auto

    def force_n(self, step: int, controls: Controls, pedals_n: float) -> float:
        """The force to ask of the car, given what the pedals alone would ask."""
        supervisor, ego = self.supervisor, self._ego
        if supervisor.state is OVERRIDDEN and self._car.distance_m > self._rearm_m:
            supervisor.change(Cause.EVENT_PASSED)
        supervisor.watch(step, controls)
        self.moving_off = controls.throttle > 0
        acting = supervisor.state in WATCHING or self._lingers is not None
        if not (acting or self._letting_go or self.crew.advises):
            return pedals_n
        self._feed.time_s = step * STEP_S
        ego.update(step)
        lead = self._feed.lead
        wish = self.crew.wish(lead, acting)
        self._jerk.begin(step, ego.commanded_mps2, self._worth_mps2(controls))
        if not acting:
            return self._let_go(pedals_n, controls.brake)
        if STOPPING in (supervisor.state, self._lingers):
            wish = min(wish, self.requests.stopping_mps2())
        return self._act(step, controls, pedals_n, max(wish, -MAX_DECEL_MPS2))

    def request_takeover(self, step: int) -> None:
        if self._auto and self.supervisor.state is ENGAGED:
            self.requests.ask(step, "operator")

    def _act(self, step: int, controls: Controls, pedals_n: float, wish: float) -> float:
        car, ego, guard, brake = self._car, self._ego, self._guard, controls.brake
        vehicle, load_n = ego.vehicle, ego.load_n
        mass_kg, drives = vehicle.effective_mass_kg, self._auto and not self._lingers
        if drives:
            ceiling_n = most_n = vehicle.traction_limit_n(ego.speed_mps)
        else:
            ceiling_n, most_n = self._eased_to_top_speed(pedals_n), car.pedals_n(0.0, brake)
        free = (ceiling_n - load_n) / mass_kg
        if ego.speed_mps == 0 and not (drives or controls.throttle):
            free = min(free, 0.0)
        verdict = guard.limit_speed(wish if wish < free else free)
        wanted = verdict.accel_mps2 if verdict else wish
        accel = self._jerk.limit(self._arbitrated(wanted, free, ceiling_n, brake))
        if not drives and accel > free:
            accel = free  # a lifted foot is never kept waiting
        if escape := guard.check(accel, most_n, self._feed.lead):
            verdict, wanted = escape, escape.accel_mps2
            accel = self._arbitrated(wanted, free, ceiling_n, brake)
            if escape.action not in EMERGENCIES:
                accel = self._jerk.limit(accel)
            if not drives and accel > free:
                accel = free
        if verdict:
            self._note(verdict, step)

        if not self._auto:
            harder_mps2 = self._harder_mps2(brake, wanted) if brake else -math.inf
            needed = wanted < free or escape is not None or self.crew.has_plan
            self.supervisor.assist(needed, harder_mps2, ego.speed_mps)
            self.crew.yield_to_brake(harder_mps2)
        elif self._lingers:
            self._linger(controls, min(wanted, self._jerk.limit(wanted)))
        self._letting_go = True
        if accel == free and not drives:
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

    def _harder_mps2(self, brake: float, wanted: float) -> float:
        """By how much the brake pedal asks for more than the automation's braking."""
        ego, vehicle = self._ego, self._ego.vehicle
        return brake * vehicle.full_pedal_mps2 + min(
            wanted + ego.load_n / vehicle.effective_mass_kg, 0
        )

    def _linger(self, controls: Controls, own_mps2: float) -> None:
        """Braking outlasts a take-over until the driver's is stronger, or they accelerate."""
        _, throttle, brake, _ = controls
        if (
            not self._is_braking(own_mps2)
            or self._harder_mps2(brake, own_mps2) > 0
            or self.supervisor.overrides.accelerates(throttle)
        ):
            self._lingers = None
            self.crew.rest()

    def _is_braking(self, accel: float) -> bool:
        return accel < BRAKING_MPS2 or self.crew.pilot.in_event

    def _let_go(self, pedals_n: float, brake: float) -> float:
        """Ease from the automation's last force to the driver's."""
        if not self._letting_go:
            return pedals_n
        ego = self._ego
        mass_kg = ego.vehicle.effective_mass_kg
        free = (pedals_n - ego.load_n) / mass_kg
        accel = self._jerk.limit(free)
        self._letting_go = accel < free or (accel > free and self._auto and brake < PRESSED_BRAKE)
        return mass_kg * accel + ego.load_n if self._letting_go else pedals_n

    def _eased_to_top_speed(self, pedals_n: float) -> float:
        """The car's own cap sets in too sharply to be met at the end of a hand-back."""
        ego = self._ego
        room_mps = self._car.top_speed_mps - TOP_SPEED_SLACK_MPS - ego.speed_mps
        if room_mps > 4 or pedals_n <= 0:
            return pedals_n
        eased_n = ego.vehicle.effective_mass_kg * settling_mps2(room_mps) + ego.load_n
        return min(pedals_n, max(eased_n, 0.0))

    def _worth_mps2(self, controls: Controls) -> float:
        """The pedals' positions on one scale, which only the feet can move."""
        vehicle = self._ego.vehicle
        pull_mps2 = controls.throttle * vehicle.drive_force_n / vehicle.effective_mass_kg
        return pull_mps2 - controls.brake * vehicle.full_pedal_mps2

    def _note(self, verdict: Verdict, step: int) -> None:
        last = self._verdict
        if not last or step - last[1] >= RELEASE_STEPS or last[0].action != verdict.action:
            self._log("guard", action=verdict.action)
        self._verdict = verdict, step
        if verdict.action in EMERGENCIES and not self._lingers:
            self.requests.ask(step, "emergency", EMERGENCIES[verdict.action])

    def _changed(self, before: State, cause: Cause) -> None:
        state, ego = self.supervisor.state, self._ego
        self.steers = self._auto and state in IN_CONTROL
        if cause is Cause.ACCELERATOR and before in IN_CONTROL:
            if self._red_ahead():
                self._log("warning", reason="red_light_ahead")
            self._rearm_m = self._event_m()
        if state in WATCHING:
            self._lingers = None
        elif self._auto and before in IN_CONTROL and cause in INPUTS:
            braking = self._is_braking(ego.commanded_mps2) and cause is not Cause.ACCELERATOR
            self._lingers = before if braking else None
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
        if self._verdict and ego.step - ego.steps_ahead - self._verdict[1] < RELEASE_STEPS:
            verdict = self._verdict[0]
            if verdict.action == "limiter":
                # A limit may run for miles, and the signals along it must still be watched.
                self._guard.waived_until_m = verdict.until_m
                return max(place_m, ego.distance_m + 2 * ego.speed_mps)
            place_m = max(place_m, verdict.until_m)
        zone = road.zone_at(place_m)
        if zone.start_m == place_m:
            self._guard.waived_until_m = zone.end_m
        return place_m
