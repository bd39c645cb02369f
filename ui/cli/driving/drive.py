"""`drive`: one drive in the window, with no menu."""

import re
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from edps.errors import InputError
from sim.settings import Settings
from ui.cli import options

PATIENCE_S = 20.0

Size = Annotated[str | None, Option("--size", metavar="WIDTHxHEIGHT", help="The window's size.")]
Fullscreen = Annotated[bool, Option("--fullscreen", help="Fill the screen; F11 switches.")]
Rumble = Annotated[bool, Option(help="Let a gamepad rumble. A wheel never does.")]
Markers = Annotated[
    str | None, Option(metavar="serial:PORT|lsl", help="Send markers to other instruments.")
]
Operator = Annotated[bool, Option("--operator", help="Open a second window, for the operator.")]
Monitor = Annotated[
    int | None, Option(metavar="N", min=1, help="The participant's monitor, counted from 1.")
]
OperatorMonitor = Annotated[
    int | None, Option(metavar="N", min=1, help="The operator's monitor. It implies --operator.")
]


def register(app: typer.Typer) -> None:
    app.command()(drive)


@options.with_settings()
def drive(
    settings: Settings,
    participant: Annotated[str, Option(metavar="ID", help="Who is driving.")] = "",
    input_spec: Annotated[
        str | None,
        Option(
            "--input",
            metavar="keyboard|joystick|inputs|serial:PORT",
            help="The controls. By default a saved kit that is plugged in, else the keyboard.",
        ),
    ] = None,
    kit: Annotated[Path | None, Option(metavar="FILE", help="A file from `calibrate`.")] = None,
    out: options.SessionOut = None,
    fov: Annotated[
        float | None, Option(metavar="DEGREES", help="The field of view across; 60 by default.")
    ] = None,
    screen_width: Annotated[
        float | None, Option(metavar="CM", help="With --viewing-distance, sets the field of view.")
    ] = None,
    viewing_distance: Annotated[
        float | None, Option(metavar="CM", help="From the driver's eyes to the screen.")
    ] = None,
    energy_feedback: Annotated[bool, Option(help="Show the energy bar and totals.")] = True,
    sound: Annotated[bool, Option(help="Play motor, wind and chimes.")] = True,
    rumble: Rumble = True,
    markers: Markers = None,
    operator: Operator = False,
    size: Size = None,
    fullscreen: Fullscreen = False,
    monitor: Monitor = None,
    operator_monitor: OperatorMonitor = None,
) -> None:
    """Drive once in the window. With --max-time it starts and exits by itself."""
    from ui.driving.setup import DriveSetup
    from ui.scene.display import Display

    display = Display(
        _field_of_view(fov, screen_width, viewing_distance), settings.sight_m, energy_feedback
    )
    setup = DriveSetup(
        settings,
        display,
        participant,
        input_spec,
        kit,
        out,
        sound,
        patience_s=PATIENCE_S if settings.max_time_s else None,
        rumble=rumble,
        markers=markers,
        operator=operator or operator_monitor is not None,
        monitor=monitor,
        operator_monitor=operator_monitor,
    )
    window_size = parse_size(size)

    from ui.cli.driving.launch import run_drive

    run_drive(setup, window_size, fullscreen)


def parse_size(size: str | None) -> tuple[int, int] | None:
    if size is None:
        return None
    found = re.fullmatch(r"(\d{1,5})[xX](\d{1,5})", size.strip())
    if not found or not all(240 <= int(side) <= 8192 for side in found.groups()):
        raise InputError(
            f"--size is {size!r}. Give a size such as 1280x720, each side 240 to 8192."
        )
    return int(found[1]), int(found[2])


def _field_of_view(fov: float | None, width: float | None, distance: float | None) -> float:
    from ui.scene.display import Display, fov_from_screen

    if width is None and distance is None:
        return Display.fov_deg if fov is None else fov
    if fov is not None or width is None or distance is None:
        raise InputError("Give either --fov, or both --screen-width and --viewing-distance.")
    return fov_from_screen(width, distance)
