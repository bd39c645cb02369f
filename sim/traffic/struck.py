"""A car that the driver has run into. It is shoved on, and ends at the kerb, out of the way."""

from dataclasses import dataclass

from sim.sample import STEP_S
from sim.traffic.seen import OtherCar

KERBSIDE_M = 2.6
SIDEWAYS_MPS = 2.6
SKID_MPS2 = 6.0
SKEW_RAD = 0.2


@dataclass(slots=True)
class StruckCar:
    id: int
    rear_m: float
    speed_mps: float
    lateral_m: float = 0.0

    def advance(self, driver_m: float, driver_mps: float) -> None:
        self.speed_mps = max(self.speed_mps - SKID_MPS2 * STEP_S, 0.0)
        self.rear_m += self.speed_mps * STEP_S
        if self.lateral_m < KERBSIDE_M:
            self.lateral_m += SIDEWAYS_MPS * STEP_S
            if self.rear_m < driver_m:
                self.rear_m, self.speed_mps = driver_m, driver_mps

    def seen(self) -> OtherCar:
        skew_rad = SKEW_RAD * self.lateral_m / KERBSIDE_M
        return OtherCar(self.id, self.rear_m, self.lateral_m, self.speed_mps, True, False, skew_rad)
