"""`simulate`: a drive with no window."""

import json
from typing import Annotated

import typer

from ui.cli import options


def register(app: typer.Typer) -> None:
    app.command()(simulate)


def simulate(
    mode: options.Mode = "auto",
    planner: options.Planner = "edps",
    preview: options.Preview = 150.0,
    route: options.RouteName = "seoul-urban",
    vehicle: options.VehicleName = "ioniq-phev",
    max_time: options.MaxTime = None,
    planner_at: options.PlannerAt = None,
    advice: options.Advice = False,
    time_price: options.TimePrice = 10.0,
    sight: options.Sight = 200.0,
    driver_seed: Annotated[
        int, typer.Option(min=0, metavar="N", help="Which modelled driver.")
    ] = 0,
    out: options.SessionOut = None,
    as_json: options.Json = False,
) -> None:
    """Record a drive with no window, by a modelled driver, as fast as it can."""
    from edps.vehicle_file import load_vehicle
    from sessions.simulate import record_trip
    from sim.route_file import load_route
    from sim.settings import Settings

    settings = Settings(
        mode=mode,
        planner=planner,
        preview_m=preview,
        route=route,
        vehicle=vehicle,
        max_time_s=max_time,
        planner_at=planner_at,
        advice=advice,
        time_price_kw=time_price,
        sight_m=sight,
    )
    folder, summary, ended = record_trip(
        load_route(route), load_vehicle(vehicle), settings, driver_seed, out
    )
    if as_json:
        print(json.dumps(summary))
    else:
        who = "No driver" if mode == "auto" else f"Modelled driver {driver_seed}"
        print(f"{who}, {mode}: {summary['distance_m']:,.0f} m in {summary['trip_time_s']:.1f} s")
        for label, key in (("Recovered", "regen_j"), ("Friction", "friction_j"), ("Net", "net_j")):
            print(f"{label:10} {summary[key] / 1e6:7.3f} MJ")
        print(f"Stops {summary['stops']}, red crossings {summary['red_crossings']}")
        print(f"Saved in {folder}")
    if ended == "stuck":
        typer.echo(
            f"The car could not get past {summary['distance_m']:,.0f} m, so the session is "
            "incomplete. `route check` finds slopes that the vehicle cannot climb.",
            err=True,
        )
        raise typer.Exit(1)
