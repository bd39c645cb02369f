"""Keeps the state of the hand-over: turns inputs and requests into causes, and logs each change."""

from collections.abc import Callable
from typing import Any

from sim.automation import handover
from sim.automation.arbitration import PRESSED_BRAKE
from sim.automation.handover import (
    ARMED,
    ENGAGED,
    IN_CONTROL,
    INPUTS,
    OFF,
    OVERRIDDEN,
    UNAVAILABLE,
    Cause,
    State,
)
from sim.automation.inputs import HARDER_MPS2, Answers, Overrides
from sim.automation.requests import Request, Requests
from sim.car import Car
from sim.sample import STEP_S, Controls
from sim.settings import Settings

RELEASE_STEPS = 50  # control returns this long after the last need, so it cannot flicker


class Supervisor:
    """`on_change` hears each new state with the one before it and the cause."""

    def __init__(
        self,
        settings: Settings,
        requests: Requests,
        car: Car,
        log: Callable[..., None],
        on_change: Callable[[State, Cause], None],
    ) -> None:
        self._settings, self._requests, self._log = settings, requests, log
        self._car = car
        self._on_change, self._auto = on_change, settings.mode == "auto"
        self.state = handover.initial_state(settings.mode)
        self.overrides, self._answers = Overrides(), Answers()
        self._awaited: Request | None = None
        self._needed_step = -RELEASE_STEPS
        self._press_counted = False  # one press of the brake is one take-over at most
        self._step, self._controls = 0, Controls()

    def watch(self, step: int, controls: Controls) -> None:
        """Before the forces: act on the road works and on what the driver does."""
        requests = self._requests
        if requests.standing is not self._awaited:
            self._awaited = requests.standing
            self._answers.await_one(self._controls, driver_steers=not self._auto)
        self._step, self._controls = step, controls
        steer, throttle, brake, button = controls
        if brake < PRESSED_BRAKE:
            self._press_counted = False
        if not step:
            self.overrides.engage(controls, step)
        pressed = self.overrides.accelerator(throttle, step)
        if requests.standing:
            if self._answered(requests.standing):
                button = False
        else:
            self._answers.steering.append(steer)
        if (requests.works or requests.standing) and (cause := requests.update(step, self.state)):
            self.change(cause)
        if button:
            engages = self.state is OFF or (self._auto and self.state is OVERRIDDEN)
            if self._auto and self.state in IN_CONTROL:
                self._override(Cause.BUTTON)
            elif not (engages and (requests.closed or (self._auto and brake >= PRESSED_BRAKE))):
                self.change(Cause.BUTTON)
        elif self.state not in IN_CONTROL:
            return
        elif pressed and (self._auto or self._needed_step == step - 1):
            self._override(Cause.ACCELERATOR)
        elif self._auto and brake >= PRESSED_BRAKE:
            self._override(Cause.BRAKE_PEDAL)
        elif self._auto and self.overrides.wheel(steer):
            self._override(Cause.WHEEL)

    def assist(self, needed: bool, harder_mps2: float, speed_mps: float) -> None:
        """After the forces, at Level 2: by how much the brake pedal asks for more than the plan."""
        if needed:
            self._needed_step = self._step
            if self.state is ARMED:
                if harder_mps2 < HARDER_MPS2 / 2:  # or it waits, as a floor
                    self.change(Cause.BRAKING_NEEDED)
            elif self.overrides.brakes_harder(harder_mps2, speed_mps):
                if self._press_counted:
                    self.change(Cause.BRAKE_PEDAL)
                else:
                    self._override(Cause.BRAKE_PEDAL)
                self._press_counted = True
        elif self.state is ENGAGED and (
            self._step - self._needed_step >= RELEASE_STEPS or speed_mps == 0
        ):
            self.change(Cause.BRAKING_OVER)

    def change(self, cause: Cause, asked: bool = False, **takeover: Any) -> bool:
        """True if control changed hands."""
        before, settings = self.state, self._settings
        locked = settings.lock_mode and not asked
        self.state = after = handover.transition(settings.mode, before, cause, locked)
        if after is before:
            return False
        if cause is Cause.BUTTON and not asked:
            self._log("assistance", on=after is not OFF)
        elif cause is Cause.NO_ANSWER:
            self._log("minimum_risk_stop")
        elif cause is Cause.WORKS_PASSED:
            self._log("available")
        if changed := (before in IN_CONTROL) != (after in IN_CONTROL):
            to = "planner" if after in IN_CONTROL else "driver"
            self._log("control", to=to, cause=cause.value, **({"takeover": False} | takeover))
        if changed and after in IN_CONTROL:
            self.overrides.engage(self._controls, self._step)
        elif changed:
            self.overrides.hand_over(self._controls)
        standing = self._requests.standing
        if standing and after in (OFF, OVERRIDDEN) and (after is OFF or self._auto):
            self._requests.withdraw()
        self._on_change(before, cause)
        return changed

    def _override(self, cause: Cause) -> None:
        self.change(cause, takeover=True, input=INPUTS[cause])

    def _answered(self, request: Request) -> bool:
        """Whether the button, if pressed, has been used up as the answer."""
        wheel_counts = self._auto or not self._car.near_a_bend()
        if not (first := self._answers.first(self._controls, wheel_counts)):
            return False
        cause, ago = first
        reaction_s = round((self._step + 1 - ago - request.step) * STEP_S, 2)
        answer = {"takeover": True, "input": INPUTS[cause], "reaction_s": reaction_s}
        answer |= {"source": request.source}
        if request.position_m is not None:
            answer["position_m"] = request.position_m
        self._requests.withdraw()
        self._press_counted = cause is Cause.BRAKE_PEDAL
        if not self._auto and request.source != "silent":
            # The assistance stays for as long as it can, whichever input answered.
            self._log("takeover", **answer)
        elif not self.change(cause, asked=True, **answer):
            self._log("takeover", **answer)
        if self.state is UNAVAILABLE and not self._requests.closed:  # noticed only past the works
            self.change(Cause.WORKS_PASSED)
            return False
        return True
