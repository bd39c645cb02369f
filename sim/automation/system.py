"""Shares the car between driver and planner: pilot, then guard, then the hand-over rules."""

from sim.automation import handover
from sim.automation.guard import EMERGENCIES, MAX_DECEL_MPS2, Guard, Verdict
from sim.automation.handover import Cause, State
from sim.automation.pilots.advice import NO_BAND
from sim.automation.pilots.base import Log, Pilot
from sim.automation.pilots.braking import BrakingPilot
from sim.automation.pilots.corridor import CorridorPilot
from sim.automation.pilots.corridor_assist import AssistingCorridorPilot
from sim.automation.planning import PlanSource
from sim.car import Car
from sim.road.route import Route
from sim.sample import STEP_S
from sim.settings import Settings

RELEASE_STEPS = 50  # control returns this long after the last need, so it cannot flicker
REQUEST_STEPS = 400  # a take-over request stands this long after its emergency


class Automation:
    def __init__(
        self, route: Route, car: Car, settings: Settings, plans: PlanSource, log: Log
    ) -> None:
        self._route, self._car, self._settings, self._log = route, car, settings, log
        self._auto = settings.mode == "auto"
        self.state = handover.initial_state(settings.mode)
        self._adviser: CorridorPilot | None = None
        if settings.planner == "corridor" or settings.advice:
            kind = CorridorPilot if self._auto else AssistingCorridorPilot
            self._adviser = kind(route, car, settings, plans, log)
        self.pilot: Pilot = (
            self._adviser
            if self._adviser and settings.planner == "corridor"
            else BrakingPilot(route, car, settings, plans, log)
        )
        self._guard = Guard(route, car, settings.preview_m, self._auto)
        self._verdict: Verdict | None = None  # the guard's latest
        self._guarded_step = -RELEASE_STEPS
        self._release_step = 0
        self._lowest_throttle = 1.0
        self._rearm_m = 0.0
        self.requested_step: int | None = None  # when a standing take-over request began
        self._emergency_step = 0
        self.advice = NO_BAND

    def forces(
        self, step: int, throttle: float, brake: float, button: bool
    ) -> tuple[float, float, bool] | None:
        """Traction, braking and whether to move off; None when the driver is in control."""
        car = self._car
        if button:
            self._change(Cause.BUTTON, step)
        if self.state is State.OVERRIDDEN and car.distance_m > self._rearm_m:
            self._change(Cause.EVENT_PASSED, step)
        watching = self.state is State.ARMED or self.state is State.ENGAGED
        wish = self.pilot.command(step) if watching else None
        if self._adviser:
            self._advise(self._adviser, step, watching)
        if not watching:
            return None

        vehicle = car.vehicle
        mass_kg = vehicle.effective_mass_kg
        traction_n = car.traction_limit_n if self._auto else car.traction_limit_n * throttle
        accel = (traction_n - car.load_n) / mass_kg
        if not self._auto and car.speed_mps == 0 and throttle == 0:
            accel = min(accel, 0.0)
        if wish is None and accel > (most := self.pilot.most_accel_mps2()):
            wish = most
        if wish is not None and wish < accel:
            accel = wish if wish > -MAX_DECEL_MPS2 else -MAX_DECEL_MPS2
        if verdict := self._guard.check(step * STEP_S, accel):
            accel = verdict.accel_mps2
            self._note(verdict, step)
        if self.requested_step is not None and step - self._emergency_step > REQUEST_STEPS:
            self.requested_step = None
        if verdict or self.requested_step or (wish is not None and car.speed_mps > 0):
            self._release_step = step + RELEASE_STEPS
        elif wish is None and (step >= self._release_step or car.speed_mps == 0):
            if self.state is State.ENGAGED:
                self._change(Cause.BRAKING_OVER, step)
            return None

        push_n = mass_kg * accel + car.load_n
        if car.speed_mps == 0 and accel <= 0:
            push_n = mass_kg * accel - abs(car.load_n)  # on the brakes, never on the motor
        braking_n = min(-push_n, vehicle.full_brake_n) if push_n < 0 else 0.0
        if throttle < self._lowest_throttle or self.state is State.ARMED:
            self._lowest_throttle = throttle
        if throttle or brake:
            planner_brake = braking_n / vehicle.full_brake_n
            if cause := handover.override(throttle, self._lowest_throttle, brake, planner_brake):
                self._change(cause, step)  # an armed planner just waits while the driver brakes
                return None
            if brake > planner_brake and not self._auto:
                braking_n = brake * vehicle.full_brake_n
        if self.state is State.ARMED:
            self._change(Cause.BRAKING_NEEDED, step)
        return (min(push_n, traction_n) if push_n > 0 else 0.0), braking_n, accel > 0

    def _advise(self, adviser: CorridorPilot, step: int, watching: bool) -> None:
        own = adviser is self.pilot and watching
        if self._settings.advice or (own and not self._auto):
            if not own:
                adviser.keep_planning(step)
            self.advice = adviser.band(step)
        else:
            self.advice = NO_BAND

    def _note(self, verdict: Verdict, step: int) -> None:
        last = self._verdict
        if step - self._guarded_step >= RELEASE_STEPS or not last or last[1:] != verdict[1:]:
            self._log("guard", action=verdict.action)
        self._verdict, self._guarded_step = verdict, step
        if verdict.action in EMERGENCIES:
            self._emergency_step = step
            if self.requested_step is None:
                self.requested_step = step + 1  # it shows with this step's sample
                self._log("takeover_request", reason=EMERGENCIES[verdict.action])

    def _change(self, cause: Cause, step: int) -> None:
        before, settings = self.state, self._settings
        self.state = after = handover.transition(settings.mode, before, cause, settings.lock_mode)
        if after is before:
            return
        if cause is Cause.BUTTON:
            self._log("assistance", on=after is not State.OFF)
        if after is State.ENGAGED:
            self._log("control", to="planner", cause=cause.value, takeover=False)
            if self._auto:
                self._lowest_throttle = 1.0
        elif before is State.ENGAGED:
            asked = self.requested_step
            reaction = {"reaction_s": round((step + 1 - asked) * STEP_S, 2)} if asked else {}
            takeover = after is State.OVERRIDDEN or bool(asked)
            self._log("control", to="driver", cause=cause.value, takeover=takeover, **reaction)
        if after is State.OVERRIDDEN:
            self._rearm_m = self._event_m(step)
        if after in (State.OFF, State.OVERRIDDEN):
            self.pilot.rest()
            self.requested_step, self._release_step = None, 0

    def _event_m(self, step: int) -> float:
        """The place of the event that the driver has taken over for."""
        verdict, place_m = self._verdict, self.pilot.target_m
        if verdict and step - self._guarded_step < RELEASE_STEPS:
            if verdict.action == "limiter":
                # A limit may run for miles, and the signals along it must still be watched.
                self._guard.waived_until_m = verdict.until_m
                return max(place_m, self._car.distance_m + 2 * self._car.speed_mps)
            place_m = max(place_m, verdict.until_m)
        zone = self._route.zone_at(place_m)
        if zone.start_m == place_m:
            self._guard.waived_until_m = zone.end_m
        return place_m
