"""`devices`: everything that is plugged in, with live values."""

import json
import sys
from typing import Annotated

import typer

from ui.cli import options
from ui.cli.rig.calibrate import Inputs


def register(app: typer.Typer) -> None:
    app.command()(devices)


def devices(
    specs: Inputs = None,
    seconds: Annotated[
        float | None,
        typer.Option(
            min=0, max=3600, help="How long to watch. Default: until Ctrl-C in a terminal."
        ),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """List wheels, pads and serial ports, with their values, rate and noise."""
    from ui.cli.rig.device_list import device_text, watch

    if sys.stdout.isatty() and not as_json:
        from rich.live import Live
        from rich.text import Text

        with Live(auto_refresh=False) as live:
            watch(
                specs or (),
                seconds or float("inf"),
                lambda found: live.update(Text(device_text(found)), refresh=True),
            )
        return
    found = watch(specs or (), seconds, lambda found: None)
    print(json.dumps({"devices": found}) if as_json else device_text(found))
