"""What a calibration asks for, in order."""

from enum import Enum


class Step(Enum):
    REST = "Let go of everything"
    BRAKE = "Press the brake"
    THROTTLE = "Press the accelerator"
    LEFT = "Turn left"
    RIGHT = "Turn right"
    ASSIST = "Press the button for assistance"
    PAUSE = "Press the button for pause"
    DONE = "Check the bars"


PEDALS = (Step.BRAKE, Step.THROTTLE)
WHEEL = (Step.LEFT, Step.RIGHT)
BUTTONS = (Step.ASSIST, Step.PAUSE)
OPTIONAL = WHEEL + BUTTONS
# The least movement, as a share of a channel's span. A quarter turn of a 900 degree wheel is 0.1.
PRESSED, TURNED = 0.12, 0.07
