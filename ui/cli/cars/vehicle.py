"""`vehicle fit`: a vehicle file from a user's own logs."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from edps.errors import InputError
from ui.cli.cars.energy import J_PER_WH

if TYPE_CHECKING:
    from edps.traces.trace import Trace
    from edps.vehicle.model import Vehicle

POOR_ERROR = 0.1


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Vehicle files.", no_args_is_help=True)
    group.command()(fit)
    app.add_typer(group, name="vehicle")


def fit(
    logs: Annotated[
        list[Path],
        typer.Argument(metavar="LOG...", help="Time, speed, and battery power or volts and amps."),
    ],
    vehicle: Annotated[
        str, typer.Option(metavar="BASE", help="Gives the mass, road load and gears.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE.toml", help="The new vehicle file.")],
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Measured and modelled: PNG, SVG or PDF.")
    ] = None,
) -> None:
    """Fit the losses and the regeneration limit to a real car's logs."""
    from edps.files.notes import note
    from edps.files.save import save_text
    from edps.files.toml import toml_text
    from edps.traces.fit import fit_figures, fitted_table
    from edps.vehicle.file import load_vehicle, vehicle_from_table
    from sessions.importing.recording import read_recording
    from ui.cli.terminal import print_table

    if out.exists():
        raise InputError(f"{out}: this exists already. Choose another name.")
    base, traces = load_vehicle(vehicle), []
    for path in logs:
        recording = read_recording(path, base, need_power=True)
        traces.append(recording.trace)
        for each in recording.log.notes:
            note(f"{path.name}: {each}")
    figures = fit_figures(traces, base)
    car = vehicle_from_table(fitted_table(base, figures), "The fitted vehicle")
    if plot:
        from ui.plots.fit import save_fit_plot

        save_fit_plot(plot, traces, car)
    doubts = [f"Not settled: {f.table}.{f.key}: {f.doubt}." for f in figures if f.doubt]
    origin = (
        f"[losses] and [motor] were fitted to {', '.join(path.name for path in logs)}. "
        f"All else is from {base.name}."
    )
    save_text(out, toml_text(car.table, [origin, *doubts]))

    print_table(["Figure", "Value"], [[f"{f.table}.{f.key}", str(f.value)] for f in figures], 1)
    print(*doubts or ["The logs settled every figure."], "", sep="\n")
    _print_agreement(traces, car)
    print(f"Wrote {out}" + (f" and {plot}" if plot else ""))
    print("These logs were fitted to. To test the file, give `energy` a log that was not.")


def _print_agreement(traces: Sequence["Trace"], car: "Vehicle") -> None:
    from edps.traces.agreement import MEASURES, agreement
    from ui.cli.terminal import print_table

    rows, worst = [], 0.0
    for trace in traces:
        found = agreement(trace, car)
        for measure, real_j, model_j, error in zip(MEASURES, *found, found.errors, strict=True):
            energies = (f"{joules / J_PER_WH:,.0f}" for joules in (real_j, model_j))
            rows.append([trace.name, measure, *energies, "" if error is None else f"{error:+.1%}"])
            worst = max(worst, abs(error or 0))
    print_table(["Log", "Energy", "Measured Wh", "Modelled Wh", "Error"], rows, figures_from=2)
    if worst > POOR_ERROR:
        print(
            f"Warning: the fit misses its own logs by up to {worst:.0%}. Check the base vehicle's "
            "mass and road load. Unlogged hills, heating, an engine or noisy power do this too."
        )
