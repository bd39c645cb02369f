"""With no command: the window, at its menu."""

from typing import Annotated

import typer

from edps import __version__


def register(app: typer.Typer) -> None:
    @app.callback(invoke_without_command=True)
    def menu(
        context: typer.Context,
        version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
    ) -> None:
        if version:
            print(f"EDPS Drive {__version__}")
            raise typer.Exit
        if context.invoked_subcommand is None:
            from ui.cli.driving.launch import run_menu

            run_menu()
