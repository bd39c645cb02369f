"""`compare`: sessions side by side."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ui.cli import options
from ui.cli.terminal import print_table, progress_bar

if TYPE_CHECKING:
    from sessions.read import Session

MOST_SIDE_BY_SIDE = 4
# Label, key of the summary, divisor, decimals.
FIGURES = (
    ("Trip time, s", "trip_time_s", 1, 1),
    ("Net energy, MJ", "net_j", 1e6, 3),
    ("Recovered, MJ", "regen_j", 1e6, 3),
    ("Friction, MJ", "friction_j", 1e6, 3),
    ("Braking recovered, %", "recovered_share", 0.01, 1),
    ("Stops", "stops", 1, 0),
    ("Red crossings", "red_crossings", 1, 0),
    ("Distance, m", "distance_m", 1, 0),
    ("Take-overs", "takeovers", 1, 0),
    ("Mean deceleration, m/s2", "mean_decel_mps2", 1, 2),
    ("Peak deceleration, m/s2", "peak_decel_mps2", 1, 2),
)
MAIN_FIGURES = 7


def register(app: typer.Typer) -> None:
    app.command()(compare)


def compare(
    paths: Annotated[
        list[Path], typer.Argument(metavar="SESSION...", help="Sessions, or folders of them.")
    ],
    as_json: options.Json = False,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write the full report.")
    ] = None,
    tables: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write trips.csv and events.csv for R or pandas."),
    ] = None,
) -> None:
    """Show sessions side by side."""
    from sessions.compare import comparison, doubts
    from sessions.read import find_sessions, open_session

    sessions = [open_session(folder) for folder in find_sessions(paths)]
    if as_json:
        found = json.dumps(comparison(sessions))
    else:
        _print_sessions(sessions)
        for doubt in doubts(sessions):
            print(f"Warning: {doubt}")
    for path in write_results(sessions, report, tables):
        typer.echo(f"Wrote {path}", err=as_json)
    if as_json:
        print(found)


def write_results(
    sessions: "list[Session]", report: Path | None, tables: Path | None
) -> list[Path]:
    written = []
    if report:
        from sessions.report import write_report

        with progress_bar("Report") as progress:
            written.append(write_report(sessions, report, progress))
    if tables:
        from sessions.measures.tables import write_tables

        with progress_bar("Tables") as progress:
            written += write_tables(sessions, tables, progress)
    return written


def _print_sessions(sessions: "list[Session]") -> None:
    from ui import words

    few = len(sessions) <= MOST_SIDE_BY_SIDE
    figures = FIGURES if few else FIGURES[:MAIN_FIGURES]
    labels = ["Session", "Driver", "Condition", "State", *(figure[0] for figure in figures)]
    rows = [
        [
            session.path.resolve().name,
            words.driver(session),
            words.condition(session.settings),
            f"complete: {str(session.complete).lower()}",
            *(
                "-"
                if (value := session.summary.get(key)) is None
                else f"{value / per:,.{decimals}f}"
                for _, key, per, decimals in figures
            ),
        ]
        for session in sessions
    ]
    if few:
        headings, *lines = zip(labels, *rows, strict=True)
        print_table(headings, lines, figures_from=1)
    else:
        print_table(labels, rows, figures_from=4)
