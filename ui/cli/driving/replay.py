"""`replay`: watch a session again, or check that its inputs give its result."""

from pathlib import Path
from typing import Annotated

import typer

from edps.errors import InputError
from ui.cli.driving.drive import Fullscreen, Size, parse_size


def register(app: typer.Typer) -> None:
    app.command()(replay)


def replay(
    session: Annotated[Path, typer.Argument(metavar="SESSION", help="A session's folder.")],
    ghost: Annotated[
        Path | None, typer.Option(metavar="OTHER", help="A second session, shown as a car.")
    ] = None,
    verify: Annotated[
        bool,
        typer.Option(
            "--verify", help="Run the inputs again, with no window; exit 1 if it differs."
        ),
    ] = False,
    size: Size = None,
    fullscreen: Fullscreen = False,
) -> None:
    """Play a session back in the window."""
    if verify and ghost:
        raise InputError("--verify checks one session and shows nothing. Leave out --ghost.")
    if verify:
        _verify(session)
        return
    window_size = parse_size(size)

    from ui.cli.driving.launch import run_replay

    run_replay(session, ghost, window_size, fullscreen)


def _verify(folder: Path) -> None:
    from sessions.read import open_session
    from sessions.verify import verify

    checked = verify(open_session(folder))
    if not checked.same:
        if checked.cause:
            print(checked.cause)
        print(f"The replay differs. {checked.difference}")
        raise typer.Exit(1)
    print(f"The replay is the same in all {checked.steps:,} samples.")
