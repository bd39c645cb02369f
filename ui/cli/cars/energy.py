"""`energy`: what a speed trace asks of a vehicle."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ui.cli import options

if TYPE_CHECKING:
    from edps.traces.trace import Trace
    from edps.vehicle.model import Vehicle

J_PER_WH = 3600


def register(app: typer.Typer) -> None:
    app.command()(energy)


def energy(
    file: Annotated[
        Path,
        typer.Argument(metavar="TRACE", help="A table of time and speed, or a session's folder."),
    ],
    vehicle: Annotated[
        str | None,
        typer.Option(metavar="NAME_OR_FILE", help="By default a session's own, else ioniq-phev."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """The energies of a standard cycle, a logger's file or a session."""
    from edps.traces.trace import battery_energies, energies

    trace, car = _read(file, vehicle)
    figures = energies(trace, car)
    measured = None
    if trace.battery_w is not None:
        measured = battery_energies(trace, trace.best_known_w(car), car)
    if as_json:
        about = {"vehicle": car.name, "basis": car.energy_basis}
        print(json.dumps(figures | about | {"measured": measured}))
    else:
        _print(figures, measured, car)


def _read(file: Path, vehicle: str | None) -> tuple["Trace", "Vehicle"]:
    from edps.files.notes import note
    from edps.vehicle.file import DEFAULT_VEHICLE, load_vehicle
    from sessions.importing.recording import read_recording, session_trace
    from sessions.read import open_session
    from sessions.store.layout import META_FILE, SAMPLES_FILE

    if file.is_dir() or (
        file.name in (META_FILE, SAMPLES_FILE) and file.with_name(META_FILE).is_file()
    ):
        session = open_session(file)
        car = load_vehicle(vehicle) if vehicle else session.vehicle
        return session_trace(session, car), car
    car = load_vehicle(vehicle or DEFAULT_VEHICLE)
    recording = read_recording(file, car)
    for each in recording.log.notes:
        note(each)
    return recording.trace, car


def _print(figures: dict[str, float], measured: dict[str, float] | None, car: "Vehicle") -> None:
    from ui.cli.terminal import print_table

    labels = {
        "traction_j": "Traction, at the wheels",
        "regen_j": "Recovered, at the wheels",
        "friction_j": "Lost to friction brakes",
        "battery_out_j": f"Out, {car.energy_basis}",
        "battery_in_j": f"In, {car.energy_basis}",
        "net_j": f"Net, {car.energy_basis}",
    }
    km, rows = figures["distance_m"] / 1000, []
    for key, label in labels.items():
        wh = figures[key] / J_PER_WH
        rows.append(
            [label, f"{figures[key] / 1e6:.3f}", f"{wh:,.0f}", f"{wh / km:.1f}" if km else ""]
        )
        if measured and (real_j := measured.get(key)):
            rows[-1] += [f"{real_j / J_PER_WH:,.0f}", f"{figures[key] / real_j - 1:+.1%}"]
    print(f"{car.name}: {km:.2f} km in {figures['trip_time_s']:,.1f} s")
    beside = ["Measured Wh", "Model's error"] if measured else []
    print_table(["", "MJ", "Wh", "Wh/km", *beside], rows, figures_from=1)
    if not car.losses:
        print("Fixed efficiencies read too low in town. `vehicle fit` finds a car's own losses.")
