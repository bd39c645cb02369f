"""Who is in control: the hand-over rules as a pure transition function."""

from enum import StrEnum


class State(StrEnum):
    OFF = "off"
    ARMED = "armed"  # watching the road; the driver is in control
    ENGAGED = "engaged"  # the planner is in control
    OVERRIDDEN = "overridden"  # the driver took over
    STOPPING = "stopping"  # nobody answered: a minimum-risk stop, and the wait after it
    UNAVAILABLE = "unavailable"  # at road works
    FAILED = "failed"  # it has let go without a word, and the driver has not yet noticed


class Cause(StrEnum):
    BUTTON = "button"
    BRAKE_PEDAL = "brake_pedal"
    ACCELERATOR = "accelerator"
    WHEEL = "wheel"
    BRAKING_NEEDED = "braking_needed"
    BRAKING_OVER = "braking_over"
    EVENT_PASSED = "event_passed"
    NO_ANSWER = "no_answer"
    ROAD_WORKS = "road_works"
    SILENT_FAILURE = "silent_failure"
    WORKS_PASSED = "works_passed"


OFF, ARMED, ENGAGED, OVERRIDDEN, STOPPING, UNAVAILABLE, FAILED = State
IN_CONTROL = frozenset({ENGAGED, STOPPING})
WATCHING = IN_CONTROL | {ARMED}
INPUTS = {
    Cause.BRAKE_PEDAL: "brake",
    Cause.ACCELERATOR: "accelerator",
    Cause.WHEEL: "wheel",
    Cause.BUTTON: "button",
}

_NOTICED = {(FAILED, cause): UNAVAILABLE for cause in INPUTS}
_ON = (ARMED, ENGAGED, OVERRIDDEN)
_LEVEL_2 = _NOTICED | {
    (OFF, Cause.BUTTON): ARMED,
    **{(state, Cause.BUTTON): OFF for state in _ON},
    (ARMED, Cause.BRAKING_NEEDED): ENGAGED,
    (ENGAGED, Cause.BRAKING_OVER): ARMED,
    (ENGAGED, Cause.BRAKE_PEDAL): ARMED,  # the planner stays as a floor
    (ENGAGED, Cause.ACCELERATOR): OVERRIDDEN,
    (OVERRIDDEN, Cause.EVENT_PASSED): ARMED,
    **{(state, Cause.ROAD_WORKS): UNAVAILABLE for state in _ON},
    **{(state, Cause.SILENT_FAILURE): FAILED for state in _ON},
    **{(state, Cause.WORKS_PASSED): ARMED for state in (UNAVAILABLE, FAILED)},
}
_LEVEL_3 = _NOTICED | {
    **{(state, cause): OVERRIDDEN for state in IN_CONTROL for cause in INPUTS},
    (ENGAGED, Cause.BUTTON): OFF,
    **{(state, Cause.BUTTON): ENGAGED for state in (OFF, OVERRIDDEN)},
    (ENGAGED, Cause.NO_ANSWER): STOPPING,
    **{(state, Cause.ROAD_WORKS): UNAVAILABLE for state in (OFF, OVERRIDDEN, *IN_CONTROL)},
    (ENGAGED, Cause.SILENT_FAILURE): FAILED,
    (UNAVAILABLE, Cause.WORKS_PASSED): OVERRIDDEN,
}


def initial_state(mode: str) -> State:
    return {"manual": OFF, "assist": ARMED, "auto": ENGAGED}[mode]


def transition(mode: str, state: State, cause: Cause, locked: bool = False) -> State:
    """`manual` is `assist` switched off. When `locked`, the button only re-engages `auto`."""
    if locked and cause is Cause.BUTTON and (mode != "auto" or state is ENGAGED):
        return state
    return (_LEVEL_3 if mode == "auto" else _LEVEL_2).get((state, cause), state)
