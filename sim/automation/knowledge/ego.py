"""The automation's own car, as it will be once the commands already given have taken effect."""

from edps.vehicle.model import Vehicle
from sim.car import Car
from sim.road.route import Route
from sim.sample import STEPS_PER_S


class Ego:
    """It answers a command at once, so pilots and guard need know nothing of the car's response.

    Its clock runs `steps_ahead` ahead of the drive's.
    """

    def __init__(self, car: Car, road: Route) -> None:
        self._car, self._road = car, road
        self.vehicle: Vehicle = car.vehicle
        response = car.response
        self.steps_ahead = (
            round((response.delay_s + response.lag_s) * STEPS_PER_S) if response else 0
        )
        self.step = -1
        self.distance_m = self.speed_mps = self.slope_rad = self.load_n = 0.0
        self.commanded_mps2 = 0.0  # the last command; below zero in a car that is held still
        self.accel_mps2 = 0.0
        self.ahead_m = 0.0  # of the real car

    @property
    def soc(self) -> float | None:
        return self._car.battery.soc if self.vehicle.battery else None

    def update(self, drive_step: int) -> None:
        car, vehicle, load_n = self._car, self.vehicle, self.load_n
        self.ahead_m, self.speed_mps = ahead_m, speed = car.settled()
        self.distance_m = car.distance_m + ahead_m
        if ahead_m:
            self.slope_rad = slope = self._road.slope_rad(self.distance_m)
            self.load_n = vehicle.load_n(speed, slope)
        else:
            self.slope_rad, self.load_n = car.slope_rad, car.load_n
        step = drive_step + self.steps_ahead
        if step != self.step + 1:  # it has not been watching, so the last load is stale
            load_n = self.load_n
        self.step = step
        accel = (car.asked_n - load_n) / vehicle.effective_mass_kg
        if accel > 0 and speed == 0 and not car.rolling_off:
            accel = 0.0
        self.commanded_mps2 = accel
        self.accel_mps2 = accel if speed > 0 or accel > 0 else 0.0
