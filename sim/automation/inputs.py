"""Which movements of hands and feet mean something, and which are only a body at rest."""

from collections import deque

from sim.automation.arbitration import PRESSED_BRAKE
from sim.automation.handover import Cause
from sim.sample import Controls

OVERRIDE_TRAVEL = 0.25  # of the accelerator, past its lowest position since the planner engaged
FLOORED, ANSWER_TRAVEL = 0.95, 0.10
PRESSING_TRAVEL, PRESSING_STEPS = 0.02, 15  # a foot that went this far this lately is on its way
FINISHING_STEPS = 70
HARDER_MPS2, HARDER_STEPS, HARDER_ABOVE_MPS = 0.5, 20, 2.0  # a brake override in `assist`
# Shares of full lock. The degrees are those of a wheel that turns through 900.
CLEAR_TURN, ANSWER_TURN = 36 / 450, 2 / 450
TURN_STEPS = 10  # a shorter excursion is noise
REMEMBERED_STEPS = 300
ROUNDING = 1e-9


class Overrides:
    """The driver's taking over unasked."""

    def __init__(self) -> None:
        self._lowest_throttle = self._throttle = 0.0
        self._pressed_step = -PRESSING_STEPS
        self._finishes_step = 0  # until then, a press that was under way may go on
        self._wheel: _Turn | None = None
        self._harder_steps = 0

    def engage(self, controls: Controls, step: int) -> None:
        """Where hands and feet are now is where they rest."""
        self._lowest_throttle, self._harder_steps = controls.throttle, 0
        self._finishes_step = step + FINISHING_STEPS * (step - self._pressed_step < PRESSING_STEPS)
        # Letting the wheel go back to its centre is no turn.
        self._wheel = _Turn(
            min(controls.steer, 0) - CLEAR_TURN, max(controls.steer, 0) + CLEAR_TURN
        )

    def accelerator(self, throttle: float, step: int) -> bool:
        """Call in every step. A press that began before the planner engaged was not against it."""
        if not -PRESSING_TRAVEL < throttle - self._throttle < PRESSING_TRAVEL:
            self._pressed_step = step if throttle > self._throttle else -PRESSING_STEPS
            self._throttle = throttle
        if step < self._finishes_step and step - self._pressed_step >= PRESSING_STEPS:
            self._finishes_step = 0
        if throttle <= self._lowest_throttle or step < self._finishes_step:
            self._lowest_throttle = throttle
            return False
        travel = throttle - self._lowest_throttle + ROUNDING
        return travel >= (ANSWER_TRAVEL if throttle >= FLOORED else OVERRIDE_TRAVEL)

    def hand_over(self, controls: Controls) -> None:
        """A foot that is on the accelerator already is not accelerating."""
        self._lowest_throttle = controls.throttle

    def accelerates(self, throttle: float) -> bool:
        return throttle - self._lowest_throttle + ROUNDING >= ANSWER_TRAVEL

    def wheel(self, steer: float) -> bool:
        return bool(self._wheel and self._wheel.made(steer))

    def brakes_harder(self, by_mps2: float, speed_mps: float) -> bool:
        harder = by_mps2 >= HARDER_MPS2 and speed_mps > HARDER_ABOVE_MPS
        self._harder_steps = self._harder_steps + 1 if harder else 0
        return self._harder_steps >= HARDER_STEPS


class Answers:
    """The first input after a request, however gentle."""

    def __init__(self) -> None:
        self.steering: deque[float] = deque([0.0], REMEMBERED_STEPS)  # the caller keeps it filled
        self._lowest_throttle = self._brake = 0.0
        self._wheel = _Turn(0.0, 0.0)

    def await_one(self, controls: Controls, driver_steers: bool) -> None:
        """The wheel must leave the range that it has lately wandered over."""
        self._lowest_throttle = controls.throttle
        self._brake = controls.brake if controls.brake >= PRESSED_BRAKE else 0.0
        left, right = min(self.steering), max(self.steering)
        turn = CLEAR_TURN if driver_steers else ANSWER_TURN + (right - left) / 2
        self._wheel = _Turn(min(left, 0) - turn, max(right, 0) + turn)

    def first(self, controls: Controls, wheel_counts: bool) -> tuple[Cause, int] | None:
        """The input, and how many steps ago it passed its threshold."""
        steer, throttle, brake, button = controls
        self._lowest_throttle = min(self._lowest_throttle, throttle)
        self._brake = min(self._brake, brake) if brake >= PRESSED_BRAKE else 0.0
        turned = self._wheel.made(steer if wheel_counts else 0.0)
        if brake - self._brake + ROUNDING >= PRESSED_BRAKE:
            return Cause.BRAKE_PEDAL, 0
        if throttle - self._lowest_throttle + ROUNDING >= ANSWER_TRAVEL:
            return Cause.ACCELERATOR, 0
        if button:
            return Cause.BUTTON, 0
        return (Cause.WHEEL, TURN_STEPS - 1) if turned else None


class _Turn:
    def __init__(self, left: float, right: float) -> None:
        self._left, self._right, self._steps = left, right, 0

    def made(self, steer: float) -> bool:
        self._steps = 0 if self._left <= steer <= self._right else self._steps + 1
        return self._steps >= TURN_STEPS
