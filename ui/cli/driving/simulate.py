"""`simulate`: a drive with no window."""

import json
from typing import Annotated

import typer

from sim.settings import Settings
from ui.cli import options


def register(app: typer.Typer) -> None:
    app.command()(simulate)


@options.with_settings(mode="auto")
def simulate(
    settings: Settings,
    driver_seed: Annotated[
        int, typer.Option(min=0, metavar="N", help="Which modelled driver.")
    ] = 0,
    out: options.SessionOut = None,
    as_json: options.Json = False,
) -> None:
    """Record a drive with no window, by a modelled driver, as fast as it can."""
    from edps.vehicle.file import load_vehicle
    from sessions.read import open_session
    from sessions.simulate import needs_a_driver, record_trip
    from sim.route_file import load_route

    route = load_route(settings.route)
    folder, summary, ended = record_trip(
        route, load_vehicle(settings.vehicle), settings, driver_seed, out
    )
    if as_json:
        print(json.dumps(summary))
    else:
        who = f"Modelled driver {driver_seed}" if needs_a_driver(route, settings) else "No driver"
        trip = f"{summary['distance_m']:,.0f} m in {summary['trip_time_s']:.1f} s"
        print(f"{who}, {settings.mode}: {trip}")
        for label, key in (("Recovered", "regen_j"), ("Friction", "friction_j"), ("Net", "net_j")):
            print(f"{label:10} {summary[key] / 1e6:7.3f} MJ")
        print(f"Net energy is {summary['energy_basis']}.")
        print(f"Stops {summary['stops']}, red crossings {summary['red_crossings']}")
        print(f"Saved in {folder}")
    if summary["planner_faults"]:
        first = next(e for e in open_session(folder).events if e["type"] == "planner_fault")
        typer.echo(f"Warning: {first['reason']} This computer planned instead.", err=True)
    if ended == "stuck":
        typer.echo(
            f"The car could not get past {summary['distance_m']:,.0f} m, so the session is "
            "incomplete. A slope may be too steep for it, which `route check` finds, or a green "
            "too short to move off in, or a scripted car may stand in the way.",
            err=True,
        )
        raise typer.Exit(1)
