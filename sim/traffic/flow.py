"""All the other cars of one drive."""

from copy import deepcopy

from sim.road.route import Route
from sim.sample import STEP_S
from sim.settings import Settings
from sim.traffic.scripted import ScriptedCars
from sim.traffic.seeded.cars import SeededCars
from sim.traffic.seeded.motorist import STEPS_PER_TICK
from sim.traffic.seeded.stream import Body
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

TOUCHING_M = 0.0002  # twice what the log resolves
QUEUED_MPS = 2.0  # a slower car counts as standing
QUEUE_GAP_M, QUEUE_GAP_S = 15.0, 3.0  # a longer gap ends a queue


def has_traffic(route: Route, settings: Settings) -> bool:
    return settings.traffic != "none" or bool(route.cars)


class Traffic:
    """Call `advance` once a step. The same distances and speeds always give the same traffic."""

    def __init__(self, route: Route, settings: Settings) -> None:
        self._step, self._driver_m = 0, 0.0
        self._scripted = ScriptedCars(route.cars)
        self._seeded: SeededCars | None = None
        if settings.traffic != "none":
            self._seeded = SeededCars(route, settings, Body(*self._scripted.to_follow(0)))
        self._in_lane = self._seeded.in_lane if self._seeded else []
        self._struck: list[StruckCar] = []
        self.lead: Lead | None = None
        self._find_lead()

    def advance(self, distance_m: float, speed_mps: float) -> Collision | None:
        """Move on one step, to the time at which the driver has this place and speed."""
        self._step = step = self._step + 1
        self._driver_m = distance_m
        self._scripted.move_to(step)
        if self._seeded and step % STEPS_PER_TICK == 0:
            driver = _as_logged(distance_m, speed_mps)
            self._seeded.tick(step, driver, Body(*self._scripted.to_follow(step)))
        if self._struck:
            self._struck = [car for car in self._struck if car.rear_m > distance_m - BEHIND_M]
            for car in self._struck:
                car.advance(*_as_logged(distance_m, speed_mps))
        lead = self._find_lead()
        if lead is None or lead.gap_m > TOUCHING_M:
            return None
        return self._collide(_as_logged(distance_m, speed_mps))

    def queue(self, signal_position_m: float) -> Queue:
        """The queue ahead of the driver at this stop line."""
        queue, ahead_m = Queue(), signal_position_m
        cars = self._scripted.seen(self._step, signal_position_m)
        places = [(car.rear_m, car.speed_mps) for car in cars]
        places += [(car.front_m - CAR_LENGTH_M, car.speed_mps) for car in self._in_lane]
        before = [place for place in places if place[0] + CAR_LENGTH_M <= ahead_m]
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
        if self._seeded:
            cars += self._seeded.seen(self._since_tick_s())
        return [
            car._replace(opacity=car.opacity * (far_m - car.rear_m) / FADE_M)
            if car.rear_m > far_m - FADE_M
            else car
            for car in sorted(cars, key=lambda car: -car.rear_m)
            if near_m < car.rear_m < far_m
        ]

    def copy(self) -> "Traffic":
        self.cars()  # or each copy would have to bring the oncoming cars up to date by itself
        return deepcopy(self)

    def _since_tick_s(self) -> float:
        return self._step % STEPS_PER_TICK * STEP_S

    def _nearest(self) -> tuple[float, float, int]:
        """The rear, speed and id of the next car in the lane. Seeded ones come first."""
        if not self._in_lane:
            return self._scripted.rear_m, self._scripted.speed_mps, self._scripted.id
        car = self._in_lane[-1]
        front_m, speed = car.after(self._since_tick_s())
        return front_m - CAR_LENGTH_M, speed, car.id

    def _find_lead(self) -> Lead | None:
        rear_m, speed, id = self._nearest()
        gap_m = rear_m - self._driver_m
        self.lead = Lead(gap_m, speed, id) if gap_m <= LEAD_RANGE_M else None
        return self.lead

    def _collide(self, driver: Body) -> Collision | None:
        collision = None
        while (nearest := self._nearest())[0] - driver.place_m < TOUCHING_M / 2:
            _, speed, id = nearest
            collision = collision or Collision(max(driver.speed_mps - speed, 0.0))
            self._struck.append(StruckCar(id, *driver))
            if self._in_lane:
                self._in_lane.pop()
            else:
                self._scripted.remove_nearest(self._step)
        self._find_lead()
        return collision


def _as_logged(distance_m: float, speed_mps: float) -> Body:
    """Choices rest on figures rounded as the log rounds them, so a replay makes the same ones."""
    return Body(round(distance_m, 4), round(speed_mps, 6))
