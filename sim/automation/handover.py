"""Who is in control: the hand-over rules as a pure transition function."""

from enum import StrEnum

BRAKE_THRESHOLD = 0.02  # above the step and noise of an 8-bit pedal
OVERRIDE_TRAVEL = 0.25  # of the accelerator, past its lowest position since the planner engaged


class State(StrEnum):
    OFF = "off"
    ARMED = "armed"  # watching the road; the driver is in control
    ENGAGED = "engaged"  # the planner is in control
    OVERRIDDEN = "overridden"  # the driver took over


class Cause(StrEnum):
    BUTTON = "button"
    BRAKE_PEDAL = "brake_pedal"
    ACCELERATOR = "accelerator"
    BRAKING_NEEDED = "braking_needed"
    BRAKING_OVER = "braking_over"
    EVENT_PASSED = "event_passed"


_TAKEOVERS = {
    (State.ENGAGED, Cause.BRAKE_PEDAL): State.OVERRIDDEN,
    (State.ENGAGED, Cause.ACCELERATOR): State.OVERRIDDEN,
}
_LEVEL_2 = _TAKEOVERS | {
    (State.OFF, Cause.BUTTON): State.ARMED,
    (State.ARMED, Cause.BUTTON): State.OFF,
    (State.ENGAGED, Cause.BUTTON): State.OFF,
    (State.OVERRIDDEN, Cause.BUTTON): State.OFF,
    (State.ARMED, Cause.BRAKING_NEEDED): State.ENGAGED,
    (State.ENGAGED, Cause.BRAKING_OVER): State.ARMED,
    (State.OVERRIDDEN, Cause.EVENT_PASSED): State.ARMED,
}
_LEVEL_3 = _TAKEOVERS | {
    (State.OFF, Cause.BUTTON): State.ENGAGED,
    (State.ENGAGED, Cause.BUTTON): State.OFF,
    (State.OVERRIDDEN, Cause.BUTTON): State.ENGAGED,
}


def initial_state(mode: str) -> State:
    return {"manual": State.OFF, "assist": State.ARMED, "auto": State.ENGAGED}[mode]


def transition(mode: str, state: State, cause: Cause, locked: bool = False) -> State:
    """`manual` is `assist` switched off. When `locked`, the button only re-engages `auto`."""
    if locked and cause is Cause.BUTTON and (mode != "auto" or state is State.ENGAGED):
        return state
    return (_LEVEL_3 if mode == "auto" else _LEVEL_2).get((state, cause), state)


def override(
    throttle: float, lowest_throttle: float, brake: float, planner_brake: float
) -> Cause | None:
    """The pedal with which the driver takes over, if any. Brakes are shares of full braking."""
    if brake > BRAKE_THRESHOLD and brake > planner_brake:
        return Cause.BRAKE_PEDAL
    if throttle - lowest_throttle >= OVERRIDE_TRAVEL - 1e-9:
        return Cause.ACCELERATOR
    return None
