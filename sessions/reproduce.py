"""The EDPS paper's experiment, with modelled drivers in place of its ten people."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from joblib import Parallel, delayed

from edps.errors import InputError
from edps.files.save import cannot_write, save_text
from edps.files.toml import toml_text
from edps.vehicle.model import Vehicle
from sessions.measures.spreadsheet import csv_text
from sessions.report.trip import Trip, read_trip
from sessions.simulate import record_trip
from sim.road.route import Route
from sim.settings import Settings

DRIVERS = 10
PAPER_PREVIEWS_M = (100, 150, 200)
CORRIDOR_PREVIEWS_M = (200, 500, 1000)


class Run(NamedTuple):
    name: str
    settings: Settings
    driver_seed: int = 0


class Outcome(NamedTuple):
    report: Path
    finding: list[str]


def runs(drivers: int = DRIVERS) -> list[Run]:
    """The drives on each layout, slowest first, so that no core is left with a long one."""
    automated = [
        *(("corridor", preview_m) for preview_m in reversed(CORRIDOR_PREVIEWS_M)),
        *(("edps", preview_m) for preview_m in sorted({*PAPER_PREVIEWS_M, *CORRIDOR_PREVIEWS_M})),
    ]
    return [
        *(Run(f"{name}-{m}", Settings("auto", name, float(m))) for name, m in automated),
        *(Run(f"modelled-{seed}", Settings("manual"), seed) for seed in range(drivers)),
    ]


def reproduce(
    layouts: list[Route],
    vehicle: Vehicle,
    out: Path,
    *,
    drivers: int = DRIVERS,
    keep_all: bool = False,
    processes: int = -1,
    progress: Callable[[int, int], None] | None = None,
) -> Outcome:
    """Drive every layout in every way. Only the first layout's sessions stay, unless `keep_all`."""
    _claim(out)
    files = [out / "routes" / f"layout-{number}.toml" for number in range(1, len(layouts) + 1)]
    for route, file in zip(layouts, files, strict=True):
        save_text(file, toml_text(route.table))
    jobs = [
        delayed(_drive)(run, route, file, vehicle, out, keep_all or file == files[0])
        for run in runs(drivers)
        for route, file in zip(layouts, files, strict=True)
    ]
    driving = Parallel(processes, return_as="generator", batch_size=1)(jobs)

    # Imported here: the processes that drive need no matplotlib.
    from sessions.report.page import save_page
    from sessions.report.reproduction import reproduction_page

    trips = []
    for trip in driving:
        trips.append(trip)
        if progress:
            progress(len(trips), len(jobs) + 1)
    rows = [_row(trip) for trip in trips]
    names = list(dict.fromkeys(name for row in rows for name in row))
    save_text(out / "trips.csv", csv_text(names, rows))
    page = reproduction_page(trips)
    save_page(page, out / "report.html")
    if progress:
        progress(len(jobs) + 1, len(jobs) + 1)
    return Outcome(out / "report.html", [page.finding, *page.lead])


def _claim(out: Path) -> None:
    try:
        out.mkdir(parents=True, exist_ok=True)
        for name in ("report.html", "report-figures", "trips.csv", "routes", "sessions"):
            if (out / name).exists():
                raise InputError(
                    f"{out}: it already holds {name}. Choose another folder for --out."
                )
    except OSError as error:
        raise cannot_write(out, error) from None


def _drive(run: Run, route: Route, file: Path, vehicle: Vehicle, out: Path, keep: bool) -> Trip:
    settings = replace(run.settings, route=str(file))
    with TemporaryDirectory(prefix="edps-drive-") as scratch:
        folder = (out / "sessions" if keep else Path(scratch)) / file.stem / run.name
        return read_trip(record_trip(route, vehicle, settings, run.driver_seed, folder).folder)


def _row(trip: Trip) -> dict[str, object]:
    planned = trip.driver == "none"
    return {
        "route": trip.route.name,
        "driver": trip.driver,
        "participant": trip.participant,
        "planner": trip.settings.planner if planned else None,
        "preview_m": trip.settings.preview_m if planned else None,
        "complete": trip.complete,
        **trip.values,
    }
