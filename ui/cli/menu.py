"""With no command: the window, at its menu."""

import typer


def register(app: typer.Typer) -> None:
    @app.callback(invoke_without_command=True)
    def menu(context: typer.Context) -> None:
        if context.invoked_subcommand is None:
            from ui.launch import run_menu

            run_menu()
