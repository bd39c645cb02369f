"""`serve`: the planner for a second computer."""

import sys
from contextlib import suppress
from typing import Annotated

import typer

DEFAULT_PORT = 5757


def register(app: typer.Typer) -> None:
    app.command()(serve)


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="0 takes any free port.")] = DEFAULT_PORT,
) -> None:
    """Run the planners for a drive that is started with --planner-at."""
    from edps.link.server import PlannerServer

    with PlannerServer(host, port) as server, suppress(KeyboardInterrupt):
        if not server.is_private:
            print(
                f"Warning: other computers can reach {server.address}, and the link has no "
                "password or encryption. Use it only on a network you trust.",
                file=sys.stderr,
                flush=True,
            )
        print(f"Planning at {server.address} until Ctrl-C.", flush=True)
        server.serve_forever()
