"""`study`: many participants, each through every condition."""

import json
from pathlib import Path
from typing import Annotated

import typer

from edps.errors import InputError
from ui.cli import options
from ui.cli.compare import write_results
from ui.cli.terminal import print_table

StudyPath = Annotated[Path, typer.Argument(metavar="[STUDY]", help="A study file, or its folder.")]
HERE = Path("study.toml")


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="A study with many participants.", no_args_is_help=True)
    for command in (init, run, status, report):
        group.command()(command)
    app.add_typer(group, name="study")


def init(path: StudyPath = HERE) -> None:
    """Write a study file to edit."""
    from sessions.study.file import init_study

    print(f"Wrote {init_study(path)}. Edit it, then use `study run` for each participant.")


def run(
    path: StudyPath = HERE,
    participant: Annotated[
        str | None,
        typer.Option(metavar="ID", help="Default: the latest if unfinished, else a new one."),
    ] = None,
    input_spec: Annotated[
        str | None,
        typer.Option("--input", metavar="SPEC", help="keyboard, joystick, inputs or serial:PORT."),
    ] = None,
    kit: Annotated[Path | None, typer.Option(metavar="FILE", help="A kit file.")] = None,
) -> None:
    """Take the next participant through their drives, in the window."""
    from ui.cli.launch import run_study

    run_study(path, participant, input_spec, kit)


def status(path: StudyPath = HERE, as_json: options.Json = False) -> None:
    """Show who has done what."""
    from sessions.study.file import load_study
    from sessions.study.progress import next_participant, participants

    study = load_study(path)
    study.check_files()
    coming = next_participant(study)
    everyone = {person.id: person for person in (*participants(study), coming)}
    drives = {
        name: [
            {
                "condition": drive.condition,
                "route": drive.route,
                "state": "ratings owed" if drive.tlx_owed else "done" if drive.done else "to do",
                "broken_attempts": drive.extra["study"]["attempt"] - 1 - bool(drive.done),
            }
            for drive in person.drives()
        ]
        for name, person in everyone.items()
    }
    if as_json:
        print(json.dumps({"study": study.name, "next": coming.id, "participants": drives}))
        return
    rows = [[name, *map(str, drive.values())] for name, own in drives.items() for drive in own]
    print_table(["Participant", "Drive", "Route", "State", "Broken attempts"], rows, figures_from=4)
    print(f"Next: {coming.id}")


def report(
    path: StudyPath = HERE,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="Default: report.html among the sessions."),
    ] = None,
) -> None:
    """Compare the conditions, and write the tidy tables beside the report."""
    from sessions.read import find_sessions, open_session
    from sessions.store.layout import META_FILE
    from sessions.study.file import load_study

    study = load_study(path)
    if not any(study.folder.glob(f"*/*/{META_FILE}")):
        raise InputError(f"{study.path}: nobody has driven yet. Use `study run` first.")
    sessions = [open_session(folder) for folder in find_sessions([study.folder])]
    out = out or study.folder / "report.html"
    for written in write_results(sessions, out, out.parent):
        print(f"Wrote {written}")
