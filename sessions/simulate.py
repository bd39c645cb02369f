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
from sim.trip import run_trip


class Trip(NamedTuple):
    folder: Path
    summary: dict[str, Any]
    ended: str


def record_trip(
    route: Route, vehicle: Vehicle, settings: Settings, driver_seed: int, out: Path | None
) -> Trip:
    auto = settings.mode == "auto"
    driver = None if auto else ModelledDriver(route, vehicle, settings, driver_seed)
    with waiting_plans(vehicle, settings) as plans:
        drive = Drive(route, vehicle, settings, plans)
        with Recorder(
            out,
            drive,
            participant="" if auto else f"modelled-{driver_seed}",
            driver="none" if auto else "modelled",
            extra=None if auto else {"driver_seed": driver_seed},
        ) as recorder:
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
    out: Path | None = None,
) -> Path:
    """Drive the route, by a modelled driver unless in `auto`, and return the session's folder."""
    return record_trip(route, vehicle, settings, driver_seed, out).folder
