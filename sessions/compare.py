"""Sessions side by side, and what makes a comparison doubtful."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from sessions.read import Session


def comparison(sessions: Sequence[Session]) -> dict[str, Any]:
    entries = [
        {
            "path": str(session.path),
            "complete": session.complete,
            "participant": session.participant,
            "driver": session.driver,
            "settings": session.meta["settings"],
            "summary": session.summary,
        }
        for session in sessions
    ]
    return {"sessions": entries, "warnings": doubts(sessions)}


def doubts(sessions: Sequence[Session]) -> list[str]:
    first = sessions[0]
    reached_m = {min(s.summary["distance_m"], s.route.length_m) for s in sessions}
    same_route = all(s.route == first.route for s in sessions)
    checks = {
        "The routes differ.": not same_route,
        "The vehicles differ.": any(s.vehicle != first.vehicle for s in sessions),
        "Not every drive is complete.": not all(s.complete for s in sessions),
        "The drives covered different distances.": same_route
        and max(reached_m) - min(reached_m) > 1,
    }
    hit = Counter(fault for session in sessions for fault in faults(session))
    found = [words for words, so in checks.items() if so]
    return found + [f"{counted(count, 'session')} {fault}." for fault, count in hit.items()]


def faults(session: Session) -> tuple[str, ...]:
    """What went wrong in a drive, in words that follow "the session"."""
    summary, logged = session.summary, {event["type"] for event in session.events}
    switched_on = session.settings.mode == "manual" and summary.get("assistance_share")
    checks = {
        "had a device fault": "device_fault" in logged or summary.get("device_faults"),
        "had device values out of range": (summary.get("input") or {}).get("out_of_range_lines"),
        "had a planner fault": "planner_fault" in logged,
        "had a disk fault": "disk_fault" in logged,
        "began in manual, but had the assistance switched on": switched_on,
    }
    return tuple(words for words, so in checks.items() if so)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
