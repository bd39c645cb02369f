"""The EDPS paper's experiment, with modelled drivers in place of its ten people."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from joblib import Parallel, delayed

from edps.errors import InputError
from edps.files.save import cannot_write, probe_folder, save_text
from edps.files.toml import toml_text
from edps.vehicle.file import load_vehicle
from sessions.measures.spreadsheet import csv_text
from sessions.report.trips.trip import Trip
from sessions.reproduce.design import MAIN, Design, Job
from sessions.reproduce.driving import drive
from sessions.reproduce.results import Results


class Outcome(NamedTuple):
    report: Path
    finding: list[str]


def reproduce(
    design: Design,
    vehicle_name: str,
    out: Path,
    *,
    keep_all: bool = False,
    processes: int = -1,
    progress: Callable[[int, int], None] | None = None,
) -> Outcome:
    """Only the main comparison's sessions on the first layout are kept, unless `keep_all`."""
    vehicle, jobs = load_vehicle(vehicle_name), design.jobs()
    _claim(out)
    routes = {road: design.route(job) for road, job in {job.road: job for job in jobs}.items()}
    files = {road: out / "routes" / f"{road}.toml" for road in routes}
    for road, route in routes.items():
        save_text(files[road], toml_text(route.table))

    def task(job: Job) -> object:
        settings, file = job.arm.settings, str(files[job.road])
        seed = 0 if settings.traffic == "none" else job.layout
        settings = replace(settings, route=file, vehicle=vehicle_name, traffic_seed=seed)
        folder, shown = (
            out / "sessions" / job.road / job.name,
            job.layout == 1 and job.arm in MAIN.arms,
        )
        return delayed(drive)(
            routes[job.road], vehicle, settings, job.driver_seed, folder, keep_all or shown, shown
        )

    driving = Parallel(processes, return_as="generator", batch_size=1)(map(task, jobs))

    # Imported here: the processes that drive need no matplotlib.
    from sessions.report.page import save_page
    from sessions.reproduce.page import reproduction_page

    driven = {}
    for done, job in zip(driving, jobs, strict=True):
        driven[job] = done
        if progress:
            progress(len(driven), len(jobs) + 1)
    rows = [_row(job, done.trip) for job, done in driven.items()]
    names = list(dict.fromkeys(name for row in rows for name in row))
    save_text(out / "trips.csv", csv_text(names, rows))
    page = reproduction_page(Results(design, vehicle, driven))
    save_page(page, out / "report.html")
    if progress:
        progress(len(jobs) + 1, len(jobs) + 1)
    return Outcome(out / "report.html", [page.finding, *page.lead, *page.cautions])


def _claim(out: Path) -> None:
    try:
        out.mkdir(parents=True, exist_ok=True)
        probe_folder(out)
        for name in ("report.html", "report-figures", "trips.csv", "routes", "sessions"):
            if (out / name).exists():
                raise InputError(
                    f"{out}: it already holds {name}. Choose another folder for --out."
                )
    except OSError as error:
        raise cannot_write(out, error) from None


def _row(job: Job, trip: Trip) -> dict[str, object]:
    settings, planned = trip.settings, job.driver_seed is None
    return {
        "route": trip.route.name,
        "driver": trip.driver,
        "participant": trip.participant,
        "planner": settings.planner if planned else None,
        "preview_m": settings.preview_m if planned else None,
        "complete": trip.complete,
        **trip.values,
        "driver_seed": job.driver_seed,
        "sight_m": None if planned else settings.sight_m,
        **{key: getattr(settings, key) for key in ("cruise_accel_mps2", "traffic", "traffic_seed")},
        "energy_basis": trip.energy_basis,
    }
