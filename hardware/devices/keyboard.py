"""The keyboard as pedals and wheel. Keys ramp, so that light braking is possible."""

import pygame

from sim.car import FULL_LOCK_RAD, UNDERSTEER_SPEED_MPS, WHEELBASE_M
from sim.sample import Controls

# Letters go by their place on the keyboard, so that they work in any layout and input method.
_BY_PLACE = {
    pygame.KSCAN_W: "throttle",
    pygame.KSCAN_S: "brake",
    pygame.KSCAN_A: "left",
    pygame.KSCAN_D: "right",
}
_BY_KEY = {
    pygame.K_UP: "throttle",
    pygame.K_DOWN: "brake",
    pygame.K_LEFT: "left",
    pygame.K_RIGHT: "right",
    pygame.K_LSHIFT: "hold",
    pygame.K_RSHIFT: "hold",
    pygame.K_SPACE: "assist",
}
THROTTLE_PER_S, THROTTLE_RELEASE_PER_S = 1.2, 4.0
# The brake starts slowly and gathers pace: about 15 % in half a second, all of it in 1.6 s.
BRAKE_PER_S, BRAKE_GROWTH_PER_S, BRAKE_RELEASE_PER_S = 0.2, 1.2, 1.5
STEER_PER_S, STEER_RELEASE_PER_S = 1.6, 6.0
CORNERING_MPS2 = 4.5  # what a held key gives at any speed


class Keyboard:
    def __init__(self) -> None:
        self._down: dict[int, str] = {}
        self._assist_pressed = False
        self._throttle = self._brake = self._wheel = 0.0

    def handle(self, event: pygame.Event) -> None:
        if event.type == pygame.KEYUP:
            self._down.pop(event.key, None)
        elif event.type == pygame.KEYDOWN:
            action = _BY_KEY.get(event.key) or _BY_PLACE.get(getattr(event, "scancode", 0))
            if action:
                self._assist_pressed |= action == "assist" and event.key not in self._down
                self._down[event.key] = action

    def keys(self) -> tuple[float, float, float]:
        """Steering, accelerator and brake as the keys are: the raw reading."""
        held = self._down.values()
        return ("right" in held) - ("left" in held), "throttle" in held, "brake" in held

    def poll(self, dt_s: float, speed_mps: float) -> Controls:
        side, throttle, brake = self.keys()
        pressing_s = 0.0 if "hold" in self._down.values() else dt_s
        step = THROTTLE_PER_S * pressing_s if throttle else THROTTLE_RELEASE_PER_S * dt_s
        self._throttle = _towards(self._throttle, throttle, step)
        rate = BRAKE_PER_S + BRAKE_GROWTH_PER_S * self._brake
        self._brake = _towards(
            self._brake, brake, rate * pressing_s if brake else BRAKE_RELEASE_PER_S * dt_s
        )
        rate = STEER_PER_S if side and side * self._wheel >= 0 else STEER_RELEASE_PER_S
        self._wheel = _towards(self._wheel, side, rate * dt_s)
        per_bend_m = WHEELBASE_M * (1 / max(speed_mps, 1) ** 2 + 1 / UNDERSTEER_SPEED_MPS**2)
        lock = min(CORNERING_MPS2 * per_bend_m / FULL_LOCK_RAD, 1.0)
        pressed, self._assist_pressed = self._assist_pressed, False
        return Controls(self._wheel * lock, self._throttle, self._brake, pressed)


def _towards(value: float, target: float, step: float) -> float:
    return float(min(max(target, value - step), value + step))
