"""The table of commands, and the one place where errors become messages."""

import importlib
import importlib.util
import sys

import typer

from edps.errors import InputError

# Each module has `register(app)`, and imports what is heavy only when its command runs.
COMMANDS = (
    "menu",
    "drive",
    "simulate",
    "plan",
    "compare",
    "export",
    "replay",
    "reproduce",
    "study",
    "devices",
    "calibrate",
    "route",
    "envelope",
    "serve",
)


def build_app() -> typer.Typer:
    app = typer.Typer(
        name="edps-drive",
        help="A driver-in-the-loop braking lab. With no command, opens the window.",
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(lambda: None)
    for command in COMMANDS:
        if importlib.util.find_spec(f"ui.cli.{command}"):
            importlib.import_module(f"ui.cli.{command}").register(app)
    return app


def main() -> None:
    try:
        build_app()(prog_name="edps-drive")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
