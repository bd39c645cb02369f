"""The modelled drivers' stops beside real ones: `python -m benchmarks.drivers`."""

import time
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

import numpy as np

from edps import load_vehicle
from edps.units import KPH
from edps.vehicle.model import Vehicle
from sim.drive import Drive
from sim.drivers.modelled import ModelledDriver
from sim.road.route import Route
from sim.route_file import load_route, route_from_table
from sim.sample import STEPS_PER_S, Sample
from sim.settings import Settings

# 693 stops from the 2007 Chicago travel survey, as shipped with NREL's FASTSim. For each band of
# start speeds in km/h: the 5th, 50th and 95th percentile of duration, distance, mean and peak.
REAL_STOPS = {
    (20, 35): ((5, 8, 13), (18, 33, 57), (0.58, 0.89, 1.40), (0.86, 1.45, 2.08)),
    (35, 50): ((7, 9, 16), (41, 62, 109), (0.72, 1.28, 1.63), (1.19, 1.85, 2.29)),
    (50, 65): ((10, 14, 22), (77, 125, 203), (0.74, 1.10, 1.59), (1.19, 1.75, 2.40)),
    (65, 80): ((11, 18, 26), (119, 195, 292), (0.73, 1.15, 1.79), (1.34, 1.92, 2.97)),
    (80, 95): ((14, 18, 27), (161, 235, 440), (0.97, 1.36, 1.79), (1.52, 2.09, 3.10)),
}
DECIMALS = (0, 0, 2, 2)
LOGGED_DROP_MPS = 0.25  # a real stop begins with the first second that loses this much
FAR_SIGHT_S = 20.0  # the real stops had all causes, so sight is not to cut these short
RUNS = 200


class Stop(NamedTuple):
    duration_s: float
    distance_m: float
    mean_mps2: float
    peak_mps2: float
    peak_share: float
    speed_share: float


class Yellow(NamedTuple):
    stopped: bool
    reaction_s: float = np.nan
    decel_mps2: float = np.nan


def _street(speed_mps: float, cruise_m: float, yellow_at_s: float) -> Route:
    """A level road with one signal, which stays red once its yellow is over."""
    line_m = speed_mps**2 / 3 + 4 * speed_mps + cruise_m  # with room to get up to speed
    signal = {"green_s": 500.0, "yellow_s": 3.0, "red_s": 500.0, "offset_s": 500 - yellow_at_s}
    road = {"length_m": line_m + 1, "speed_limit_kph": speed_mps / KPH}
    signals = [{"position_m": line_m, **signal}]
    return route_from_table({"format": 1, "name": "street", **road, "signals": signals}, "street")


def _to_rest(route: Route, vehicle: Vehicle, settings: Settings, seed: int) -> Iterator[Sample]:
    drive, driver = Drive(route, vehicle, settings), ModelledDriver(route, vehicle, settings, seed)
    while not drive.ended and (drive.sample.speed_mps or drive.sample.distance_m < 1):
        yield drive.step(driver.controls(drive.sample))


def ordinary_stop(vehicle: Vehicle, speed_mps: float, sight_m: float, seed: int) -> Stop:
    """A stop for a red light, measured once a second as the real ones were."""
    samples = _to_rest(_street(speed_mps, sight_m, -3), vehicle, Settings(sight_m=sight_m), seed)
    speeds = np.array([*(sample.speed_mps for sample in samples), *[0.0] * STEPS_PER_S])
    speeds = speeds[::STEPS_PER_S]
    speeds = speeds[np.argmax(-np.diff(speeds) >= LOGGED_DROP_MPS) :]
    speeds = speeds[: np.argmax(speeds < LOGGED_DROP_MPS) + 1]
    drops, distance_m = -np.diff(speeds), float(np.trapezoid(speeds))
    duration_s = len(drops)
    peak_share = (int(drops.argmax()) + 0.5) / duration_s
    speed_share = distance_m / duration_s / speeds[0]
    return Stop(duration_s, distance_m, drops.mean(), drops.max(), peak_share, speed_share)


def caught_by_yellow(vehicle: Vehicle, speed_mps: float, to_line_s: float, seed: int) -> Yellow:
    """The light turns yellow when the cruising car is `to_line_s` from it."""
    cruise_m = to_line_s * speed_mps
    all_green = _street(speed_mps, cruise_m, 400)
    line_m = all_green.signals[0].position_m
    *_, through = _to_rest(all_green, vehicle, Settings(), seed)
    yellow_s = through.time_s - (through.distance_m - line_m) / through.speed_mps - to_line_s
    samples = list(_to_rest(_street(speed_mps, cruise_m, yellow_s), vehicle, Settings(), seed))
    if samples[-1].distance_m > line_m:
        return Yellow(stopped=False)
    onset = next(sample for sample in samples if sample.brake > 0)
    braking_s = samples[-1].time_s - onset.time_s
    return Yellow(True, onset.time_s - yellow_s, onset.speed_mps / braking_s)


def _cell(values: object, decimals: int) -> str:
    return "/".join(f"{value:.{decimals}f}" for value in np.asarray(values))


def _print_stops(vehicle: Vehicle, chance: Random) -> None:
    print("| From km/h | Stops | Duration s | Distance m | Mean m/s² | Peak m/s² |")
    print("|---|---|---|---|---|---|")
    far = []
    for (low, high), real in REAL_STOPS.items():
        rows = {"real": real}
        runs = [(chance.uniform(low, high) * KPH, chance.randrange(10**6)) for _ in range(RUNS)]
        stops = [ordinary_stop(vehicle, speed, speed * FAR_SIGHT_S, seed) for speed, seed in runs]
        far += stops
        rows["modelled"] = np.percentile(stops, (5, 50, 95), axis=0).T[:4]
        if low >= 65:
            stops = [ordinary_stop(vehicle, speed, 200.0, seed) for speed, seed in runs]
            rows["modelled, 200 m sight"] = np.percentile(stops, (5, 50, 95), axis=0).T[:4]
        for name, row in rows.items():
            print(f"| {low}-{high} | {name} | {' | '.join(map(_cell, row, DECIMALS))} |")
    peak_share, speed_share = np.median(far, axis=0)[4:]
    print(f"\nPeak at {peak_share:.0%} of the stop (real 68%).")
    print(f"Mean speed {speed_share:.2f} of the start speed (real 0.56).\n")


def _print_yellows(vehicle: Vehicle, chance: Random) -> None:
    def trials(kph: tuple[float, float], to_line_s: tuple[float, float]) -> list[Yellow]:
        return [
            caught_by_yellow(vehicle, chance.uniform(*kph) * KPH, chance.uniform(*to_line_s), seed)
            for seed in (chance.randrange(10**6) for _ in range(RUNS))
        ]

    print("| Caught by a yellow | Reaction s | Deceleration m/s² |\n|---|---|---|")
    print("| real | 0.7/1.0/1.6 | 2.19/3.02/3.93 |")
    for low, high in ((40, 65), (65, 90)):
        stops = [trial[1:] for trial in trials((low, high), (2.5, 5.5)) if trial.stopped]
        rows = np.percentile(stops, (15, 50, 85), axis=0).T
        print(f"| modelled, {low}-{high} km/h | {' | '.join(map(_cell, rows, (1, 2)))} |")
    print()
    for to_line_s, real in ((1.6, "9%"), (5.5, "100%")):
        share = np.mean([trial.stopped for trial in trials((40, 90), (to_line_s, to_line_s))])
        print(f"{share:.0%} stop at {to_line_s} s from the line (real {real}).")


def _print_cost(vehicle: Vehicle) -> None:
    route, settings = load_route(), Settings()
    drive, driver = Drive(route, vehicle, settings), ModelledDriver(route, vehicle, settings, 0)
    samples = [drive.sample]
    while not drive.ended:
        samples.append(drive.step(driver.controls(drive.sample)))
    driver, began_s = ModelledDriver(route, vehicle, settings, 0), time.process_time()
    for sample in samples:
        driver.controls(sample)
    print(f"\n{(time.process_time() - began_s) / len(samples) * 1e6:.1f} microseconds a step.")


def main() -> None:
    vehicle, chance = load_vehicle("ioniq-phev"), Random(0)
    _print_stops(vehicle, chance)
    _print_yellows(vehicle, chance)
    _print_cost(vehicle)


if __name__ == "__main__":
    main()
