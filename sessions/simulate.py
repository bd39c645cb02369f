"""Record a drive with no window."""

import time
from pathlib import Path
from typing import Any, NamedTuple

from edps.vehicle.model import Vehicle
from sessions.store.record import Recorder
from sim.automation.planning import waiting_plans
from sim.drive import Drive
from sim.drivers.modelled import ModelledDriver
from sim.road.route import Route
from sim.settings import Settings
from sim.trip import Driver, run_trip


class Trip(NamedTuple):
    folder: Path
    summary: dict[str, Any]
    ended: str


def needs_a_driver(route: Route, settings: Settings) -> bool:
    """`auto` drives alone, unless it will have to hand over."""
    return settings.mode != "auto" or bool(route.takeovers)


def record_trip(
    route: Route,
    vehicle: Vehicle,
    settings: Settings,
    driver_seed: int,
    out: Path | None,
    driver: Driver | None = None,
) -> Trip:
    participant, extra = "", {}
    if driver:
        participant = f"model-{getattr(driver, '__name__', type(driver).__name__).strip('<>')}"
    elif needs_a_driver(route, settings):
        driver = ModelledDriver(route, vehicle, settings, driver_seed).controls
        participant, extra = f"modelled-{driver_seed}", {"driver_seed": driver_seed}
    with waiting_plans(vehicle, settings) as plans:
        drive, kind = Drive(route, vehicle, settings, plans), "modelled" if driver else "none"
        with Recorder(out, drive, participant=participant, driver=kind, extra=extra) as recorder:
            add, clock, start_s = recorder.add, time.perf_counter, time.perf_counter()
            for sample in run_trip(drive, driver):
                add(sample, clock() - start_s)
            assert drive.ended
            return Trip(recorder.folder, recorder.finish(drive.ended), drive.ended)


def simulate(
    route: Route,
    vehicle: Vehicle,
    settings: Settings,
    driver_seed: int = 0,
    out: Path | str | None = None,
    driver: Driver | None = None,
) -> Path:
    """Drive the route and return the session's folder.

    `driver(sample)` gives the `Controls` of each step, in any mode. Without it a modelled driver
    does, wherever one is needed.
    """
    folder = Path(out) if out else None
    return record_trip(route, vehicle, settings, driver_seed, folder, driver).folder
