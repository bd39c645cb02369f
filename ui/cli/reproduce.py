"""`reproduce`: the EDPS paper's experiment with no window."""

import textwrap
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from ui.cli.terminal import progress_bar

LAYOUTS, MOST_LAYOUTS = 4, 100


def register(app: typer.Typer) -> None:
    app.command()(reproduce)


def reproduce(
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where report.html and its data go.")
    ] = None,
    layouts: Annotated[
        int, typer.Option(min=1, max=MOST_LAYOUTS, metavar="N", help="How many signal layouts.")
    ] = LAYOUTS,
    keep_all: Annotated[
        bool,
        typer.Option("--keep-all", help="Keep every layout's sessions, not only the first's."),
    ] = False,
) -> None:
    """Run the paper's experiment with modelled drivers, and write a report."""
    from edps.files import library
    from edps.files.save import unused_path
    from edps.vehicle.file import load_vehicle
    from sessions import reproduce as experiment
    from sim.routes.generate import generate_route

    if out is None:
        name = f"reproduce_{datetime.now():%Y-%m-%d_%H%M%S}"
        out = unused_path(library.home() / "reports", name)
    routes = [generate_route(seed, name=f"layout-{seed}") for seed in range(1, layouts + 1)]
    with progress_bar("Driving") as progress:
        outcome = experiment.reproduce(
            routes, load_vehicle("ioniq-phev"), out, keep_all=keep_all, progress=progress
        )
    for words in outcome.finding:
        plain = words.replace("\N{MINUS SIGN}", "-").replace("\N{NO-BREAK SPACE}", " ")
        typer.echo(textwrap.fill(plain, 100) + "\n")
    typer.echo(f"Wrote {outcome.report}")
