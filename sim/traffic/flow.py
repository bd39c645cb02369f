"""All the other cars of one drive."""

from copy import deepcopy

from sim.road.route import Route
from sim.settings import Settings
from sim.traffic.scripted import ScriptedCars
from sim.traffic.seen import (
    BEHIND_M,
    CAR_LENGTH_M,
    FADE_M,
    LEAD_RANGE_M,
    VIEW_M,
    Collision,
    Lead,
    OtherCar,
    Queue,
)
from sim.traffic.struck import StruckCar

QUEUED_MPS = 2.0  # a slower car counts as standing
QUEUE_GAP_M, QUEUE_GAP_S = 15.0, 3.0  # a longer gap ends a queue


def has_traffic(route: Route, settings: Settings) -> bool:
    return settings.traffic != "none" or bool(route.cars)


class Traffic:
    """Call `advance` once a step. The same distances and speeds always give the same traffic."""

    def __init__(self, route: Route, settings: Settings) -> None:
        self._step, self._driver_m = 0, 0.0
        self._scripted = ScriptedCars(route.cars)
        self._struck: list[StruckCar] = []
        self.lead: Lead | None = None
        self._find_lead()

    def advance(self, distance_m: float, speed_mps: float) -> Collision | None:
        """Move on one step, to the time at which the driver has this place and speed."""
        self._step += 1
        self._driver_m = distance_m
        self._scripted.move_to(self._step)
        if self._struck:
            self._struck = [car for car in self._struck if car.rear_m > distance_m - BEHIND_M]
            for car in self._struck:
                car.advance(distance_m, speed_mps)
        lead = self._find_lead()
        if lead is None or lead.gap_m > 0:
            return None
        while (struck := self.lead) and struck.gap_m <= 0:
            self._struck.append(StruckCar(struck.id, distance_m, speed_mps))
            self._scripted.remove_nearest(self._step)
            self._find_lead()
        return Collision(max(speed_mps - lead.speed_mps, 0.0))

    def queue(self, signal_position_m: float) -> Queue:
        """The queue ahead of the driver at this stop line."""
        queue, ahead_m = Queue(), signal_position_m
        cars = self._scripted.seen(self._step, signal_position_m)
        before = [(c.rear_m, c.speed_mps) for c in cars if c.rear_m + CAR_LENGTH_M <= ahead_m]
        for count, (rear_m, speed) in enumerate(sorted(before, reverse=True), 1):
            if ahead_m - rear_m - CAR_LENGTH_M > QUEUE_GAP_M + QUEUE_GAP_S * speed:
                break
            if speed < QUEUED_MPS:
                queue = Queue(count, signal_position_m - rear_m)
            ahead_m = rear_m
        return queue

    def cars(self) -> list[OtherCar]:
        """Those near enough to be drawn, the furthest first."""
        near_m, far_m = self._driver_m - BEHIND_M, self._driver_m + VIEW_M
        cars = [*self._scripted.seen(self._step, far_m), *(car.seen() for car in self._struck)]
        return [
            car._replace(opacity=car.opacity * (far_m - car.rear_m) / FADE_M)
            if car.rear_m > far_m - FADE_M
            else car
            for car in sorted(cars, key=lambda car: -car.rear_m)
            if near_m < car.rear_m < far_m
        ]

    def copy(self) -> "Traffic":
        return deepcopy(self)

    def _find_lead(self) -> Lead | None:
        nearest = self._scripted
        gap_m = nearest.rear_m - self._driver_m
        self.lead = Lead(gap_m, nearest.speed_mps, nearest.id) if gap_m <= LEAD_RANGE_M else None
        return self.lead
