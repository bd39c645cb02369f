"""How seeded cars queue, and how alike they are for two drivers: `python -m benchmarks.traffic`."""

import time
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from edps import load_vehicle
from sim.drive import Drive
from sim.drivers.modelled import ModelledDriver
from sim.road.route import Route
from sim.route_file import load_route, route_from_table
from sim.sample import STEPS_PER_S, Sample
from sim.settings import Settings
from sim.traffic.flow import Traffic
from sim.traffic.seeded.course import Course
from sim.traffic.seeded.lane import Lane
from sim.traffic.seeded.motorist import TICK_S, Chances
from sim.traffic.seen import LEAD_RANGE_M
from sim.trip import run_trip

QUEUED, SETTLED = 12, 4  # cars; the headway is that of those after the first few
SEEDS = 6
ALIKE_M = 1.0


class Discharge(NamedTuple):
    spacing_m: float
    start_up_loss_s: float
    headway_s: float


def discharge(limit_kph: float, seed: int) -> Discharge:
    """A queue of cars that go straight on, timed at the stop line."""
    line_m, green_at_s = 400.0, 60.0
    signal = {"position_m": line_m, "green_s": 99.0, "yellow_s": 3.0, "red_s": green_at_s}
    table = {"format": 1, "name": "queue", "length_m": 2000.0, "speed_limit_kph": limit_kph}
    route = route_from_table(table | {"signals": [signal | {"offset_s": 102.0}]}, "queue")
    lane, tick = Lane(Course(route)), 0
    for number in range(QUEUED):
        car, _ = Chances(seed).draw(0, number)
        lane.bring(car, line_m - 30 - 25 * number, 0.0, lane.rearmost_m())
    crossed_s = []
    while len(crossed_s) < QUEUED:
        if tick == round(green_at_s / TICK_S):
            spacing_m = (lane.cars[0].front_m - lane.cars[-1].front_m) / (QUEUED - 1)
        lane.decide(tick * TICK_S)
        lane.roll()
        tick += 1
        if (car := lane.cars[len(crossed_s)]).front_m > line_m:
            crossed_s.append(tick * TICK_S - (car.front_m - line_m) / car.speed_mps - green_at_s)
    headway_s = (crossed_s[-1] - crossed_s[SETTLED - 1]) / (QUEUED - SETTLED)
    return Discharge(spacing_m, crossed_s[SETTLED - 1] - SETTLED * headway_s, headway_s)


def _trip(route: Route, settings: Settings, seed: int) -> list[Sample]:
    vehicle = load_vehicle("ioniq-phev")
    driver = ModelledDriver(route, vehicle, settings, seed)
    return list(run_trip(Drive(route, vehicle, settings), driver))


def _ahead(route: Route, settings: Settings, trip: list[Sample]) -> list[tuple[float, dict]]:
    """Once a second, the driver's place and the rear of each car drawn in its lane."""
    traffic, seen = Traffic(route, settings), []
    for step, sample in enumerate(trip[1:], 1):
        traffic.advance(sample.distance_m, sample.speed_mps)
        if step % STEPS_PER_S == 0:
            rears = {car.id: car.rear_m for car in traffic.cars() if car.lateral_m == 0}
            seen.append((sample.distance_m, rears))
    return seen


def _shared_view(one: list[tuple[float, dict]], other: list[tuple[float, dict]]) -> list[bool]:
    """For each car within lead range of both drivers at once, whether both have it there."""
    alike = []
    for (one_m, ones), (other_m, others) in zip(one, other, strict=False):
        near_m, far_m = max(one_m, other_m), min(one_m, other_m) + LEAD_RANGE_M
        for id, rear_m in (ones | others).items():
            if near_m < rear_m < far_m:
                alike.append(abs(ones.get(id, np.inf) - others.get(id, -np.inf)) < ALIKE_M)
    return alike


def _print_level(route: Route, level: str) -> None:
    alike, met, led, spent_us = [], [], [], []
    for seed in range(SEEDS):
        settings = Settings(traffic=level, traffic_seed=seed)
        trips = [_trip(route, settings, 3 * seed + driver) for driver in range(3)]
        views = [_ahead(route, settings, trip) for trip in trips]
        led += [np.mean([sample.lead_gap_m >= 0 for sample in trip]) for trip in trips]
        for one, other in pairwise(views):
            alike += _shared_view(one, other)
            ones, others = ({id for _, rears in view for id in rears} for view in (one, other))
            met.append(len(ones & others) / len(ones))
        traffic, began_s = Traffic(route, settings), time.process_time()
        for sample in trips[0][1:]:
            traffic.advance(sample.distance_m, sample.speed_mps)
        spent_us.append((time.process_time() - began_s) / len(trips[0]) * 1e6)
    shares = " | ".join(f"{np.mean(share):.0%}" for share in (led, alike, met))
    print(f"| {level} | {shares} | {np.mean(spent_us):.1f} |")


def main() -> None:
    print("| Limit km/h | A car takes m | Start-up loss s | Headway s |\n|---|---|---|---|")
    for limit_kph in (30.0, 50.0, 70.0, 90.0):
        means = np.mean([discharge(limit_kph, seed) for seed in range(50)], axis=0)
        print(f"| {limit_kph:.0f} | {' | '.join(f'{mean:.2f}' for mean in means)} |")
    print("\n| Traffic | Time with a lead | Same place, same cars | Cars both meet | µs a step |")
    print("|---|---|---|---|---|")
    for level in ("light", "heavy"):
        _print_level(load_route(), level)


if __name__ == "__main__":
    main()
