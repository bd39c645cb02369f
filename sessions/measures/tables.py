"""Tidy tables across sessions: a row for each trip, and a row for each signal and turn."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from edps.errors import InputError
from edps.files.save import save_text
from sessions.measures.approaches import EVENT_MEASURES, event_measures, trip_measures
from sessions.measures.spreadsheet import csv_text
from sessions.read import Session, open_session

TRIPS_FILE, EVENTS_FILE = "trips.csv", "events.csv"
SESSIONS_A_PROCESS = 8  # fewer do not repay the start of a process

Row = dict[str, Any]


def write_tables(
    sessions: Sequence[Session], folder: Path, progress: Callable[[int, int], None] | None = None
) -> list[Path]:
    """Tables from an earlier run are replaced; any other file of these names is refused."""
    from joblib import Parallel, cpu_count, delayed

    paths = [folder / TRIPS_FILE, folder / EVENTS_FILE]
    keys = list(_keys(sessions[0]))
    for path in paths:
        if path.is_file() and not path.read_bytes().startswith(",".join(keys[:3]).encode()):
            raise InputError(
                f"{path}: this file is not one of these tables. Choose another folder."
            )
    trips: list[Row] = []
    events: list[Row] = []
    processes = max(1, min(cpu_count(), len(sessions) // SESSIONS_A_PROCESS))
    jobs = (delayed(_rows)(session.path) for session in sessions)
    for trip, its_events in Parallel(processes, return_as="generator")(jobs):
        trips.append(trip)
        events += its_events
        if progress:
            progress(len(trips), len(sessions))
    trip_names = list(dict.fromkeys(name for trip in trips for name in trip))
    save_text(paths[0], csv_text(trip_names, trips), replace=True)
    save_text(paths[1], csv_text([*keys, *EVENT_MEASURES], events), replace=True)
    return paths


def _rows(folder: Path) -> tuple[Row, list[Row]]:
    session = open_session(folder)
    keys, events = _keys(session), event_measures(session)
    return keys | trip_measures(session, events), [keys | row for row in events]


def _keys(session: Session) -> Row:
    settings, study = session.settings, session.study
    return {
        "session": session.path.as_posix(),
        "participant": session.participant,
        "driver": session.driver,
        "complete": session.complete,
        "started": session.meta.get("started"),
        "study": study.get("name"),
        "condition": study.get("condition"),
        "order": study.get("position"),
        "practice": bool(study.get("practice")),
        "mode": settings.mode,
        "planner": settings.planner,
        "preview_m": settings.preview_m,
        "advice": settings.advice,
        "energy_feedback": (session.meta.get("display") or {}).get("energy_feedback"),
        "route": session.route.name,
        "vehicle": session.vehicle.name,
    }
