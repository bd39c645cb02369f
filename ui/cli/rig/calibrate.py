"""`calibrate`: make a kit file."""

from pathlib import Path
from typing import Annotated

import typer

Inputs = Annotated[
    list[str] | None,
    typer.Option(
        "--input",
        metavar="SPEC",
        help="Only these devices, such as joystick, inputs or serial:COM3; may be repeated. "
        "By default, SDL devices and the serial ports of saved kits.",
    ),
]


def register(app: typer.Typer) -> None:
    app.command()(calibrate)


def calibrate(
    specs: Inputs = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: `kits` in the home folder.")
    ] = None,
) -> None:
    """Find the axes, directions and ranges of a wheel and pedals, in the window."""
    from ui.cli.driving.launch import opened_window
    from ui.screens.calibrate import CalibrateScreen

    saved: list[Path] = []
    with opened_window(None, False) as window:
        window.run(CalibrateScreen(window, saved.append, specs or (), out))
    print(f"Saved the kit in {saved[0]}" if saved else "No kit was saved.")
