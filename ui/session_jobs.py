"""Reports, exports and imports as the window starts them. These run in a process of their own."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from edps.files import library
from edps.files.save import unused_path
from edps.vehicle.file import load_vehicle
from sessions.export import FORMATS, export_session
from sessions.read import find_sessions, open_session
from sessions.study.file import load_study
from ui.toolkit.jobs import report_progress


def make_report(folders: Sequence[Path]) -> Path:
    name = f"{datetime.now():%Y-%m-%d_%H%M%S}"
    return _write_report(folders, unused_path(library.home() / "reports", name))


def make_study_report(path: Path) -> Path:
    folder = load_study(path).folder
    return _write_report(find_sessions([folder]), folder)


def _write_report(folders: Sequence[Path], out: Path) -> Path:
    """The page, with the tidy tables beside it."""
    from sessions.measures.tables import write_tables
    from sessions.report import write_report

    sessions = [open_session(folder) for folder in folders]
    page = write_report(sessions, out / "report.html", lambda n, of: report_progress(0.8 * n / of))
    write_tables(sessions, out, lambda n, of: report_progress(0.8 + 0.2 * n / of))
    return page


def export_sessions(folders: Sequence[Path], file_format: str) -> list[Path]:
    written = []
    for done, folder in enumerate(folders, 1):
        stem = folder.resolve().name + ("-fastsim" if file_format == "fastsim" else "")
        out = unused_path(library.home() / "exports", stem, FORMATS[file_format].suffix)
        export_session(open_session(folder), file_format, out)
        written.append(out)
        report_progress(done / len(folders))
    return written


def import_drive(log: Path, vehicle: str) -> str:
    """Make a session of a real car's log. Returns what to tell the user."""
    from sessions.importing.session import import_log

    car = load_vehicle(vehicle)
    done = f"Imported {log.name} as a drive of the menu's vehicle, {car.name}."
    return "\n".join([done, *import_log(log, car).notes])
