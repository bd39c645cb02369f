"""The battery's charge over a drive, and the limit that it puts on regeneration."""

from edps.vehicle.model import Vehicle
from sim.sample import NONE, STEP_S


class Battery:
    """`soc` is NONE for a vehicle without a [battery]. An empty one still drives the car."""

    __slots__ = ("_soc_per_w", "_vehicle", "empty", "soc")

    def __init__(self, vehicle: Vehicle, soc: float) -> None:
        self._vehicle = vehicle
        self._soc_per_w = STEP_S / vehicle.battery.capacity_j if vehicle.battery else 0.0
        self.soc = soc if vehicle.battery else NONE
        self.empty = self.soc == 0

    def regen_limit_n(self, speed_mps: float) -> float:
        """The same as that of `vehicle.at_soc(soc)`, which planners use."""
        vehicle = self._vehicle
        return vehicle.regen_limit_n(speed_mps, self.soc if vehicle.battery else None)

    def draw(self, force_n: float, speed_mps: float) -> float:
        """One step at this mean speed, with traction less regeneration. Returns the watts drawn."""
        watts = self._vehicle.battery_w(force_n, speed_mps)
        if self._soc_per_w:
            soc = self.soc - watts * self._soc_per_w
            self.empty = soc <= 0
            self.soc = 0.0 if self.empty else soc if soc < 1 else 1.0
        return watts
