"""What lies between the wheels and the cells: the drive's losses, and the battery."""

from dataclasses import dataclass

from edps.profile import Profile

J_PER_KWH = 3.6e6


@dataclass(frozen=True)
class Losses:
    """What the battery gives on top of the power at the wheels."""

    auxiliary_w: float = 0.0  # always, at rest too
    torque_w_per_nm2: float = 0.0  # times the square of the motor's torque
    speed_w_per_radps: float = 0.0  # times the motor's speed
    power_share: float = 0.0  # of the power at the wheels, either way


@dataclass(frozen=True)
class Pack:
    capacity_j: float  # infinite if not given: the charge then stays where it starts
    charge_w: Profile | None  # the most it takes in, against the state of charge
