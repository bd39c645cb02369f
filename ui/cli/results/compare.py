"""`compare`: sessions side by side."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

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
MAIN_FIGURES, PAIRED_FIGURES = 7, 3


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
        typer.Option(
            metavar="DIR",
            help="Write tables of trips, signals, take-overs and notes, for R or pandas.",
        ),
    ] = None,
) -> None:
    """Show sessions side by side."""
    from sessions.compare import comparison
    from sessions.read import find_sessions, open_session

    sessions = [open_session(folder) for folder in find_sessions(paths)]
    found = comparison(sessions)
    if not as_json:
        _print_sessions(sessions, [entry["condition"] for entry in found["sessions"]])
        _print_differences(found["differences"])
        for doubt in found["warnings"]:
            print(f"Warning: {doubt}")
    for path in write_results(sessions, report, tables):
        typer.echo(f"Wrote {path}", err=as_json)
    if as_json:
        print(json.dumps(found))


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


def _print_sessions(sessions: "list[Session]", conditions: list[str]) -> None:
    from ui import words

    few = len(sessions) <= MOST_SIDE_BY_SIDE
    figures = FIGURES if few else FIGURES[:MAIN_FIGURES]
    labels = ["Session", "Driver", "Condition", "State", *(figure[0] for figure in figures)]
    rows = [
        [
            session.path.resolve().name,
            words.driver(session),
            condition,
            "Complete" if session.complete else "Ended early",
            *(
                "-"
                if (value := session.figures.get(key)) is None
                else f"{value / per:,.{decimals}f}"
                for _, key, per, decimals in figures
            ),
        ]
        for session, condition in zip(sessions, conditions, strict=True)
    ]
    if few:
        headings, *lines = zip(labels, *rows, strict=True)
        print_table(headings, lines, figures_from=1)
    else:
        print_table(labels, rows, figures_from=4)
    print(f"Net energy is {' or '.join(dict.fromkeys(s.energy_basis for s in sessions))}.")


def _print_differences(differences: list[dict[str, Any]]) -> None:
    """Those with enough pairs for statistics."""
    rows = [
        [
            f"{found['a']} less {found['b']}",
            label,
            f"{found['n']} {found['unit']}s",
            f"{found['mean'] / per:+,.{decimals}f}",
            " to ".join(f"{found[end] / per:+,.{decimals}f}" for end in ("low", "high")),
            "< 0.001" if found["p_holm"] < 0.001 else f"{found['p_holm']:.3f}",
        ]
        for label, key, per, decimals in FIGURES[:PAIRED_FIGURES]
        for found in differences
        if found["measure"] == key and found["p_holm"] is not None
    ]
    if rows:
        print()
        headings = ["Paired difference", "In", "n", "Mean", "95 % interval", "Holm p"]
        print_table(headings, rows, figures_from=3)
