"""What the driver, the planners and the scene are told about other cars."""

from typing import NamedTuple

CAR_LENGTH_M = 4.4
BRAKE_LAMPS_MPS2 = 0.5  # slowing harder than this lights them
LEAD_RANGE_M = 150.0
VIEW_M = 350.0  # no car is drawn further ahead
BEHIND_M = 20.0  # nor further behind
FADE_M = 50.0  # the far end of the view, over which a car fades into the haze


class Lead(NamedTuple):
    gap_m: float
    speed_mps: float
    id: int


class Queue(NamedTuple):
    """The cars up to the last that stands at a signal, and how far its rear is from the line."""

    cars: int = 0
    length_m: float = 0.0


class Collision(NamedTuple):
    closing_mps: float


class OtherCar(NamedTuple):
    """A car to draw. It reaches CAR_LENGTH_M from the middle of its rear, along its heading."""

    id: int  # the same for every driver; negative for a scripted car
    rear_m: float
    lateral_m: float  # from the middle of the driver's lane, positive to the right
    speed_mps: float
    braking: bool
    oncoming: bool = False
    heading_rad: float = 0.0  # from the road's direction, positive to the right; pi if oncoming
    indicator: int = 0  # 1 while it signals a move to its right
    opacity: float = 1.0  # below 1 far ahead, and at the far end of a side street
