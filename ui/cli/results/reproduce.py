"""`reproduce`: the EDPS paper's experiment with no window."""

import sys
import textwrap
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from ui.cli import options
from ui.cli.terminal import progress_bar

LAYOUTS, MOST_LAYOUTS = 20, 100
PLAIN = str.maketrans("\N{MINUS SIGN}\N{NO-BREAK SPACE}²", "- 2")


def register(app: typer.Typer) -> None:
    app.command()(reproduce)


def reproduce(
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where report.html and its data go.")
    ] = None,
    layouts: Annotated[
        int, typer.Option(min=1, max=MOST_LAYOUTS, metavar="N", help="How many signal layouts.")
    ] = LAYOUTS,
    vehicle: options.VehicleName = "ioniq-phev",
    keep_all: Annotated[
        bool,
        typer.Option("--keep-all", help="Keep every session, not only a few on the first layout."),
    ] = False,
) -> None:
    """Run the paper's experiment with modelled drivers, and write a report."""
    from edps.files import library
    from edps.files.save import unused_path
    from sessions import reproduce as experiment
    from sessions.reproduce.design import Design

    if out is None:
        name = f"reproduce_{datetime.now():%Y-%m-%d_%H%M%S}"
        out = unused_path(library.home() / "reports", name)
    with progress_bar("Driving") as bar:
        progress = bar if sys.stderr.isatty() else _say_tenths
        outcome = experiment.reproduce(
            Design(layouts), vehicle, out, keep_all=keep_all, progress=progress
        )
    for words in outcome.finding:
        typer.echo(textwrap.fill(words, 100).translate(PLAIN) + "\n")
    typer.echo(f"Wrote {outcome.report}")


def _say_tenths(done: int, total: int) -> None:
    """Where no bar can be drawn, minutes of silence would look like a hang."""
    if done == 1 or 10 * done // total > 10 * (done - 1) // total:
        typer.echo(f"Driving: {100 * done // total} %", err=True)
