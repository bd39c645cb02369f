"""The street on the right of a junction, where cars wait to turn in while the main road has red."""

import math

from sim.traffic.seeded.course import Light
from sim.traffic.seeded.motorist import Motorist
from sim.traffic.seeded.paths import ARC_M, JOINED_M, SIDE_STREET_M, TurnIn
from sim.traffic.seen import CAR_LENGTH_M

SPEED_MPS = 7.0
MOST_WAITING = 4
READY_M = 1.0  # from the corner
CLEARING_S = 1.0  # of red, before the first car turns in


class SideStreet:
    def __init__(self, number: int, light: Light, arrivals_per_s: float) -> None:
        self.number, self.light, self.arrivals_per_s = number, light, arrivals_per_s
        self.cars: list[Motorist] = []  # the foremost first
        self._way_in = TurnIn(light.line_m + JOINED_M)
        self._corner_m = self._way_in.end_m - ARC_M
        self._gone: Motorist | None = None  # the last to turn in

    def bring(self, car: Motorist) -> None:
        car.front_m, car.speed_mps = self._corner_m - SIDE_STREET_M, car.pace * SPEED_MPS
        car.way_in = self._way_in
        room_m = self.cars[-1].front_m - car.front_m if self.cars else math.inf
        if len(self.cars) < MOST_WAITING and room_m > 3 * CAR_LENGTH_M:
            self.cars.append(car)

    def tick(self) -> None:
        ahead = self._gone
        for car in self.cars:
            car.roll()
            rear_m, speed = (
                (ahead.front_m - CAR_LENGTH_M, ahead.speed_mps) if ahead else (math.inf, 0.0)
            )
            following = car.following_mps2(car.pace * SPEED_MPS, rear_m, speed)
            car.press(min(following, car.slowing_mps2(self._corner_m, 0.0)))
            ahead = car

    def ready(self, time_s: float) -> bool:
        """Whether the foremost car is at the corner, and the main road has red."""
        if not self.cars or self.cars[0].front_m < self._corner_m - READY_M:
            return False
        return (
            self.light.to_red_s(time_s) < -CLEARING_S and self.light.signal.phase(time_s) == "red"
        )

    def release(self) -> Motorist:
        self._gone = self.cars.pop(0)
        return self._gone
