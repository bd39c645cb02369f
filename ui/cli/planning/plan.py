"""`plan`: plan braking events."""

import json
import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from edps.errors import InputError
from edps.planners import EVENT_PLANNERS
from ui.cli import options

if TYPE_CHECKING:
    from edps.event import Plan


def register(app: typer.Typer) -> None:
    app.command()(plan)


def plan(
    speed: Annotated[float | None, typer.Option(metavar="M/S", help="Speed now.")] = None,
    target_speed: Annotated[
        float | None, typer.Option(metavar="M/S", help="Speed at the end.")
    ] = None,
    distance: Annotated[
        float | None, typer.Option(metavar="METRES", help="Distance to cover.")
    ] = None,
    time_s: Annotated[
        float | None, typer.Option("--time", metavar="SECONDS", help="Time to take.")
    ] = None,
    grade: Annotated[
        float | None, typer.Option(metavar="PERCENT", help="Slope, uphill positive.")
    ] = None,
    max_decel: Annotated[float | None, typer.Option(metavar="M/S2", help="[default: 3.5]")] = None,
    max_jerk: Annotated[float | None, typer.Option(metavar="M/S3", help="[default: 2.5]")] = None,
    events: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A JSON list of events.")
    ] = None,
    planner: Annotated[
        str, typer.Option(metavar="|".join(EVENT_PLANNERS), help="The planner.")
    ] = "edps",
    vehicle: options.VehicleName = "ioniq-phev",
    as_json: options.Json = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the first plan: .png, .svg or .pdf.")
    ] = None,
) -> None:
    """Plan one braking event, or a file of them. Units are SI."""
    from edps.event import COMFORT, FIRM, Event
    from edps.event_file import plan_to_json, read_events
    from edps.planners import events as planners
    from edps.profile import Profile
    from edps.vehicle.file import load_vehicle

    planners.check_event_planner(planner)
    needed = {
        "--speed": speed,
        "--target-speed": target_speed,
        "--distance": distance,
        "--time": time_s,
    }
    if events:
        if any(value is not None for value in (*needed.values(), grade, max_decel, max_jerk)):
            raise InputError("Give either --events or the figures of one event, not both.")
        batch = read_events(events)
    elif speed is None or target_speed is None or distance is None or time_s is None:
        missing = ", ".join(flag for flag, value in needed.items() if value is None)
        raise InputError(f"Give {missing}; or give --events FILE.")
    else:
        decel = COMFORT.max_decel_mps2 if max_decel is None else max_decel
        jerk = COMFORT.max_jerk_mps3 if max_jerk is None else max_jerk
        batch = [
            Event(
                speed, target_speed, distance, time_s, decel, jerk, Profile(values=(grade or 0.0,))
            )
        ]

    car = load_vehicle(vehicle)
    # Once untimed, since imports and the envelope's fit are not solving.
    planners.plan(Event(20, 0, 100, 10), car, planner)
    timed = []
    for event in batch:
        start = time.perf_counter()
        timed.append((planners.plan(event, car, planner), (time.perf_counter() - start) * 1e3))
    if plot:
        from ui.plots.plan import save_plan_plot

        solved = [pair for pair in zip(batch, timed, strict=True) if pair[1][0].feasible]
        if not solved:
            raise InputError(
                f"{plot}: there is no plan to draw. {timed[0][0].reason if timed else ''}"
            )
        save_plan_plot(plot, solved[0][0], solved[0][1][0], car, planner)
    if as_json:
        found = [plan_to_json(one) | {"solve_ms": round(taken_ms, 3)} for one, taken_ms in timed]
        print(json.dumps(found))
        return
    for number, (one, taken_ms) in enumerate(timed, 1):
        print(f"{number:3}  " * bool(events) + _describe(one, taken_ms))
    if not events and not timed[0][0].feasible and max_decel is max_jerk is None:
        decel, jerk = FIRM.max_decel_mps2, FIRM.max_jerk_mps3
        firm = replace(batch[0], max_decel_mps2=decel, max_jerk_mps3=jerk)
        if planners.plan(firm, car, planner).feasible:
            print(f"It can be met with the firm limits: --max-decel {decel:g} --max-jerk {jerk:g}")


def _describe(one: "Plan", taken_ms: float) -> str:
    if not one.feasible:
        return f"Not feasible. {one.reason}"
    peak = max((one.speed_mps[:-1] - one.speed_mps[1:]) / one.time_s[1])
    return (
        f"Recovers {one.regen_j / 1e3:.1f} kJ; friction {one.friction_j / 1e3:.1f} kJ, traction "
        f"{one.traction_j / 1e3:.1f} kJ, peak {peak:.2f} m/s2; solved in {taken_ms:.1f} ms"
        + f"; set aside: {', '.join(one.relaxed)}"
        * bool(one.relaxed)
    )
