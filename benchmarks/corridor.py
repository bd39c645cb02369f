"""The corridor planner beside EDPS in `auto`: energy, time, and how long each plan takes.

python -m benchmarks.corridor [ROUTE...]

Without routes, it uses three seeded layouts of the paper's length.
"""

import sys
import time

import numpy as np

from edps import load_vehicle
from edps.vehicle.model import Vehicle
from sessions.summary.tally import NEEDED, summarise
from sim.automation.planning import Answer, LocalPlans
from sim.drive import Drive
from sim.route_file import load_route
from sim.routes.generate import generate_route
from sim.sample import Sample
from sim.settings import MAX_PREVIEW_M, Settings
from sim.trip import run_trip

CONDITIONS = (("edps", 200.0), *(("corridor", m) for m in (200.0, 500.0, 1000.0, MAX_PREVIEW_M)))


class TimedPlans(LocalPlans):
    def __init__(self, vehicle: Vehicle, taken_ms: list[float]) -> None:
        super().__init__(vehicle)
        self._taken_ms = taken_ms

    def collect(self, ticket: int) -> Answer:
        start = time.perf_counter()
        found = super().collect(ticket)
        self._taken_ms.append((time.perf_counter() - start) * 1e3)
        return found


def main() -> None:
    vehicle = load_vehicle()
    routes = [load_route(name) for name in sys.argv[1:]] or [generate_route(n) for n in (1, 2, 3)]
    print(f"Means over {len(routes)} routes; cost is net energy + 10 kW x time")
    print("planner   preview m  trip s  net MJ  cost MJ  reds  plan ms: median   99 %")
    for planner, preview_m in CONDITIONS:
        taken_ms: list[float] = []
        trips = []
        for route in routes:
            settings = Settings("auto", planner, preview_m)
            samples = run_trip(Drive(route, vehicle, settings, TimedPlans(vehicle, taken_ms)), None)
            columns = dict(zip(Sample._fields, zip(*samples, strict=True), strict=True))
            figures = summarise({n: np.array(columns[n]) for n in NEEDED}, [], route, vehicle)
            trips.append([figures[name] for name in ("trip_time_s", "net_j", "red_crossings")])
        trip_s, net_j, reds = np.mean(trips, axis=0)
        median, slowest = np.percentile(taken_ms, [50, 99])
        seen = "all" if preview_m == MAX_PREVIEW_M else f"{preview_m:.0f}"
        print(
            f"{planner:9} {seen:>9} {trip_s:7.0f} {net_j / 1e6:7.2f}"
            f" {(net_j + 1e4 * trip_s) / 1e6:8.2f} {reds:5g} {median:16.1f} {slowest:6.1f}"
        )


if __name__ == "__main__":
    main()
