"""Sessions side by side, and what makes a comparison doubtful."""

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
        "A device failed on the way.": any(s.summary.get("device_faults") for s in sessions),
        "A device sent values out of its range.": any(
            (s.summary.get("input") or {}).get("out_of_range_lines") for s in sessions
        ),
        "Assistance was switched on in a manual drive.": any(
            s.settings.mode == "manual" and s.summary.get("assistance_share") for s in sessions
        ),
    }
    return [words for words, so in checks.items() if so]
